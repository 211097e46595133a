import { setup } from 'xstate';
import { addRange, covers, LAZILY, type Ranges, rangeAt, retireBefore, union } from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqDiff, seqMax, seqMin } from '../../spec/sequence.js';
import { type SenderWorld, senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite, type Scope } from '../machine/logic.js';
import { reportedRanges, sackedEdge, segmentsOut } from '../recovery/scoreboard.js';

const TCP_REORDERING = 3;
const TCP_MAX_REORDERING = 300;

const context = {
  sacked: [] as Ranges,
  resent: [] as Ranges,
  retransTsval: null as number | null,
  lateSeq: 0,
};

type Seen = Scope<Pick<SenderWorld, 'tcb' | 'ack'>, Readonly<typeof context>>;

const priorUna = ({ tcb, ack }: Seen): number => seqAdd(tcb.sndUna, -ack.ackedBytes);

/** The lowest byte that this ACK is the first to report, was sent once, and lies below an earlier SACK. */
function filledHole(seen: Seen): number | null {
  const { context, tcb, ack } = seen;
  const priorFack = context.sacked.at(-1)?.[1];
  if (priorFack === undefined || ack.deliveredBytes === 0) return null;
  const reported = reportedRanges(tcb, ack).toSorted((a, b) => seqDiff(a[0], b[0]));
  for (const [left, right] of [[priorUna(seen), tcb.sndUna] as const, ...reported]) {
    for (let seq = left; seqBefore(seq, seqMin(right, priorFack)); ) {
      const known = rangeAt(context.sacked, seq) ?? rangeAt(context.resent, seq);
      if (known === undefined) return seq;
      seq = known[1];
    }
  }
  return null;
}

