import { covers } from '../../../spec/ranges.js';
import { seqAfter, seqMax } from '../../../spec/sequence.js';
import { borderTs, DLI_THRESH, hasFreshEcho, sacksAny } from '../../../spec/ts2.js';
import { formatCount } from '../../../spec/units.js';
import { mayWait } from '../latitude.js';
import { unsackedBytes, waitingBytes } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { joinsRecovery } from '../readings/stated.js';

// The conceptual algorithms of ts2/8.1 and 9.1, which the machines' space-saving forms are held against.

/** Octets that were last sent together. */
interface Octets {
  readonly left: number;
  readonly right: number;
  readonly sentTs: number;
  laterEchoes: number;
}

interface History {
  octets: Octets[];
}

function countEcho(history: History, { ack, ackedBytes }: Readonly<Step>, { una }: Readonly<Ledger>): void {
  if (ackedBytes > 0) history.octets = history.octets.filter(({ right }) => right > una);
  if (ack === null || !hasFreshEcho(ack)) return;
  for (const each of history.octets) if (seqAfter(ack.tsecr ?? 0, each.sentTs)) each.laterEchoes++;
}

/** Notes a send, and returns what was known of its octets before. */
function takeSend(history: History, { left, right, kind, event }: Sent): Octets | undefined {
  if (kind !== 'new' && kind !== 'retransmission') return undefined;
  const at = kind === 'new' ? -1 : history.octets.findIndex((each) => each.right > left);
  const octets = { left, right, sentTs: event.tsval ?? 0, laterEchoes: 0 };
  return history.octets.splice(at < 0 ? history.octets.length : at, 1, octets)[0];
}

export const lossHasEchoes = defineProperty<History>({
  id: 'loss-has-echoes',
  says: 'Short of a timeout, data is resent only after three fresh echoes that are later than its last transmission.',
  level: 'must',
  clauses: ['ts2/8.1/count', 'ts2/8.2/forms'],
  needs: ['timers'],
  isModelOnly: true,
  start: () => ({ octets: [] }),
  step(history, step, context) {
    const { ledger } = context;
    countEcho(history, step, ledger);
    for (const sent of step.sends) {
      const earlier = takeSend(history, sent);
      if (earlier === undefined || sent.isGoBack || step.kind === 'timer') continue;
      context.exercised();
      if (earlier.laterEchoes >= DLI_THRESH) continue;
      const message = `The segment at ${wireSeq(ledger, sent.left)} was resent after ${earlier.laterEchoes} later echoes, of ${DLI_THRESH} needed.`;
      context.violation('too-soon', 'ts2/8.1/count', message);
    }
  },
});

/** rfc6675/5/C: but for the retransmission that answers a reduction, a segment needs a whole one's room. */
function checkRoom(history: History, sent: Sent, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  if (ledger.phase !== 'fast' || sent === step.signalSend || sent === step.tailProbe) return;
  let pipeBytes = 0;
  for (const { left, right, laterEchoes } of history.octets)
    if (laterEchoes < DLI_THRESH) pipeBytes += unsackedBytes(ledger, Math.max(left, ledger.una), right);
  if (ledger.cwnd - pipeBytes >= ledger.mss) return;
  const message = `The segment at ${wireSeq(ledger, sent.left)} was sent with ${formatCount(pipeBytes, 'byte')} in the network, and a cwnd of ${ledger.cwnd}.`;
  context.violation('no-room', 'rfc6675/5/C', message, sent);
}

export const echoesFindLoss = defineProperty<History>({
  id: 'echoes-find-loss',
  says: 'Data with three later echoes starts a recovery, and is resent before any new data. Room in cwnd is used, and no more.',
  level: 'must',
  clauses: ['ts2/8.1/count'],
  needs: ['timers'],
  isModelOnly: true,
  start: () => ({ octets: [] }),
  step(history, step, context) {
    const { ledger } = context;
    countEcho(history, step, ledger);
    // A recovery that is called off with nothing given back looks as if it went on.
    const mayBeOver =
      context.laws.undo.includes('provisional') && ledger.una > (ledger.episode?.fast?.una ?? ledger.una);
    for (const sent of step.sends) {
      if (!mayBeOver) checkRoom(history, sent, step, context);
      takeSend(history, sent);
    }
    const pipeBytes = unsackedBytes(ledger, ledger.una, ledger.max);
    if (
      ledger.phase === 'fast' &&
      !mayBeOver &&
      !mayWait(ledger, context.laws) &&
      ledger.cwnd - pipeBytes >= ledger.mss &&
      waitingBytes(ledger, ledger.max) >= Math.max(1, Math.min(ledger.mss, ledger.written - ledger.max))
    )
      context.violation(
        'idle',
        'rfc6675/5/C',
        `cwnd has room for ${formatCount(ledger.cwnd - pipeBytes, 'byte')}, and new data waits.`,
      );
    const isAsked = ledger.phase === 'open' || (ledger.phase === 'fast' && ledger.max > step.before.max);
    if (step.ack === null || ledger.struck.includes('renege')) return;
    if (step.signal === 'fast') context.exercised();
    if (!isAsked || step.isUndo) return;
    const freshTs = hasFreshEcho(step.ack) ? step.ack.tsecr : undefined;
    // An undo withdraws the inferences so far. Where there can be one, only the third echo itself calls for an answer.
    const isDue = ({ laterEchoes, sentTs }: Octets): boolean =>
      context.laws.undo.length === 0
        ? laterEchoes >= DLI_THRESH
        : laterEchoes === DLI_THRESH && seqAfter(freshTs ?? sentTs, sentTs);
    const lost = history.octets.find(
      (each) => isDue(each) && !covers(ledger.sacked, Math.max(each.left, ledger.una), each.right),
    );
    if (lost === undefined) return;
    context.violation(
      'unanswered',
      'ts2/8.1/count',
      `The segment at ${wireSeq(ledger, lost.left)} has had its echoes, and was not resent.`,
    );
  },
});

