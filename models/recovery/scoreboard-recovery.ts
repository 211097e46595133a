import { type AnyStateMachine, setup } from 'xstate';
import type { ClauseId } from '../../spec/clauses/index.js';
import { seqAfter, seqBefore, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes, segmentEndAt } from '../host/tcb.js';
import { cite } from '../machine/logic.js';
import { lastHole, nextHole, pipeBytes, sackedEdge } from './scoreboard.js';

/** What tells FACK from RFC 6675: which data counts as lost. */
export interface LossRule {
  readonly id: string;
  /** The clauses by which a recovery starts, and by which data leaves the pipe. */
  readonly startClauses: readonly [ClauseId, ...ClauseId[]];
  readonly pipeClause: ClauseId;
  /** Whether NextSeg has rules 3 and 4, which resend what is not known to be lost. */
  readonly hasLastResorts: boolean;
  /** Whether a segment needs room for a full one, or only for itself. */
  readonly needsFullRoom: boolean;
  firstIsLost(tcb: Readonly<Tcb>): boolean;
  /** What is not SACKed before this is lost. */
  lostEdge(tcb: Readonly<Tcb>, highRxt: number): number;
}

const context = { dupAcks: 0, highRxt: 0, rescueRxt: 0, pipe: 0 };

export const SCOREBOARD_VARIABLES = {
  dupAcks: 'ACKs with new SACK information since the last cumulative ACK.',
  highRxt: 'The byte after the highest that was resent in this recovery.',
  rescueRxt: 'The ACKs must pass this before a rescue retransmission.',
  pipe: 'The bytes thought to be in the network.',
};

function nextBytes({ needsFullRoom, lostEdge }: LossRule, tcb: Readonly<Tcb>, highRxt: number): number {
  if (needsFullRoom) return tcb.smss;
  const seq = nextHole(tcb, highRxt);
  const isHoleNext = tcb.lossRecovery !== 'none' && seqBefore(seq, lostEdge(tcb, highRxt));
  return isHoleNext ? seqDiff(segmentEndAt(tcb, seq), seq) : newSegmentBytes(tcb);
}

const isFull = (rule: LossRule, tcb: Readonly<Tcb>, { pipe, highRxt }: Readonly<typeof context>): boolean =>
  tcb.cwnd - pipe < nextBytes(rule, tcb, highRxt);

const logicOf = (rule: LossRule) =>
  senderLogic({
    context,
    guards: {
      sacksNewData: ({ ack }) => ack.sackedBytes > 0,
      acksNewData: ({ ack }) => ack.ackedBytes > 0,
      reachedDupThresh: ({ context, tcb }) => context.dupAcks >= tcb.dupThresh,
      firstIsLost: ({ tcb }) => rule.firstIsLost(tcb),
      coversRecoveryPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
      noRoomForNewData: ({ context, tcb }) =>
        context.dupAcks === 0 ||
        isFull(rule, tcb, context) ||
        newSegmentBytes(tcb) === 0 ||
        tcb.flightSize + newSegmentBytes(tcb) > tcb.cwnd + tcb.limitedTransmitCapBytes,
      pipeIsFull: ({ context, tcb }) => isFull(rule, tcb, context),
      hasLostHole: ({ context: { highRxt }, tcb }) =>
        seqBefore(nextHole(tcb, highRxt), rule.lostEdge(tcb, highRxt)),
      hasNewData: ({ tcb }) => newSegmentBytes(tcb) > 0,
      hasHole: ({ context, tcb }) => seqBefore(nextHole(tcb, context.highRxt), sackedEdge(tcb)),
      mayRescue: ({ context, tcb }) => seqAfter(tcb.sndUna, context.rescueRxt) && lastHole(tcb) !== null,
    },
    actions: {
      grow: ({ host }) => host.grow(),
      resetDupAcks({ context }) {
        context.dupAcks = 0;
      },
      countDuplicate({ context, ack }) {
        context.dupAcks = ack.ackedBytes > 0 ? 1 : context.dupAcks + 1;
      },
      resetHighRxt({ context, tcb }) {
        context.highRxt = tcb.sndUna;
      },
      setPipe({ context, tcb, host }) {
        const edge = rule.lostEdge(tcb, context.highRxt);
        if (tcb.lossRecovery !== 'none') host.markLost(seqMax(context.highRxt, tcb.sndUna), edge);
        context.pipe = pipeBytes(tcb, context.highRxt, edge);
        host.reportPipe(context.pipe);
      },
      reduce({ tcb, host }) {
        host.beginFastRecovery('selective');
        host.setCwnd(tcb.ssthresh);
      },
      resendFirst({ context, tcb, host }) {
        context.highRxt = segmentEndAt(tcb, tcb.sndUna);
        context.rescueRxt = context.highRxt;
        host.retransmit(tcb.sndUna);
      },
      setFirstPipe({ context, tcb, host }) {
        const edge = rule.lostEdge(tcb, context.highRxt);
        host.markLost(tcb.sndUna, seqMax(edge, context.highRxt));
        // The fast retransmission is counted as it leaves.
        context.pipe = pipeBytes(tcb, context.highRxt, edge) - seqDiff(context.highRxt, tcb.sndUna);
        host.reportPipe(context.pipe);
      },
      resendHole({ context, tcb, host }) {
        const seq = nextHole(tcb, context.highRxt);
        context.highRxt = segmentEndAt(tcb, seq);
        host.retransmit(seq);
      },
      sendNew({ context, tcb, host }) {
        // A window that follows rate samples can have shrunk since the ACK was counted.
        if (!isFull(rule, tcb, context)) host.sendNew();
      },
      rescue({ context, tcb, host }) {
        context.rescueRxt = tcb.recoveryPoint;
        host.retransmit(lastHole(tcb) ?? tcb.sndUna);
      },
      addToPipe({ context, tcb }) {
        context.pipe += tcb.lastSentLength;
      },
      endRecovery: ({ host }) => host.endFastRecovery(),
    },
  });

