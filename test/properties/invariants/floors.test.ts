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

test.each([
  ['f-rto', 'rtt 250ms; window 10000; write 23000; lose segment 7-13; stall ack 3 for 1s'],
  ['sctp', 'paths 2; write 16000; write 1000 at 1.943s every 20ms times 6'],
  ['ts2', 'rtt 800ms; write 2000; lose segment 1; lose retransmission 1'],
  [
    'westwood',
    'options sack timestamps; rtt 800ms; window 1500; ack-delay 200ms; write 29000; lose segment 29',
  ],
  ['eifel-flag', 'write 30000; lose segment 13; stall ack 23 for 1s; delay ack 28 by 1s'],
  ['linux-2-4', 'write 17000; delay segment 3-7 by 200ms; delay segment 9-13 by 100ms'],
  ['sctp-duptsn', 'rtt 800ms; paths 2; write 13000; stall segment 5 for 2s; stall ack 13 for 1s'],
  ['ts2-dli+ts2-slid', 'options timestamps; write 9000; lose segment 3'],
  ['f-rto-sack', 'write 3000; lose segment 1-2'],
  ['eifel+f-rto-sack', 'write 2000; write 5000 at 1.1s; lose segment 2; divide ack 6 into 2'],
  ['sctp-eifel', 'write 1000; stall segment 1 for 1s; echo-congestion ack 1'],
  ['sctp', 'window 1000; write 3000; lose ack 2; pause-reading segment 1 for 1s'],
  [
    'sctp-eifel',
    'paths 2; write 7000; delay ack 1 by 1s; renege segment 7; stall ack 5 for 3s; delay segment 1 by 1s',
  ],
  ['tcp-acc+linux-2-4', 'window 11500; ack-delay 200ms; write 11000; write 1000 at 4.03s; lose segment 2'],
  [
    'westwood-br+ack-heuristic',
    'ack-delay 200ms; write 18000; lose segment 7-9; divide ack 12-14 into 3; renege retransmission 1-2; stall ack 9 for 1s',
  ],
])('%s is lawful in: %s', (profile, lines) => {
  expect(violated(subjectOf(profile), lines)).toEqual([]);
});
