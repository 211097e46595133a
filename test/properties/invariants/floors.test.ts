import { expect, test } from 'vitest';
import { limitOf } from '../../../properties/invariants/limits.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

// What a sender claims, it must also do. Each shared floor is shown to fail on a machine that is too timid.

const violated = (subject, lines) =>
  tryScenario(subject, parseScenario(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`))
    .findings.filter((finding) => !limitOf(finding, subject.profile.limits))
    .map(({ property, kind }) => `${property}/${kind}`);

const without = (name) => ({ actions: { [name]: () => {} } });
const never = (name) => ({ guards: { [name]: () => false } });
const restoresAll = {
  actions: { restoreHalf: ({ context, host }) => host.setSsthresh(context.savedSsthresh) },
};
const unreduced = { actions: { setCwnd: ({ context, host }) => host.setCwnd(context.recoverFs) } };
const hasty = { actions: { computeRto: ({ host }) => host.setRto(1e6) } };

const LOSS = 'write 90000; lose segment 16';
const LATE = 'write 30000; delay segment 9 by 20ms';

test.each([
  [
    'retransmit-has-cause/no-cause',
    'sack-recovery',
    'sack-recovery',
    { guards: { reachedDupThresh: () => true } },
    'write 20000; delay segment 9 by 2ms',
  ],
  ['window-used/unclocked', 'newreno', 'newreno', without('inflateByOne'), LOSS],
  ['window-used/no-slow-start', 'newreno', 'reno-window', without('addAckedBytes'), 'write 60000'],
  ['cwnd-conservation/not-reduced', 'prr', 'prr', unreduced, LOSS],
  ['spurious-detected/not-restored', 'eifel', 'reorder-response', without('restoreWindow'), LATE],
  ['spurious-detected/go-back-n', 'eifel', 'reorder-response', without('resumeWithNewData'), LATE],
  [
    'spurious-detected/over-restored',
    'eifel',
    'reorder-response',
    restoresAll,
    'write 6000; lose segment 3; lose segment 2 copy 2; delay segment 2 by 1s',
  ],
  [
    'spurious-detected/despite-copies',
    'dsack-undo',
    'dsack-undo',
    never('reportsUnresent'),
    `${LATE}; duplicate segment 1 times 1`,
  ],
  [
    'timer-backoff/under-estimate',
    'rto',
    'rto',
    hasty,
    'rtt 800ms; write 1000; write 1000 at 1s; write 1000 at 2s; lose segment 3',
  ],
])('%s catches a fault in %s', (way, profile, machine, fault, lines) => {
  expect(violated(subjectOf(profile), lines)).toEqual([]);
  expect(violated(seeded(profile, machine, fault), lines)).toContain(way);
});
