import { expect, test } from 'vitest';
import { limitOf } from '../../../properties/invariants/limits.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { corruptedSeqOf } from '../../../spec/notices.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

// Where the judge allows for what two machines do together, a fault of the same shape must still show.

function violated(subject, lines) {
  const scenario = parseScenario(`ackspec scenario 1\n${lines.replaceAll(';', '\n')}`);
  return tryScenario(subject, scenario)
    .findings.filter((finding) => !limitOf(finding, subject.profile.limits))
    .map(({ property, kind }) => `${property}/${kind}`);
}

test.each([
  {
    fault: 'a verdict that comes with a report leaves the inflation, and the hole',
    way: 'undo-bounded/too-much',
    profile: 'ts2-slid+caiad',
    machine: 'reorder-response',
    actions: { restoreWindow: () => {} },
    lines:
      'ack-delay 200ms; write 6000; write 3000 at 2.5s; corrupt segment 8; stall segment 5 for 7s; stall segment 9 for 1s',
  },
  {
    fault: 'a real loss that cost only ssthresh is undone',
    way: 'no-false-undo/genuine-loss',
    profile: 'ts2-slid+caiad',
    machine: 'ts2-slid',
    guards: { echoesPastBorder: () => false },
    lines:
      'ack-delay 200ms; write 6000; write 3000 at 2.5s; corrupt segment 8; stall segment 5 for 7s; stall segment 9 for 1s; lose segment 7',
  },
  {
    fault: 'cwnd grows on after an undo in mid-recovery',
    way: 'rate-halving/burst',
    profile: 'westwood+linux-2-4',
    machine: 'linux-2-4',
    actions: {
      limitBurst({ context, tcb, host }) {
        if (context.isUndone) host.setCwnd(tcb.cwnd + tcb.smss);
      },
    },
    lines: 'write 13000; delay segment 9-11 by 1s; delay segment 2 by 1s; delay retransmission 1 by 100ms',
  },
  {
    fault: 'an ACK after a failed test adds a segment too soon',
    way: 'rebate-bounded/too-fast',
    profile: 'f-rto-sack+tax-rebate',
    machine: 'tax-rebate',
    actions: { increase: ({ tcb, host }) => host.setCwnd(tcb.cwnd + tcb.smss) },
    lines: 'window 4000; write 6000; lose segment 1-2; divide ack 5 into 2',
  },
  {
    fault: 'a needed retransmission leaves the reduction incomplete',
    way: 'prr-bound/incomplete',
    profile: 'prr+eifel-flag',
    machine: 'prr',
    actions: { complete: () => {} },
    lines: 'write 13000; lose segment 10',
  },
  {
    fault: 'a verdict leaves less than the old cwnd',
    way: 'undo-follows-flag/not-restored',
    profile: 'prr+eifel-flag',
    machine: 'eifel-flag',
    actions: { swapWindow: ({ tcb, host }) => host.setCwnd(tcb.smss) },
    lines: 'write 13000; delay segment 10 by 150ms',
  },
  {
    fault: 'cwnd stays put after a recovery that began during a test',
    way: 'rebate-bounded/too-slow',
    profile: 'f-rto-sack+rack+tax-rebate',
    machine: 'tax-rebate',
    actions: { increase: () => {} },
    lines: 'write 12000; corrupt segment 1-5',
  },
  {
    fault: 'a segment that no report names is resent behind those of a test',
    way: 'cwnd-conservation/over-cwnd',
    profile: 'caiad+f-rto',
    machine: 'caiad',
    actions: {
      resendReported({ tcb, ack, host }) {
        const seq = corruptedSeqOf(ack.packet);
        host.retransmit(tcb.lossRecovery === 'timeout' ? seq + tcb.smss : seq);
      },
    },
    lines: 'ack-delay 200ms; write 8000; corrupt segment 2-5; stall retransmission 1 for 1s',
  },
  {
    fault: 'a test that fails after the answer to a report undoes the timeout',
    way: 'no-false-undo/genuine-loss',
    profile: 'caiad+f-rto',
    machine: 'f-rto',
    actions: { cwndToThree: ({ host }) => host.signal('spuriousTimeout') },
    lines: 'write 5000; corrupt segment 3; lose segment 1; delay ack 2 by 1s',
  },
  {
    fault: 'a probe timer in the instant of an ACK repeats old data',
    way: 'tail-probe/old-data',
    profile: 'vegas+tlp',
    machine: 'tlp',
    guards: { lacksSample: () => false, hasNewData: () => false },
    lines: 'write 7000; lose segment 6; delay retransmission 1 by 4s; lose ack 2-6; delay segment 1 by 1s',
  },
  {
    fault: 'a validation on an ACK that grows cwnd keeps too much in ssthresh',
    way: 'undo-bounded/too-much',
    profile: 'tcp-acc+linux-2-4',
    machine: 'window-validation',
    actions: {
      decay({ tcb, host }) {
        host.setSsthresh(tcb.cwnd);
        host.setCwnd(tcb.cwnd - tcb.smss / 2);
      },
    },
    lines:
      'window 1000; write 1000; write 11000 at 1s; delay segment 3-5 by 2s; pause-reading retransmission 1 for 900ms',
  },
])('$way shows that $fault', ({ way, profile, machine, guards, actions, lines }) => {
  expect(violated(subjectOf(profile), lines)).toEqual([]);
  expect(violated(seeded(profile, machine, { guards, actions }), lines)).toContain(way);
});
