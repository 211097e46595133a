import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replayPcap } from '../../cli/report/replay-files.js';
import { validate } from '../../properties/conformance/capture/validate.js';
import { ackspec } from '../support/cli.js';

const SENDER = ['--module', join(import.meta.dirname, '../../docs/examples/sender.ts')];
const scenarioOf = (profile) => `ackspec scenario 1\nprofile ${profile}\nwrite 5000\n`;
const [TCP, SCTP] = ['newreno', 'sctp'].map((profile) => replayPcap(scenarioOf(profile)));

test.each([
  ['newreno', []],
  ['sack-recovery', ['sack-recovery was not judged: it needs SACK, which the sender declines']],
  ['std-proxy', ['std-proxy was not judged: it is a gateway, and a live test judges the sender']],
])('test --profile %s warns of %j', (profile, warnings) => {
  const { stdout } = ackspec(['test', ...SENDER, '--runs', '3', '--seed', '1', '--profile', profile]);
  expect(stdout.match(/(?<=^warning: ).*/gm) ?? []).toEqual(warnings);
});

test('a live replay says when its scenario leaves a machine out', () => {
  const { stdout } = ackspec(['replay', '-', ...SENDER, '--profile', 'eifel', '--json'], scenarioOf('reno'));
  expect(JSON.parse(stdout).warnings).toContain(
    'eifel was not judged: it needs timestamps, which the scenario does not offer',
  );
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
