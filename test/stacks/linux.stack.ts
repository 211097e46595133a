import { readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { replaySender, testSender } from '../../cli/index.js';
import { ackspec } from '../support/cli.js';

/** A late path is run again inside the suite. This is for a machine that stays too busy through all of that. */
const PATIENT = { retry: 3 };
const SPIKE = 'ackspec scenario 1\nwrite 40000\nstall segment 12 for 600ms';

const undosOf = async (linux) =>
  (await replaySender(SPIKE, { linux })).results.find(({ property }) => property === 'undo-bounded');

test('F-RTO undoes a spike, unless its sysctl is off', PATIENT, async () => {
  expect(await undosOf(true)).toMatchObject({ verdict: 'holds', exercised: 1 });
  expect(await undosOf({ sysctls: { tcp_frto: 0 } })).toMatchObject({ exercised: 0 });
});

test('the kernel passes with the baseline that comes with ackspec, and fails without it', PATIENT, () => {
  const { status, stdout } = ackspec(['test', '--linux', '--seed', '2', '--json']);
  expect(JSON.parse(stdout).results.filter(({ known }) => known).length).toBeGreaterThan(0);
  expect(status).toBe(0);
  const wide =
    'ackspec scenario 1\noptions sack timestamps\nack-delay 200ms\nwrite 19000\nstall segment 2 for 1s';
  expect(ackspec(['replay', '-', '--linux'], wide).status).toBe(1);
});

test('its BBR passes too, and is judged as one', PATIENT, () => {
  const { status, stdout } = ackspec([
    'test',
    '--linux',
    '--congestion',
    'bbr',
    '--seed',
    '2',
    '--runs',
    '30',
    '--json',
  ]);
  const { results } = JSON.parse(stdout);
  for (const property of ['pace-kept', 'four-segments-kept', 'growth-bounded'])
    expect(results).toContainEqual(expect.objectContaining({ property, verdict: 'holds' }));
  expect(status).toBe(0);
});

test('it answers a mark as RFC 3168 asks', PATIENT, async () => {
  const marked = 'ackspec scenario 1\noptions sack ecn\nwrite 40000\nmark segment 12';
  const { ok, results } = await replaySender(marked, { linux: true, strict: true });
  expect(results).toContainEqual(expect.objectContaining({ property: 'ecn-flags', verdict: 'holds' }));
  expect(ok).toBe(true);
});

test('its receiver needs no baseline, and this thread is left where it was', PATIENT, async () => {
  const home = readlinkSync('/proc/thread-self/ns/net');
  const { results } = await testSender({ linux: true, role: 'receiver', seed: 1 });
  expect(results.map(({ verdict }) => verdict)).toEqual(['holds', 'holds', 'holds']);
  expect(readlinkSync('/proc/thread-self/ns/net')).toBe(home);
});

test.each([
  [{ congestion: 'nonesuch' }, /refuses the congestion control "nonesuch"; it has .*cubic/],
  [{ sysctls: { tcp_frot: 0 } }, /unknown TCP sysctl "tcp_frot"; did you mean "tcp_frto"/],
  [{ sysctls: { tcp_frto: 'often' } }, /refuses tcp_frto=often/],
])('%j is refused', async (linux, message) => {
  await expect(testSender({ linux })).rejects.toThrow(message);
});
