import { setup } from 'xstate';
import { ANY_FAULT, falseUndo, type Limit } from '../../spec/limit.js';
import { seqAdd, seqAfter, seqBefore, seqMax } from '../../spec/sequence.js';
import { borderTs, sacksAny } from '../../spec/ts2.js';
import {
  FORMS,
  followAck,
  followSend,
  noWatches,
  type Watch,
  type Watches,
  watchAt,
} from '../estimate/watches.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { EIFEL_LIMITS, UNDO_AFTER_VERDICT } from './limits.js';
import { causeActions } from './verdict-steps.js';

const parameters = { form: 'seg', clearsWholeHole: false };
const context = {
  watches: noWatches(),
  targetSeq: 0,
  targetEnd: 0,
  targetTs: 0,
  probeTs: 0,
  beganWithTimeout: false,
};

/** The watch that can judge the segment just resent. The NXT form has one only for the last. */
function targetOf(watches: Watches, { lastSentSeq, lastSentLength }: Readonly<Tcb>): Watch | undefined {
  const watch = watchAt(watches, lastSentSeq);
  return watch?.form === 'nxt' && watch.endSeq !== seqAdd(lastSentSeq, lastSentLength) ? undefined : watch;
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    startsRecovery: ({ tcb }) => tcb.options?.otsOk === true && tcb.lossRecovery === 'none',
    hasTarget: ({ context, tcb }) =>
      seqBefore(targetOf(context.watches, tcb)?.sentTs ?? tcb.tsval, tcb.tsval),
    echoesPastBorder: ({ context, ack }) =>
      seqAfter(ack.packet.tsecr ?? 0, borderTs(context.targetTs, context.probeTs)),
    reportsTarget: ({ context, tcb, ack }) =>
      seqBefore(context.targetSeq, tcb.sndUna) || sacksAny(ack.packet, context.targetSeq, context.targetEnd),
    beganWithTimeout: ({ context }) => context.beganWithTimeout,
  },
  actions: {
    watchSegment: ({ context, tcb, parameters }) => followSend(parameters.form, context.watches, tcb),
    followAck({ context, tcb, ack, parameters: { form } }) {
      const tsecr = ack.packet.tsecr ?? 0;
      const una = context.watches.stretches.find((each) => each.form === 'una');
      const unaTs = seqMax(tsecr, una?.sentTs ?? tsecr);
      followAck(form, context.watches, tcb, ack, { unaTs, otherTs: tsecr });
    },
    ...causeActions,
    storeProbe({ context, tcb, parameters }) {
      const { form, seq, endSeq, sentTs } = targetOf(context.watches, tcb) as Watch;
      const isHole = form === 'sack' && parameters.clearsWholeHole;
      // The UNA form reads no SACK.
      const sackableBytes = form === 'una' ? 0 : tcb.lastSentLength;
      context.targetSeq = isHole ? seq : tcb.lastSentSeq;
      context.targetEnd = isHole ? endSeq : seqAdd(tcb.lastSentSeq, sackableBytes);
      context.targetTs = sentTs;
      context.probeTs = tcb.tsval;
    },
    spuriousTimeout: ({ host }) => host.signal('spuriousTimeout'),
    spuriousFastRetransmit: ({ host }) => host.signal('spuriousFastRetransmit'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'ts2-slid',
  context,
  initial: 'idle',
  states: {
    idle: {
      on: {
        timeout: {
          guard: 'startsRecovery',
          actions: 'noteTimeout',
          target: 'inferred',
          meta: cite('ts2/9.1/probe'),
        },
        fastRetransmit: {
          guard: 'startsRecovery',
          actions: 'noteFastRetransmit',
          target: 'inferred',
          meta: cite('ts2/9.1/probe'),
        },
      },
    },
    inferred: {
      description: 'A loss is inferred. The next segment is its probe.',
      on: {
        retransmitted: [
          {
            guard: 'hasTarget',
            actions: ['storeProbe', 'watchSegment'],
            target: 'probed',
            meta: cite('ts2/9.1/probe'),
          },
          { actions: 'watchSegment', target: 'idle', meta: cite('ts2/9.2/forms') },
        ],
      },
    },
    probed: {
      description: 'Which comes first: an echo past the border, or a report of the data?',
      on: {
        ack: [
          { guard: 'echoesPastBorder', actions: 'followAck', target: 'idle', meta: cite('ts2/9.1/genuine') },
          {
            guard: 'reportsTarget',
            actions: 'followAck',
            target: 'spurious',
            meta: cite('ts2/9.1/spurious'),
          },
        ],
      },
    },
    spurious: {
      always: [
        {
          guard: 'beganWithTimeout',
          actions: 'spuriousTimeout',
          target: 'idle',
          meta: cite('ts2/9.1/spurious'),
        },
        { actions: 'spuriousFastRetransmit', target: 'idle', meta: cite('ts2/9.1/spurious') },
      ],
    },
  },
  on: {
    ack: { actions: 'followAck', meta: cite('ts2/9.2/forms') },
    sent: { actions: 'watchSegment', meta: cite('ts2/9.2/forms') },
    retransmitted: { actions: 'watchSegment', meta: cite('ts2/9.2/forms') },
  },
});

