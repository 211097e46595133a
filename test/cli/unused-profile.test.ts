import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replayPcap } from '../../cli/report/replay-files.js';
import { validate } from '../../properties/conformance/capture/validate.js';
import { ackspec } from '../support/cli.js';

const SENDER = ['--module', join(import.meta.dirname, '../../docs/examples/sender.ts')];
const scenarioOf = (profile) => `ackspec scenario 1\nprofile ${profile}\nwrite 5000\n`;
const [TCP, SCTP] = ['newreno', 'sctp'].map((profile) => replayPcap(scenarioOf(profile)));

test.each([
  ['newreno', 0, undefined],
  ['sack-recovery', 1, 'sack-recovery was not judged: it needs SACK, which the sender declines'],
  ['std-proxy', 1, 'std-proxy was not judged: it is a gateway, and a live test judges the sender'],
])('test --profile %s has status %i', (profile, status, reason) => {
  const run = ackspec(['test', ...SENDER, '--runs', '3', '--seed', '1', '--profile', profile, '--json']);
  expect([run.status, JSON.parse(run.stdout).reason]).toEqual([status, reason]);
});

test('a live replay fails when its scenario leaves the profile out', () => {
  const { status, stdout } = ackspec(['replay', '-', ...SENDER, '--profile', 'eifel'], scenarioOf('reno'));
  expect(status).toBe(1);
  expect(stdout).toContain('eifel was not judged: it needs timestamps, which no scenario offered');
});

test('validate refuses a profile that fits no flow', async () => {
  await expect(validate(TCP, { profile: 'sctp' })).rejects.toThrow('SCTP, and there are only flows of TCP');
  await expect(validate(SCTP, { profile: 'reno' })).rejects.toThrow('TCP, and there are only flows of SCTP');
});

test.each([
  ['newreno', TCP, []],
  ['sctp', SCTP, []],
  [
    'sctp',
    Buffer.concat([TCP, SCTP.subarray(24)]),
    [expect.stringContaining('so flows of TCP are held only')],
  ],
  ['sack-recovery', TCP, [expect.stringContaining('needs SACK')]],
])('validate --profile %s says what it does not apply to (%#)', async (profile, capture, warnings) => {
  expect((await validate(capture, { profile })).warnings).toEqual(warnings);
});
