import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { replayPcap } from '../../cli/report/replay-files.js';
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
