import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { replayPcap } from '../../cli/report/replay-files.js';
import { wrongKind } from '../../spec/file-kinds.js';
import { pcap, pcapng, snoop } from '../support/captures/containers.js';
import { ackspec } from '../support/cli.js';

const pathOf = (name) => join(import.meta.dirname, '../../docs/examples', name);
const scenario = readFileSync(pathOf('spike.scenario'), 'utf8');
const FILES = {
  scenario,
  capture: replayPcap(scenario),
  'large capture': Buffer.concat([replayPcap(scenario), Buffer.alloc(4e6)]),
  'gzipped capture': gzipSync(replayPcap(scenario)),
  trace: readFileSync(pathOf('hasty.jsonl')),
  experiment: readFileSync(pathOf('experiments/wireless.json')),
  report: '{"version": 1, "ok": true, "results": []}',
};

test.each([
  ['replay', 'capture', 'validate'],
  ['replay', 'large capture', 'validate'],
  ['replay', 'gzipped capture', 'validate'],
  ['replay', 'trace', 'validate'],
  ['replay', 'report', 'merge'],
  ['simulate', 'scenario', 'replay'],
  ['merge', 'experiment', 'simulate'],
  ['validate', 'scenario', 'replay'],
  ['validate', 'experiment', 'simulate'],
])('%s of a %s points to %s', (command, kind, right) => {
  const { status, stderr } = ackspec([command, '-'], FILES[kind]);
  expect(stderr).toMatch(new RegExp(`^ackspec: standard input: this is .*"ackspec ${right}".*\n$`));
  expect(status).toBe(2);
});

test('check of a scenario points to replay', () => {
  expect(ackspec(['check', pathOf('spike.scenario')]).stderr).toContain('give it to "ackspec replay"');
});

test('every format of capture is told by its start, and text that starts like one is not', () => {
  const heads = [true, false].flatMap((isLittle) => [
    ...[{}, { nanoseconds: true }, { modified: true }].map((variant) => pcap([], { isLittle, ...variant })),
    pcapng([], { isLittle }),
  ]);
  for (const head of [...heads, snoop([])])
    expect(wrongKind(head, [])?.message).toMatch(/^this is a capture/);
  for (const text of ['', 'snoop', '\n\r\r\nwrite 5000\n'])
    expect(wrongKind(Buffer.from(text), [])).toBeUndefined();
});

test.each(['simulate', 'replay', 'merge'])('%s names the place of a mistake in JSON', (command) => {
  expect(ackspec([command, '-'], '{\n  "version": one\n}')).toMatchObject({
    status: 2,
    stderr: 'ackspec: standard input: line 2, column 14: not JSON: invalid symbol at "one"\n',
  });
});
