import { seqDiff, seqReaches } from '../../spec/sequence.js';
import { type ReceiverTcb, type ReceiverWorld, receiverLogicWith } from '../host/receiver-world.js';
import { endOf } from '../host/tcb.js';
import type { Scope } from '../machine/logic.js';
import { type PacedAck, pace, sequentialAcks } from './ack-pacer.js';

export const parameters = { history: 100, earlyDuplicates: 2 };

export const context = {
  gapSeq: 0,
  gapAtUs: 0,
  arrivals: 0,
  sentDuplicates: 0,
  gapStrides: [] as number[],
  strides: [] as number[],
  threshold: 0,
  lastArrivalAtUs: null as number | null,
  meanGapUs: 0,
  owesAck: false,
  giveUpAtUs: null as number | null,
  paced: [] as PacedAck[],
};

type Acting = Scope<ReceiverWorld<typeof parameters>, typeof context>;

/** dupack-withholding/3.2.2/stride */
export function strideOf({
  queued,
  rcvNxt,
  settings,
}: Pick<ReceiverTcb, 'queued' | 'rcvNxt' | 'settings'>): number {
  return Math.ceil(seqDiff(queued.at(-1)?.[1] ?? rcvNxt, rcvNxt) / settings.mss);
}

/** Sends what is due, and sets the one timer to the next ACK or to the end of patience. */
function sendDue({ context, tcb, host }: Acting): void {
  const { paced, giveUpAtUs } = context;
  while (paced[0] !== undefined && paced[0].dueAtUs <= tcb.nowUs)
    host.release((paced.shift() as PacedAck).ack);
  const wakeUs = Math.min(
    paced[0]?.dueAtUs ?? Number.POSITIVE_INFINITY,
    giveUpAtUs ?? Number.POSITIVE_INFINITY,
  );
  if (Number.isFinite(wakeUs)) host.startTimer(wakeUs - tcb.nowUs);
  else host.stopTimer();
}

/** The guards and actions of the statechart in dupack-withholding.ts. */
export const logic = receiverLogicWith<typeof parameters>()({
  context,
  guards: {
    leavesGap: ({ tcb }) => tcb.queued.length > 0,
    fillsGap: ({ arrival }) => arrival.advancedBytes > 0,
    isOld: ({ tcb, arrival }) => seqReaches(tcb.rcvNxt, endOf(arrival.segment)),
    isEarly: ({ context, parameters }) => context.arrivals <= parameters.earlyDuplicates,
    isOverThreshold: ({ context }) => context.arrivals > context.threshold,
    hasWaitedEnough: ({ context, tcb }) => context.giveUpAtUs !== null && tcb.nowUs >= context.giveUpAtUs,
    answersWhilePacing: ({ context }) => context.paced.length > 0 && context.owesAck,
    isPacing: ({ context }) => context.paced.length > 0,
  },
  actions: {
    sendDue,
    timeArrival({ context, tcb }) {
      const gapUs = tcb.nowUs - (context.lastArrivalAtUs ?? tcb.nowUs);
      context.meanGapUs += context.meanGapUs === 0 ? gapUs : (gapUs - context.meanGapUs) / 8;
      context.lastArrivalAtUs = tcb.nowUs;
      context.owesAck = true;
    },
    startCount({ context, tcb }) {
      context.gapSeq = tcb.rcvNxt;
      context.gapAtUs = tcb.nowUs;
      context.arrivals = 0;
      context.sentDuplicates = 0;
      context.gapStrides = [];
    },
    countArrival({ context, tcb, parameters }) {
      context.arrivals++;
      if (context.gapStrides.push(strideOf(tcb)) > parameters.history) context.gapStrides.shift();
    },
    learnStrides({ context, tcb, parameters }) {
      if (tcb.nowUs - context.gapAtUs > tcb.settings.rttUs) return;
      context.strides.push(...context.gapStrides);
      context.strides.splice(0, context.strides.length - parameters.history);
      context.threshold = Math.max(0, ...context.strides);
    },
    countSent({ context }) {
      context.sentDuplicates++;
    },
    bePatient({ context, tcb }) {
      context.giveUpAtUs = tcb.nowUs + Math.ceil(context.threshold * context.meanGapUs);
    },
    paceDuplicates({ context, tcb }) {
      const duplicates = new Array<number>(context.arrivals - context.sentDuplicates).fill(context.gapSeq);
      pace(context.paced, duplicates, tcb.nowUs, tcb.nowUs - context.gapAtUs);
      context.giveUpAtUs = null;
    },
    paceSequential({ context, tcb }) {
      const { ackDelayUs, mss } = tcb.settings;
      const most = Math.ceil((context.arrivals + 1) / (ackDelayUs > 0 ? 2 : 1));
      const acks = sequentialAcks(context.gapSeq, tcb.rcvNxt, most, mss);
      pace(context.paced, acks, tcb.nowUs, tcb.nowUs - context.gapAtUs);
      context.giveUpAtUs = null;
    },
    paceBehind: ({ context, tcb }) => pace(context.paced, [tcb.rcvNxt], tcb.nowUs, 0),
    withhold({ context, host }) {
      context.owesAck = false;
      host.withhold();
    },
  },
});
