import { setup } from 'xstate';
import { isDropNegative } from '../../spec/notices.js';
import { covers, firstHeld } from '../../spec/ranges.js';
import { seqAdd, seqBefore } from '../../spec/sequence.js';
import { MILLISECOND_US, UNLIMITED_BYTES } from '../../spec/units.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const USUAL_DUP_THRESH = 3;
const RTT_BAND_US = 50 * MILLISECOND_US;
const BANDS = 6;

const context = { falseRetransmits: 0, resentSeq: null as number | null, gapEnd: 0 };

/** rn-tcp/4.2/threshold, rn-tcp/4.2/k and rn-tcp/4.2/false-retransmit */
export function raisedDupThresh(
  { cwnd, sndWnd, smss, rttSampleUs }: Pick<Tcb, 'cwnd' | 'sndWnd' | 'smss' | 'rttSampleUs'>,
  falseRetransmits: number,
): number {
  const swnd = Math.floor(Math.min(cwnd, sndWnd) / smss);
  const band = Math.min(Math.max(1, Math.ceil(rttSampleUs / RTT_BAND_US)), BANDS);
  const kPercent = 5 * band * (1 + falseRetransmits);
  return Math.max(4, swnd + Math.floor((swnd * kPercent) / 100)) + falseRetransmits;
}

const logic = senderLogic({
  context,
  guards: {
    saysReordered: ({ tcb, ack }) => isDropNegative(ack.packet) && tcb.lossRecovery === 'none',
    reportsResent: ({ context: { resentSeq }, ack: { dsack } }) =>
      resentSeq !== null && dsack !== undefined && covers([dsack], resentSeq, seqAdd(resentSeq, 1)),
    // A timeout that is undone says nothing against the bit.
    gapIsOpen: ({ context, tcb }) => tcb.lossRecovery === 'timeout' && seqBefore(tcb.sndUna, context.gapEnd),
  },
  actions: {
    raiseThreshold({ context, tcb, host }) {
      host.setDupThresh(raisedDupThresh(tcb, context.falseRetransmits));
      host.set('limitedTransmitCapBytes', Math.min((tcb.dupThresh - 1) * tcb.smss, tcb.cwnd));
    },
    resetThreshold({ host }) {
      host.setDupThresh(USUAL_DUP_THRESH);
      host.set('limitedTransmitCapBytes', UNLIMITED_BYTES);
    },
    noteResent({ context, tcb }) {
      context.resentSeq = tcb.sndUna;
    },
    countFalseRetransmit({ context }) {
      context.falseRetransmits++;
      context.resentSeq = null;
    },
    distrustGap({ context, tcb }) {
      context.gapEnd = tcb.sacked[firstHeld(tcb.sacked)]?.[0] ?? tcb.sndUna;
      context.falseRetransmits = 0;
      context.resentSeq = null;
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'rn-tcp',
  context,
  initial: 'dropAssumed',
  states: {
    dropAssumed: { description: 'Three duplicate ACKs mean a drop.' },
    readingBit: {
      description: 'The latest ACK decides the threshold.',
      always: [
        {
          guard: 'saysReordered',
          actions: 'raiseThreshold',
          target: 'waiting',
          meta: cite('rn-tcp/4.2/threshold', 'rn-tcp/4.2/k', 'rn-tcp/4.2/limited-transmit'),
        },
        { actions: 'resetThreshold', target: 'dropAssumed', meta: cite('rn-tcp/4.2/dropped') },
      ],
    },
    waiting: {
      description: 'The receiver takes the missing segment for reordered.',
      on: {
        fastRetransmit: {
          actions: ['noteResent', 'resetThreshold'],
          target: 'dropAssumed',
          meta: cite('rn-tcp/4.2/false-retransmit', 'rn-tcp/4.2/dropped'),
        },
        timeout: {
          actions: ['distrustGap', 'resetThreshold'],
          target: 'timedOut',
          meta: cite('rn-tcp/4.2/timeout'),
        },
      },
    },
    timedOut: {
      description: 'The bit was wrong about this gap, and is ignored until the gap is filled.',
      on: { ack: { guard: 'gapIsOpen', meta: cite('rn-tcp/4.2/timeout') } },
    },
  },
  on: {
    ack: [
      {
        guard: 'reportsResent',
        actions: 'countFalseRetransmit',
        target: '.readingBit',
        meta: cite('rn-tcp/4.2/false-retransmit'),
      },
      { target: '.readingBit', meta: cite('rn-tcp/4.1/drop-negative') },
    ],
  },
});

const SETS_THRESHOLD = 'each sets the duplicate threshold';
const NEEDS_SACK = 'RN-TCP lowers its threshold in mid-count, which only SACK recovery follows';

export const rnTcp: Machine = {
  id: 'rn-tcp',
  role: 'threshold',
  summary: 'Waits a window of duplicate ACKs while the receiver says that no gateway dropped the segment.',
  statechart,
  variables: {
    falseRetransmits:
      'Fast retransmits at the raised threshold that proved needless, since the last timeout.',
    resentSeq: 'The segment of the latest fast retransmit at the raised threshold.',
    gapEnd: 'The end of the gap that the timer found.',
  },
  brings: ['rn-tcp-receiver', 'epdn'],
  setting: ['sack-recovery'],
  needs: ['sack', 'dsack'],
  clashes: {
    reno: NEEDS_SACK,
    newreno: NEEDS_SACK,
    fack: 'FACK resends on one SACK, whatever the threshold that RN-TCP sets',
    'early-retransmit': SETS_THRESHOLD,
    'linux-reordering': SETS_THRESHOLD,
    'tcp-ncr': SETS_THRESHOLD,
    lpd: 'no notice tells of the packets that it discards',
    'dupack-withholding': 'it would hold back the duplicate ACKs that carry the notices',
  },
  laws: { evidence: ['notice'] },
  provokedBy: ['delay'],
};