const logic = senderLogic({
  context,
  guards: {
    echoesOriginal: ({ context, tcb, ack: { coversRetransmission, packet } }) =>
      coversRetransmission &&
      tcb.timestamps &&
      context.retransTsval !== null &&
      packet.tsecr !== undefined &&
      seqBefore(packet.tsecr, context.retransTsval),
    fillsHole: (seen) => filledHole(seen) !== null,
    dsacksSackedRetransmission: ({ context, ack: { dsack } }) =>
      dsack !== undefined && covers(context.resent, ...dsack) && covers(context.sacked, ...dsack),
    hasExcessDuplicates: ({ tcb, ack }) => !tcb.sack && ack.isDuplicate && tcb.dupAcks >= segmentsOut(tcb),
    hasSacks: ({ context, tcb }) => tcb.sackedBytes > 0 || context.sacked.length + context.resent.length > 0,
    isRaised: ({ tcb }) => tcb.dupThresh > TCP_REORDERING,
  },
  actions: {
    takeAcknowledged(seen) {
      seen.context.lateSeq = priorUna(seen);
    },
    takeHole(seen) {
      seen.context.lateSeq = filledHole(seen) ?? seen.tcb.sndUna;
    },
    takeDsack({ context, tcb, ack }) {
      context.lateSeq = ack.dsack?.[0] ?? tcb.sndUna;
    },
    raiseToDistance({ context, tcb, host }) {
      const fack = seqMax(sackedEdge(tcb), context.sacked.at(-1)?.[1] ?? tcb.sndUna);
      const segments = Math.ceil(seqDiff(fack, context.lateSeq) / tcb.smss);
      host.setDupThresh(Math.max(tcb.dupThresh, Math.min(segments, TCP_MAX_REORDERING)));
    },
    raiseToFlight: ({ tcb, host }) =>
      host.setDupThresh(Math.max(tcb.dupThresh, Math.min(segmentsOut(tcb), TCP_MAX_REORDERING))),
    remember({ context, tcb, ack }) {
      retireBefore(context.sacked, tcb.sndUna);
      for (const range of reportedRanges(tcb, ack)) addRange(context.sacked, ...range, LAZILY);
      retireBefore(context.resent, tcb.sndUna);
    },
    recordResent({ context, tcb }) {
      addRange(context.resent, tcb.lastSentSeq, seqAdd(tcb.lastSentSeq, tcb.lastSentLength));
    },
    stampRetransmission({ context, tcb }) {
      context.retransTsval = tcb.tsval;
    },
    reset({ context, host }) {
      context.retransTsval = null;
      // The host forgets its scoreboard, and a second report of these shows no reordering.
      context.resent = union(context.resent, context.sacked);
      context.sacked = [];
      host.setDupThresh(TCP_REORDERING);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'linux-reordering',
  context,
  initial: 'inOrder',
  states: {
    inOrder: { description: 'The threshold is three, and FACK is on.' },
    measured: {
      description: 'A reordering has been measured.',
      always: [
        {
          guard: 'isRaised',
          target: 'reordering',
          meta: cite('linux-reordering/4.1/threshold', 'linux-reordering/4.1.2/no-fack'),
        },
        { target: 'inOrder', meta: cite('linux-reordering/4.1/threshold') },
      ],
    },
    reordering: {
      description: 'The threshold is the longest reordering since the last timeout, and FACK is off.',
    },
  },
  on: {
    ack: [
      {
        guard: 'echoesOriginal',
        actions: ['takeAcknowledged', 'raiseToDistance', 'remember'],
        target: '.measured',
        meta: cite('linux-reordering/4.3.2/echo'),
      },
      {
        guard: 'fillsHole',
        actions: ['takeHole', 'raiseToDistance', 'remember'],
        target: '.measured',
        meta: cite('linux-reordering/4.1.1/hole'),
      },
      {
        guard: 'dsacksSackedRetransmission',
        actions: ['takeDsack', 'raiseToDistance', 'remember'],
        target: '.measured',
        meta: cite('linux-reordering/4.3.1/dsack'),
      },
      {
        guard: 'hasExcessDuplicates',
        actions: 'raiseToFlight',
        target: '.measured',
        meta: cite('linux-reordering/4.1.1/without-sack'),
      },
      { guard: 'hasSacks', actions: 'remember', meta: cite('linux-reordering/4.1.1/hole') },
    ],
    retransmitted: { actions: 'recordResent', meta: cite('linux-reordering/4.1.1/hole') },
    fastRetransmit: { actions: 'stampRetransmission', meta: cite('linux-reordering/4.3.2/echo') },
    timeout: { actions: 'reset', target: '.inOrder', meta: cite('linux-reordering/4.1.2/timeout') },
  },
});

export const linuxReordering: Machine = {
  id: 'linux-reordering',
  role: 'threshold',
  summary: 'Raises the duplicate threshold to the longest reordering seen, as Linux did until RACK.',
  statechart,
  variables: {
    sacked: 'The scoreboard before this ACK.',
    resent: 'The outstanding bytes that were resent, or SACKed before a timeout.',
    retransTsval: 'The timestamp of the last fast retransmit.',
    lateSeq: 'The first byte of the segment that came late.',
  },
  setting: ['fack', 'dsack-undo'],
  needs: ['sack', 'timestamps'],
  properties: ['learnt-threshold'],
  laws: { dupThreshRises: true },
  // FACK resends most late segments, so a bare hole is measured only once a recovery has shrunk the window.
  preludes: [
    'write 70000; lose segment 13; delay segment 17 by 7ms; delay segment 45 by 4ms',
    'write 70000; delay segment 13 by 6500us; delay segment 18 by 9500us; lose ack 17; lose ack 19-26; lose segment 50',
    'write 70000; lose segment 13; delay retransmission 1 by 150ms; delay segment 14 by 30ms; lose segment 50',
    'options none; write 40000; stall ack 2 for 1s; lose segment 20',
  ],
  clashes: {
    rack: 'RACK goes by time, and learns a reordering window of its own',
  },
  fluid: {},
};