const LIMITS: readonly Limit[] = [
  falseUndo({
    // PAWS turns a long delay into a loss.
    network: [
      ['loss', 'corrupt', 'reorder'],
      ['lying-receiver', 'reorder', 'duplicate'],
    ],
    clause: 'ts2/9.1/spurious',
    why: 'A forged echo, or that of a segment which is over half a round trip late, can come with the ACK of the retransmission.',
  }),
  ...EIFEL_LIMITS,
  { ...UNDO_AFTER_VERDICT, alongside: ['ts2-dli'] },
  {
    property: 'retransmit-has-cause',
    kind: 'no-cause',
    network: ['renege'],
    isRare: true,
    clause: 'ts2/9.1/spurious',
    why: 'A late SACK of data that the receiver has since dropped passes for its report. The recovery is called off, and starts again at once.',
  },
];

const LATE_TARGET: Limit = {
  property: 'undo-before-border',
  kind: 'past-border',
  network: [ANY_FAULT],
  clause: 'ts2/9.2/forms',
  why: "A stretch shares the timestamp of its newest data, or of an echo, so its border can lie later than the conceptual algorithm's.",
};

const WHOLE_HOLE: readonly Limit[] = [
  { property: 'one-reduction-per-flight', kind: 'same-flight' },
  { property: 'retransmit-has-cause', kind: 'no-cause' },
  { property: 'no-masked-loss', kind: 'too-shallow' },
  { property: 'cwnd-conservation', kind: 'over-pipe' },
].map((failure) => ({
  ...failure,
  network: ['reorder'],
  isRare: true,
  clause: 'ts2/9.2/forms',
  why: 'One late segment clears its whole hole. The recovery is undone with the rest still missing, and starts again at once.',
}));

export const ts2Slid: Machine = {
  id: 'ts2-slid',
  role: 'detector',
  summary:
    'A loss was inferred wrongly if the data is reported before any echo from after the midpoint to its probe (TS2).',
  statechart,
  variables: {
    watches: 'TgtTS: for each stretch of data, the timestamp of its last transmission.',
    targetSeq: 'An ACK of this byte reports the data that was inferred lost.',
    targetEnd: 'So does a SACK of any byte from there up to this one.',
    targetTs: 'The timestamp of that data.',
    probeTs: 'PrbTS: the timestamp of the probe.',
    beganWithTimeout: 'Whether a timeout started the recovery, or a fast retransmit.',
  },
  parameters,
  choices: { form: FORMS },
  brings: ['ts2', 'eifel-response', 'reorder-response'],
  needs: ['timestamps'],
  laws: ({ form }: typeof parameters) => ({ detection: [form === 'seg' ? 'border' : 'any-echo'] }),
  properties: ({ form }: typeof parameters) => [
    'undo-before-border',
    ...(form === 'una' ? ['undo-by-una-border'] : []),
  ],
  // The ACK that shows one loss genuine is the last before a needless timeout.
  preludes: [
    'write 2000; write 8000 at 200ms; lose segment 3; stall segment 9 for 1.5s',
    'window 2000; write 3000; pause-reading segment 1 for 2s; lose segment 4',
  ],
  limits: ({ form, clearsWholeHole }: typeof parameters) => [
    ...LIMITS,
    ...(['seg', 'nxt', 'max'].includes(form) ? [] : [LATE_TARGET]),
    ...(clearsWholeHole && ['sack', 'small'].includes(form) ? WHOLE_HOLE : []),
  ],
  fluid: {},
};
