import { addRange, covers, type Ranges } from '../../../spec/ranges.js';
import { seqBefore } from '../../../spec/sequence.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import type { Episode } from '../ledger/account.js';
import { hasOnly, type Ledger } from '../ledger/ledger.js';
import { segmentName, wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { DETECTIONS, type Promised, type Watch } from './detection.js';

interface State {
  watch: Watch | null;
  /** All that was ever resent. A DSACK for anything else switches RFC 3708 off for good. */
  everResent: Ranges;
  isDsackOff: boolean;
  /** The same, where step A.1 cannot have stopped the algorithm first. */
  hasSeenCopy: boolean;
  /** Nothing before this may be resent, since the timeout was found spurious, but what a queue held by then. */
  sparedEdge: number;
  queuedBytes: number;
}

/** What the sender's detectors promise of the recovery that this step begins. */
function promisesOf(
  { everResent, isDsackOff }: State,
  step: Readonly<Step>,
  { ledger, laws, latitude, transport }: PropertyContext,
): Promised[] {
  const { signal, signalSend, before } = step;
  const isAnswered =
    signal === 'timeout' || transport.joinsSignals
      ? laws.undo.includes('revalidate')
      : laws.undo.includes('restore');
  // How someone else's detector fares after a fast retransmit, a probe or earlier trouble, its source leaves open.
  const isPlain =
    signal === 'timeout' && step.ack === null && everResent.length === 0 && before.tailProbe === null;
  // The reduction for a mark must stand.
  if (step.isEcho || ledger.una <= ledger.ecePoint) return [];
  // An undo in this very step hides the window that the new reduction starts from.
  if (step.isUndo) return [];
  if (!isAnswered || signalSend === null || (latitude.isForeign && !isPlain)) return [];
  const isOldest = signalSend.left <= ledger.una && (signal === 'timeout' || signalSend.earlierCopies === 1);
  return laws.detection.filter((each): each is Promised => {
    if (each === 'dsack')
      return !isDsackOff && (everResent.at(-1)?.[1] ?? 0) <= ledger.una && signalSend.right <= before.max;
    // The draft for TCP has the sender stop trusting its flag, which that machine's own property follows.
    if (each === 'flag') return isOldest && transport.joinsSignals;
    if (each === 'echo' || each === 'original-echo') return isOldest;
    // rfc5682/2.1/1: Reno can leave a recovery before `recover` is acknowledged.
    const isBarred = each !== 'border' && ledger.una < before.recoveryPoint;
    return each !== 'any-echo' && signal === 'timeout' && !isBarred;
  });
}

function newWatch(state: State, step: Readonly<Step>, context: PropertyContext): Watch | null {
  const candidates = promisesOf(state, step, context);
  if (candidates.length === 0) return null;
  const { latest } = context.ledger.episode as Episode;
  const resentEnd = (step.signalSend as Sent).right;
  const hasTwice = step.sends.some(({ earlierCopies }) => earlierCopies > 1);
  return {
    candidates: candidates.filter((each) => each !== 'dsack' || !hasTwice),
    kind: latest.kind,
    signal: latest,
    resentEnd,
    advances: 0,
    timeouts: 0,
    resent: [],
    reported: [],
  };
}

const isPureSpike = ({ struck }: Readonly<Ledger>): boolean => struck.length === 1 && struck[0] === 'spike';

/** Whether the window is back as far as the response's source says. Someone else's may be more careful. */
function isRestored(
  detection: Promised,
  watch: Watch,
  step: Readonly<Step>,
  context: PropertyContext,
): boolean {
  const { ledger, laws, latitude, transport } = context;
  const { cwnd, ssthresh } = ledger;
  const { signal } = watch;
  // A model takes back its own bounds, and sets the window by them (bbr/5.5.11.2/undo).
  if (laws.modelDecrease !== null) return step.isUndo;
  if (laws.undo.includes('provisional') && laws.undo.includes('restore'))
    return detection !== 'dsack' || step.givesBack || signal.ssthresh <= Math.max(cwnd, ssthresh);
  // eifel-draft/3: all of it after one retransmission, half after two, and nothing after more.
  if (watch.kind === 'fast' && !transport.joinsSignals)
    return Math.max(cwnd, ssthresh) >= Math.floor(signal.cwnd * ([1, 0.5][watch.timeouts] ?? 0));
  // rfc4015/3.1/9
  const pipePrev = (latitude.isForeign ? Math.min : Math.max)(signal.ssthresh, signal.flight);
  return cwnd >= transport.flightOf(ledger, step) && (laws.ssthreshDrifts || ssthresh >= pipePrev);
}

function spare(state: State, { ledger }: PropertyContext): void {
  state.sparedEdge = ledger.recoveryPoint;
  state.queuedBytes = ledger.paces ? ledger.earnedResendBytes + ledger.mss : 0;
}

function checkRestored(
  detection: Promised,
  state: State,
  watch: Watch,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, latitude } = context;
  if (step.ack?.options?.ece) return;
  context.exercised();
  if (detection !== 'dsack' && watch.kind === 'timeout') spare(state, context);
  if (step.signal !== null) return;
  const needless = `The ${watch.kind === 'fast' ? 'fast retransmit' : 'timeout'} at ${wireSeq(ledger, watch.signal.una)} was needless, and this ACK shows it`;
  // eifel-draft/3/twice and 3/more
  const mostBytes = Math.max(
    watch.timeouts === 1 ? watch.signal.cwnd / 2 : step.before.ssthresh,
    2 * ledger.mss,
  );
  if (
    watch.kind === 'fast' &&
    watch.timeouts > 0 &&
    !context.transport.joinsSignals &&
    ledger.ssthresh > Math.max(mostBytes, step.before.ssthresh) &&
    !context.laws.ssthreshDrifts
  ) {
    const message = `${needless}, but it was resent ${watch.timeouts === 1 ? 'twice' : 'more than twice'}, so ssthresh may come back to ${Math.floor(mostBytes)}, and not to ${formatSsthresh(ledger.ssthresh)}.`;
    context.violation(
      'over-restored',
      watch.timeouts === 1 ? 'eifel-draft/3/twice' : 'eifel-draft/3/more',
      message,
    );
  } else if (ledger.knows.window && !isRestored(detection, watch, step, context)) {
    const message = `${needless}, but cwnd is left at ${ledger.cwnd} and ssthresh at ${formatSsthresh(ledger.ssthresh)}, with ${formatCount(context.transport.flightOf(ledger, step), 'byte')} in flight.`;
    context.violation('not-restored', DETECTIONS[detection].clause, message);
  } else if (detection !== 'dsack' && !latitude.isForeign && ledger.phase !== 'open')
    context.violation('go-back-n', 'rfc4015/3.1/8', `${needless}, but the recovery goes on.`);
}

