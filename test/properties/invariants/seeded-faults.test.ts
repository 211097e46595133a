import { expect, test } from 'vitest';
import { SHARED_PROPERTIES } from '../../../properties/invariants/shared.js';
import { subjectOf } from '../../../properties/search/trial.js';
import { seeded, violations } from '../../support/faults.js';

const nothing = () => undefined;

// What must be found, the profile, the machine, the fault, and the network.
const FAULTS = [
  ['no-false-undo/genuine-loss', 'eifel', 'eifel', { guards: { echoesOriginal: () => true } }, ['loss']],
  ['no-masked-loss/too-shallow', 'newreno', 'reno-window', { actions: { halveSsthresh: nothing } }, ['loss']],
  [
    'no-masked-loss/no-loss-window',
    'newreno',
    'reno-window',
    { actions: { setLossWindow: nothing } },
    ['loss'],
  ],
  ['spurious-detected/not-restored', 'f-rto', 'f-rto', { actions: { spuriousTimeout: nothing } }, ['spike']],
  [
    'spurious-detected/not-restored',
    'dsack-undo',
    'dsack-undo',
    { guards: { someUnreported: () => true } },
    ['spike'],
  ],
  [
    'spurious-detected/go-back-n',
    'eifel',
    'eifel-response',
    { actions: { resumeWithNewData: nothing } },
    ['spike'],
  ],
  [
    'undo-bounded/too-much',
    'eifel',
    'eifel-response',
    { actions: { markActive: ({ tcb, host }) => host.setCwnd(tcb.cwnd + tcb.smss) } },
    ['spike'],
  ],
  ['cwnd-conservation/not-deflated', 'newreno', 'newreno', { actions: { deflate: nothing } }, ['loss']],
  [
    'cwnd-conservation/over-inflated',
    'newreno',
    'newreno',
    { actions: { deflatePartly: nothing } },
    ['loss'],
  ],
  [
    'cwnd-conservation/over-pipe',
    'sack-recovery',
    'sack-recovery',
    { guards: { pipeIsFull: ({ context, tcb }) => context.pipe > tcb.cwnd } },
    ['loss'],
  ],
  [
    'window-bounds/ssthresh-floor',
    'newreno',
    'reno-window',
    { actions: { halveSsthresh: ({ tcb, host }) => host.setSsthresh(tcb.flightSize / 2) } },
    ['loss'],
  ],
  ['growth-bounded/avoidance', 'newreno', 'reno-window', { guards: { belowSsthresh: () => true } }, ['loss']],
  [
    'one-reduction-per-flight/same-flight',
    'newreno',
    'newreno',
    { guards: { coversMoreThanRecover: () => true } },
    ['spike'],
  ],
  [
    'retransmit-has-cause/no-cause',
    'newreno',
    'newreno',
    { guards: { isThirdDuplicate: ({ tcb }) => tcb.dupAcks === 2 } },
    ['reorder'],
  ],
  [
    'retransmit-has-cause/left-to-timer',
    'newreno',
    'newreno',
    { guards: { isThirdDuplicate: ({ tcb }) => tcb.dupAcks === 4 } },
    ['loss'],
  ],
  ['timer-backoff/no-doubling', 'rto', 'rto', { actions: { doubleRto: nothing } }, ['loss']],
  [
    'timer-backoff/ambiguous-sample',
    'rto',
    'rto',
    { guards: { givesSample: ({ ack }) => ack.ackedBytes > 0 } },
    ['loss'],
  ],
  ['window-used/stagnant', 'newreno', 'reno-window', { actions: { addAckedBytes: nothing } }, []],
  ['idle-restart/not-restarted', 'newreno', 'reno-window', { actions: { setRestartWindow: nothing } }, []],
  ['eventual-delivery/stalled', 'rto', 'rto', { guards: { allAcknowledged: () => true } }, ['loss']],
  [
    'wrap-invariance/differs',
    'newreno',
    'newreno',
    { guards: { coversRecover: ({ context, tcb }) => tcb.sndUna > context.recover } },
    ['loss'],
  ],
];

test.each(FAULTS)('%s is found in %s, with a fault in %s', (expected, profile, machine, fault, network) => {
  expect(violations(seeded(profile, machine, fault), network, 300)).toContain(expected);
});

test('every shared property has a seeded fault', () => {
  const covered = new Set(FAULTS.map(([expected]) => expected.split('/')[0]));
  expect([...covered].sort()).toEqual(SHARED_PROPERTIES.map(({ id }) => id).sort());
});

test.each([...new Set(FAULTS.map(([, profile]) => profile))])('%s is silent without one', (profile) => {
  expect(violations(subjectOf(profile), null, 300)).toEqual([]);
});
