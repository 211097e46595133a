import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replayText } from '../../cli/report/replay.js';
import { validate } from '../../properties/conformance/capture/validate.js';
import { record } from '../../properties/search/replay.js';
import { TRANSCRIPT_MARK } from '../../spec/scenario/parse.js';
import { traceToPcap } from '../../spec/wire/trace-to-pcap.js';

const files = readdirSync(import.meta.dirname, { recursive: true }).filter((name) =>
  name.endsWith('.scenario'),
);

test.each(files)('%s', async (name) => {
  const path = join(import.meta.dirname, name);
  const [text, expected] = readFileSync(path, 'utf8').split(`${TRANSCRIPT_MARK}\n`);
  const recording = record(text, { strict: true });
  const transcript = `${replayText(recording)}\n`;
  if (process.env.UPDATE_TRANSCRIPTS) writeFileSync(path, `${text}${TRANSCRIPT_MARK}\n${transcript}`);
  else expect(transcript).toBe(expected);
  expect(recording.report.ok).toBe(true);

  // Its capture shows the same retransmissions.
  const { flows } = await validate(traceToPcap(recording.trace));
  const resent = flows.flatMap(({ retransmissions }) => retransmissions);
  expect(resent).toHaveLength(transcript.match(/^\S+ +> .* again/gm)?.length ?? 0);

  // ACKs in comments are the source's own, and no rewrite touches them.
  const published = [...text.matchAll(/# ack (.*)/g)].map(([, ack]) => ack);
  const replies = recording.trace.filter(({ type }) => type === 'reply');
  const sent = replies.map(({ ack, sack }) => [ack, ...sack.map((block) => block.join(':'))].join(' '));
  if (published.length > 0) expect(sent).toEqual(published);
});