/** Timestamps that are half of their circle apart cannot be compared. */
function hasClockWrapped({ signal: { originalTsval } }: Watch, { sends }: Readonly<Step>): boolean {
  const tsval = sends[0]?.event.tsval;
  return tsval !== undefined && originalTsval !== undefined && seqBefore(tsval, originalTsval);
}

function follow(state: State, watch: Watch, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, latitude, transport } = context;
  const outlooks = watch.candidates.map((each) => DETECTIONS[each].outlook(watch, step, context));
  const due = watch.candidates[outlooks.indexOf('due')];
  watch.candidates = watch.candidates.filter((_, index) => outlooks[index] === 'later');
  if (step.ackedBytes > 0) watch.advances++;
  // Someone else's sender may well distrust ACKs that the network has meddled with.
  if (due !== undefined && (!latitude.isForeign || isPureSpike(ledger)))
    checkRestored(due, state, watch, step, context);
  // An undo ahead of the proof that a detector is about to get must end the going back all the same.
  else if (
    step.isUndo &&
    watch.kind === 'timeout' &&
    watch.candidates.some((each) => each !== 'dsack') &&
    step.dsack === null
  )
    spare(state, context);
  if (step.signal === 'timeout') watch.timeouts = Math.min(2, watch.timeouts + 1);
  // A response looks back on one kind of signal alone.
  if (!transport.joinsSignals && step.signal !== null && step.signal !== watch.kind)
    watch.candidates = watch.candidates.filter((each) => each !== 'dsack');
  const isReplaced = step.signal === 'fast' && !transport.joinsSignals;
  // rfc4015/3.1/9-ece: a verdict that comes with ECN-Echo spends the response.
  if (
    due !== undefined ||
    step.isUndo ||
    step.ack?.options?.ece ||
    isReplaced ||
    watch.candidates.length === 0
  )
    state.watch = null;
}