/** The first loss of a recovery, until it is decided. */
interface Inference {
  readonly left: number;
  readonly right: number;
  readonly borderTs: number;
}

interface Inferences extends History {
  open: Inference | null;
}

/** Moves on by a step. Returns the inference that its ACK decides to be spurious. */
function decide(state: Inferences, step: Readonly<Step>, ledger: Readonly<Ledger>): Inference | null {
  countEcho(state, step, ledger);
  if (state.open !== null && step.ack !== null && seqAfter(step.ack.tsecr ?? 0, state.open.borderTs))
    state.open = null;
  const { open } = state;
  const isReported =
    open !== null &&
    (open.left < ledger.una ||
      (step.ack !== null && sacksAny(step.ack, wireSeq(ledger, open.left), wireSeq(ledger, open.right))));
  if (isReported) state.open = null;
  for (const sent of step.sends) {
    const earlier = takeSend(state, sent);
    if (sent !== step.signalSend || earlier === undefined || !sent.event.options?.otsOk) continue;
    const border = borderTs(earlier.sentTs, sent.event.tsval ?? 0);
    state.open ??= { left: sent.left, right: sent.right, borderTs: border };
  }
  return isReported ? open : null;
}

export const undoBeforeBorder = defineProperty<Inferences>({
  id: 'undo-before-border',
  says: 'A recovery is undone only if its first loss is reported before any echo from past the midpoint between that data and its probe.',
  level: 'must',
  clauses: ['ts2/9.1/genuine', 'ts2/9.2/forms'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ octets: [], open: null }),
  step(state, step, context) {
    const spurious = decide(state, step, context.ledger);
    if (step.signal !== null) context.exercised();
    // Beside another detector, an undo may be that one's.
    const isUndo = step.isUndo && !joinsRecovery(step, context.laws);
    if (isUndo && spurious === null && context.laws.detection.every((each) => each === 'border'))
      context.violation(
        'past-border',
        'ts2/9.1/genuine',
        'The conceptual algorithm does not find this loss spurious, yet it was undone.',
      );
  },
});

interface UnaState {
  /** The latest of the stamps that SND.UNA was sent with, and of the echoes that advanced it. */
  targetTs: number | null;
  /** Null while no inference waits for its verdict. */
  borderTs: number | null;
}

function checkUnaVerdict(isSpurious: boolean, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  if (isSpurious) context.exercised();
  if (isSpurious && step.signal === null && step.sends.some(({ kind }) => kind === 'retransmission'))
    context.violation(
      'not-resumed',
      'ts2/9.1/spurious',
      'SND.UNA advanced before the border, yet the sender goes on resending.',
    );
  if (!isSpurious && step.isUndo && laws.detection.length === 0) {
    const message = `The ACK of ${wireSeq(ledger, ledger.una)} is no advance before the border, yet it brought an undo.`;
    context.violation('past-border', 'ts2/9.1/genuine', message);
  }
}

export const undoByUnaBorder = defineProperty<UnaState>({
  id: 'undo-by-una-border',
  says: 'A recovery is called off just when SND.UNA advances before any echo past the border, whose target is the last stamp known there.',
  level: 'must',
  clauses: ['ts2/9.2/forms'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ targetTs: null, borderTs: null }),
  step(state, step, context) {
    const { ledger } = context;
    const tsecr = step.ack?.tsecr;
    if (tsecr !== undefined) {
      if (state.borderTs !== null && seqAfter(tsecr, state.borderTs)) state.borderTs = null;
      checkUnaVerdict(state.borderTs !== null && step.ackedBytes > 0, step, context);
      if (step.ackedBytes > 0)
        Object.assign(state, { targetTs: seqMax(state.targetTs ?? tsecr, tsecr), borderTs: null });
    }
    for (const sent of step.sends) {
      const { tsval = 0, options } = sent.event;
      if (!options?.otsOk || sent.kind === 'probe' || sent.left > ledger.una) continue;
      const startsRecovery =
        step.signal === 'fast' || (step.signal === 'timeout' && step.before.phase === 'open');
      if (sent === step.signalSend && state.targetTs !== null && startsRecovery)
        state.borderTs ??= borderTs(state.targetTs, tsval);
      state.targetTs = tsval;
    }
  },
});
