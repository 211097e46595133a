import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { record, replay } from '../../../../properties/search/replay.js';
import { formatTrace } from '../../../../spec/trace-lines.js';
import { traceJsonSchema } from '../../../../spec/trace-schema.js';

const example = (name) => readFileSync(new URL(`../../../../docs/${name}`, import.meta.url), 'utf8');
const HASTY = example('examples/hasty.jsonl');
const [OPEN, SEND] = HASTY.split('\n');
const judge = (text, options) => validate(Buffer.from(text), options);
const violated = ({ flows }) =>
  flows.flatMap(({ results }) => results.filter(({ verdict }) => verdict === 'violated'));

test('a log is judged, and a violation names its line', async () => {
  const report = await judge(HASTY, { profile: 'newreno' });
  expect(violated(report)).toMatchObject([{ clause: 'rfc5681/2/duplicate-ack', frame: 7 }]);
});

test('one of a thing is written in the singular', async () => {
  expect(violated(await judge(HASTY, { profile: 'newreno' }))[0].message).toContain('after 1 duplicate ACK;');
  expect(violated(await judge(HASTY.replace('64000', '3999')))[0].message).toContain('goes 1 byte beyond');
  await expect(judge(HASTY, { flow: '2' })).rejects.toThrow('no flow matches "2", out of 1 flow;');
});

test("a model's full trace gets the verdicts of its replay", async () => {
  const text = example('examples/overtaken.scenario');
  const { flows } = await judge(formatTrace(record(text).trace), { profile: 'f-rto' });
  const verdictOf = (results, id) => results.find(({ property }) => property === id).verdict;
  expect(verdictOf(flows[0].results, 'no-false-undo')).toBe('limit');
  for (const id of ['no-masked-loss', 'cwnd-conservation', 'timer-backoff', 'eventual-delivery'])
    expect(verdictOf(flows[0].results, id)).toBe(verdictOf(replay(text).results, id));
  expect(flows[0].retransmissions[0]).toMatchObject({ outcome: 'needed', evidence: 'arrivals' });
});

test('flows may be interleaved', async () => {
  const lines = HASTY.trim()
    .split('\n')
    .flatMap((line) => ['a', 'b'].map((flow) => JSON.stringify({ flow, ...JSON.parse(line) })));
  const { flows } = await judge(lines.join('\n'));
  expect(flows.map(({ sender, retransmissions }) => [sender, retransmissions[0].frame])).toEqual([
    ['a', 13],
    ['b', 14],
  ]);
});

describe('a trace reads the same', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['with a BOM', `\uFEFF${HASTY}`],
    ['with CRLF', HASTY.replaceAll('\n', '\r\n')],
    ['with CR', HASTY.replaceAll('\n', '\r')],
    ['as UTF-16', utf16(`\uFEFF${HASTY}`)],
    ['as big-endian UTF-16', utf16(`\uFEFF${HASTY}`).swap16()],
    [
      'with stray spaces and blank lines at the end',
      `${HASTY.replaceAll('{', ' \t{ ').replaceAll('\n', '  \n')}\n \n`,
    ],
    ['with no last line ending', HASTY.trim()],
    ['with fields of its own', HASTY.replaceAll('{', '{"cpu":3,')],
    ['gzipped', gzipSync(HASTY)],
  ])('%s', async (_, variant) => {
    expect(await judge(variant, { profile: 'newreno' })).toEqual(await judge(HASTY, { profile: 'newreno' }));
  });

  test('with blank lines between, which count as lines', async () => {
    const report = await judge(`\n${HASTY.replaceAll('\n', '\n\n')}`, { profile: 'newreno' });
    expect([report.packets, violated(report)[0].frame]).toEqual([8, 14]);
  });
});

test('a trace that is cut short gives the results so far', async () => {
  expect(await judge(HASTY.slice(0, -9))).toMatchObject({
    packets: 7,
    warnings: [expect.stringContaining('line 8')],
  });
});

test.each([
  ['line 1: an "open" event needs "version": 1', OPEN.replace('"version":1', '"version":2')],
  ['line 1: an event of a flow that is not open', SEND],
  ['line 2: not a JSON object', `${OPEN}\n{oops}\n${SEND}`],
  ['line 2: "type" must be one of open, write', `${OPEN}\n{"type":"sent"}`],
  ['line 2: "seq": missing', `${OPEN}\n${SEND.replace('"seq":0,', '')}`],
  ['line 2: "length"', `${OPEN}\n${SEND.replace('1000', '-1')}`],
  ['line 2: "timeUs" goes back from 5 to 0', `${OPEN.replace('"timeUs":0', '"timeUs":5')}\n${SEND}`],
  ['line 2: longer than 65536 characters', `${OPEN}\n${'x'.repeat(70_000)}`],
])('%s', async (message, text) => {
  await expect(judge(text)).rejects.toThrow(message);
});

test('the published schema is current, takes every kind of event, and refuses a wrong one', () => {
  const published = JSON.parse(example('trace.schema.json'));
  const schema = z.fromJSONSchema(published);
  const lines = formatTrace(record(example('examples/overtaken.scenario')).trace)
    .trim()
    .split('\n');
  const events = lines.map((line) => schema.parse(JSON.parse(line)));
  expect(published).toEqual(traceJsonSchema());
  expect(new Set(events.map(({ type }) => type)).size).toBe(10);
  expect(schema.safeParse({ ...JSON.parse(SEND), seq: 2 ** 32 }).success).toBe(false);
});