/** RFC 6675's loss recovery, under one rule of loss. */
export function scoreboardRecovery(rule: LossRule): AnyStateMachine {
  const lastResorts = [
    { guard: 'hasHole', actions: 'resendHole', meta: cite('rfc6675/4/next-seg-3') },
    { guard: 'mayRescue', actions: 'rescue', meta: cite('rfc6675/4/next-seg-4') },
  ] as const;
  return setup(logicOf(rule)).createMachine({
    id: rule.id,
    context,
    initial: 'open',
    states: {
      open: {
        description: 'No loss recovery is under way.',
        initial: 'waiting',
        states: {
          waiting: {},
          limitedTransmit: {
            description: 'Step 3: new data takes the place of what was SACKed.',
            on: {
              nextSegment: { actions: 'sendNew', meta: cite('rfc6675/5/3') },
              sent: { actions: 'addToPipe', meta: cite('rfc6675/5/3') },
            },
            always: { guard: 'noRoomForNewData', target: 'waiting', meta: cite('rfc6675/5/3') },
          },
        },
        on: {
          ack: [
            {
              guard: 'sacksNewData',
              actions: 'countDuplicate',
              target: 'duplicate',
              meta: cite('rfc6675/2/duplicate-ack', 'rfc6675/5/dupacks'),
            },
            {
              guard: 'acksNewData',
              actions: ['resetDupAcks', 'grow'],
              meta: cite('rfc6675/5/dupacks'),
            },
          ],
        },
      },
      duplicate: {
        description: 'Steps 1 and 2: is this a loss?',
        always: [
          {
            guard: 'reachedDupThresh',
            actions: ['reduce', 'resendFirst', 'setFirstPipe'],
            target: 'lossRecovery',
            meta: cite('rfc6675/5/1', 'rfc6675/5/4.1', 'rfc6675/5/4.2', 'rfc6675/5/4.3'),
          },
          {
            guard: 'firstIsLost',
            actions: ['reduce', 'resendFirst', 'setFirstPipe'],
            target: 'lossRecovery',
            meta: cite(...rule.startClauses),
          },
          {
            actions: ['grow', 'resetHighRxt', 'setPipe'],
            target: 'open.limitedTransmit',
            meta: cite('rfc6675/5/3'),
          },
        ],
      },
      lossRecovery: {
        description: 'cwnd is held against pipe, the estimate of what is in the network.',
        on: {
          ack: [
            {
              guard: 'coversRecoveryPoint',
              actions: ['resetDupAcks', 'endRecovery'],
              target: 'open',
              meta: cite('rfc6675/5/A'),
            },
            { actions: 'setPipe', meta: cite('rfc6675/5/B', rule.pipeClause) },
          ],
          nextSegment: [
            { guard: 'pipeIsFull', meta: cite('rfc6675/5/C') },
            { guard: 'hasLostHole', actions: 'resendHole', meta: cite('rfc6675/4/next-seg-1') },
            { guard: 'hasNewData', actions: 'sendNew', meta: cite('rfc6675/4/next-seg-2') },
            ...(rule.hasLastResorts ? lastResorts : []),
            { meta: cite('rfc6675/4/next-seg-5') },
          ],
          sent: { actions: 'addToPipe', meta: cite('rfc6675/5/C') },
          retransmitted: { actions: 'addToPipe', meta: cite('rfc6675/5/C') },
        },
      },
      afterTimeout: {
        description: 'Slow start fills in what is not SACKed, and no loss recovery may begin.',
        on: {
          ack: [
            {
              guard: 'coversRecoveryPoint',
              actions: 'grow',
              target: 'open',
              meta: cite('rfc6675/5.1/timeout'),
            },
            { guard: 'acksNewData', actions: 'grow', meta: cite('rfc6675/5.1/fill-in') },
          ],
        },
      },
    },
    on: {
      timeout: { actions: 'resetDupAcks', target: '.afterTimeout', meta: cite('rfc6675/5.1/timeout') },
      resume: {
        actions: 'resetDupAcks',
        target: '.open',
        meta: cite('rfc4015/3.1/8', 'eifel-draft/3/resume'),
      },
    },
  });
}