function checkSpared(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  if (step.tailProbe !== null) return;
  for (const { kind, left, right } of step.sends) {
    if (kind !== 'retransmission' || left >= state.sparedEdge) continue;
    state.queuedBytes -= right - left;
    if (state.queuedBytes >= 0) continue;
    const message = `${segmentName(ledger, left)} was resent, though the ACKs had shown that the timeout was needless.`;
    const isByTime = laws.evidence.includes('time') && ledger.phase === 'fast';
    context.violation(isByTime ? 'overtaken' : 'go-back-n', 'rfc4015/3.1/8', message);
  }
}

export const spuriousDetected = defineProperty<State>({
  id: 'spurious-detected',
  says: 'Once its preconditions are met, a detector does fire, the window comes back, and (but for DSACK) no go-back-N follows.',
  level: 'must',
  clauses: [
    ...Object.values(DETECTIONS).map(({ clause }) => clause),
    'rfc3708/3/A.4',
    'rfc4015/3.1/8',
    'rfc4015/3.1/9',
    'rfc5682/4/no-go-back',
  ],
  needs: ['fates', 'writes'],
  applies: (laws) => laws.detection.some((each) => each in DETECTIONS) && laws.undo.includes('revalidate'),
  start: () => ({
    watch: null,
    everResent: [],
    isDsackOff: false,
    hasSeenCopy: false,
    sparedEdge: 0,
    queuedBytes: 0,
  }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { signal } = step;
    if (laws.detection.length === 0) return;
    if (
      signal === 'timeout' ||
      (signal === 'fast' && (ledger.mostDupAcks > 0 || context.transport.joinsSignals))
    )
      state.sparedEdge = 0;
    if (step.dsacks.some((dsack) => !covers(state.everResent, ...dsack))) {
      state.isDsackOff = true;
      state.hasSeenCopy ||= step.dsacks.every(([left]) => left !== step.before.una);
      if (state.watch !== null)
        state.watch.candidates = state.watch.candidates.filter((each) => each !== 'dsack');
    }
    // Someone else's sender may have a better defence against copies, and is judged by its false undos.
    if (
      state.hasSeenCopy &&
      step.givesBack &&
      !context.latitude.isForeign &&
      laws.detection.join() === 'dsack'
    ) {
      const message =
        'The network has been seen to duplicate packets, so reports prove nothing, yet they undid a reduction.';
      context.violation('despite-copies', 'rfc3708/3/A.4', message);
    }
    if (state.watch !== null) follow(state, state.watch, step, context);
    if (step.beginsEpisode) state.watch = newWatch(state, step, context);
    if (state.watch !== null && hasClockWrapped(state.watch, step)) state.watch = null;
    if (state.sparedEdge > ledger.una && isPureSpike(ledger)) checkSpared(state, step, context);
    else {
      state.sparedEdge = 0;
      state.queuedBytes = 0;
    }
    for (const { earlierCopies, left, right } of step.sends) {
      if (earlierCopies === 0) continue;
      addRange(state.everResent, left, right);
      if (state.watch !== null) addRange(state.watch.resent, left, right);
    }
  },
  end({ watch }, complete, context) {
    const { ledger } = context;
    const isHalfReported = watch?.candidates.includes('dsack') && watch.reported.length > 0;
    const isReduced = ledger.ssthresh < (ledger.episode?.timeout?.ssthresh ?? 0);
    const isSpike =
      watch?.kind === 'timeout' && ledger.struck.includes('spike') && hasOnly(ledger, 'spike', 'ack-loss');
    if (!complete || !isHalfReported || !isSpike || !isReduced) return;
    const message =
      'Every retransmission after the timeout was needless, but not every DSACK arrived, so the window was never restored.';
    context.violation('lost-report', 'rfc3708/3/B.2', message);
  },
});
