import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validateHtml } from '../../cli/report/validation-page.js';
import { validationText } from '../../cli/report/validation-text.js';
import { validate } from '../../properties/conformance/capture/validate.js';
import { pcap } from '../support/captures/containers.js';
import { captureOf, ONE_LOSS, packetsOf } from '../support/captures/dialogue.js';
import { ackspec, scratchFolder } from '../support/cli.js';

const THREE_FLOWS = pcap([
  ...packetsOf('0 > 0\n100 < 1', { port: 1 }),
  ...packetsOf(ONE_LOSS, { port: 2, startMs: 1000 }),
  ...packetsOf('0 > 0-61', { port: 3, startMs: 2000 }),
]);

test('the summary puts a violation first, then the time lost', async () => {
  const text = validationText(await validate(THREE_FLOWS), false);
  expect(text.match(/^\d {2,}\S+/gm).map((row) => row.at(-1))).toEqual(['3', '2', '1']);
  expect(text).toContain('VIOLATED  flow 3, frame 90: window-bounds');
});

test('a violation is status 1, with the JSON, the JUnit file and the plots', () => {
  const [html, junit] = ['report.html', 'junit.xml'].map((name) => join(scratchFolder(), name));
  const { status, stdout } = ackspec(
    ['validate', '-', '--json', '--html', html, '--junit', junit],
    THREE_FLOWS,
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout).flows[1].retransmissions).toMatchObject([
    { frame: 24, trigger: 'duplicate-acks', outcome: 'needed' },
  ]);
  expect(readFileSync(junit, 'utf8').match(/<failure/g)).toHaveLength(1);
  expect(readFileSync(html, 'utf8').match(/<section/g)).toHaveLength(3);
});

test('a file that is cut short is a warning, and status 0', () => {
  const { status, stdout, stderr } = ackspec(['validate', '-'], captureOf(ONE_LOSS).subarray(0, -5));
  expect([status, stdout.split('\n')[0]]).toEqual([
    0,
    expect.stringContaining('20 packets, 1 flow, 1 retransmission'),
  ]);
  expect(stderr).toMatch(/^ackspec: warning: the file is cut short[^\n]*\n$/);
});

test('bad input is one line and status 2, and no capture is overwritten', () => {
  const file = join(scratchFolder(), 'notes.pcap');
  writeFileSync(file, 'no capture');
  for (const [flags, cause] of [
    [[], 'notes.pcap: this is no pcap'],
    [['--html', file], 'is an input'],
  ]) {
    const { status, stdout, stderr } = ackspec(['validate', file, ...flags]);
    expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']]);
  }
  expect(readFileSync(file, 'utf8')).toBe('no capture');
});

test("a log's names stay text, on a page and in a terminal", async () => {
  const open = { type: 'open', version: 1, timeUs: 0, seq: 0, mss: 1, window: 9, sender: '<script>x\x1b[2J' };
  const { report, html } = await validateHtml(Buffer.from(JSON.stringify(open)));
  expect(html).toContain('&#60;script&#62;');
  expect(html).not.toContain('<script>x');
  expect(validationText(report, true)).not.toContain('\x1b');
});
