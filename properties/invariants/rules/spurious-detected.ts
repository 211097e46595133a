import { addRange, covers, type Ranges } from '../../../spec/ranges.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import { hasOnly, type Ledger } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import { flightOf, type Sent, type Step } from '../ledger/step.js';
import { type Court, defineProperty } from '../property.js';
import { DETECTIONS, type Promised, type Watch } from './detection.js';

interface State {
  watch: Watch | null;
  /** All that was ever resent. A DSACK for anything else switches RFC 3708 off for good. */
  everResent: Ranges;
  isDsackOff: boolean;
  /** Nothing before this may be resent, since the timeout was found spurious, but what a queue held by then. */
  sparedEdge: number;
  queuedBytes: number;
}

function newWatch(state: State, sent: Sent, { ledger, laws }: Court): Watch {
  const hasOldHistory = (state.everResent.at(-1)?.[1] ?? 0) > ledger.una;
  const promised = laws.detection.filter((each): each is Promised => each in DETECTIONS);
  return {
    candidates: promised.filter((each) => each !== 'dsack' || !(state.isDsackOff || hasOldHistory)),
    resentEnd: sent.right,
    originalTsval: ledger.pieces[ledger.head]?.firstTsval,
    resentTsval: sent.event.tsval,
    advances: 0,
    resent: [],
    reported: [],
  };
}

const isPureSpike = ({ struck }: Readonly<Ledger>): boolean => struck.length === 1 && struck[0] === 'spike';

/** RFC 4015's response restores the flight. Any other gives back something, if anything was taken. */
function isRestored(detection: Promised, step: Readonly<Step>, { ledger, laws }: Court): boolean {
  const { cwnd, ssthresh, episode } = ledger;
  const { flight = 0, ssthresh: before = 0 } = episode?.timeout ?? {};
  if (laws.undo.includes('provisional') && laws.undo.includes('restore'))
    return detection !== 'dsack' || step.givesBack || before <= Math.max(cwnd, ssthresh);
  return cwnd >= flightOf(ledger, step) && (laws.ssthreshDrifts || ssthresh >= Math.min(before, flight));
}

function checkRestored(detection: Promised, state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const timeout = ledger.episode?.timeout;
  if (timeout == null || step.ack?.options?.ece) return;
  court.exercised();
  if (detection !== 'dsack') {
    state.sparedEdge = ledger.recoveryPoint;
    state.queuedBytes = ledger.paces ? ledger.earnedResendBytes + ledger.mss : 0;
  }
  if (!ledger.knows.window || step.signal !== null || isRestored(detection, step, court)) return;
  const message = `The timeout at ${wireSeq(ledger, timeout.una)} was needless, and this ACK shows it, but cwnd is left at ${ledger.cwnd} and ssthresh at ${formatSsthresh(ledger.ssthresh)}, with ${formatCount(flightOf(ledger, step), 'byte')} in flight.`;
  court.violation('not-restored', DETECTIONS[detection].clause, message);
}

function follow(state: State, watch: Watch, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const outlooks = watch.candidates.map((each) =>
    DETECTIONS[each].outlook(watch, step, ledger, step.before.hasSeenDsack),
  );
  const due = watch.candidates[outlooks.indexOf('due')];
  watch.candidates = watch.candidates.filter((_, index) => outlooks[index] === 'later');
  if (step.ackedBytes > 0) watch.advances++;
  if (due !== undefined && isPureSpike(ledger)) checkRestored(due, state, step, court);
  // An undo ahead of the proof that a detector is about to get must end the going back all the same.
  else if (step.isUndo && watch.candidates.some((each) => each !== 'dsack') && step.dsack === null)
    Object.assign(state, {
      sparedEdge: ledger.recoveryPoint,
      queuedBytes: ledger.paces ? ledger.earnedResendBytes + ledger.mss : 0,
    });
  if (due !== undefined || step.isUndo || watch.candidates.length === 0) state.watch = null;
}

function checkSpared(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  if (step.tailProbe !== null || !isPureSpike(ledger)) return;
  for (const { kind, left, right } of step.sends) {
    if (kind !== 'retransmission' || left >= state.sparedEdge) continue;
    state.queuedBytes -= right - left;
    if (state.queuedBytes >= 0) continue;
    const message = `The segment at ${wireSeq(ledger, left)} was resent, though the ACKs had shown that the timeout was needless.`;
    const isByTime = laws.evidence.includes('time') && ledger.phase === 'fast';
    court.violation(isByTime ? 'overtaken' : 'go-back-n', 'rfc4015/3.1/8', message);
  }
}

export const spuriousDetected = defineProperty<State>({
  id: 'spurious-detected',
  says: 'After a pure delay spike, its preconditions met, a detector does fire, the window comes back, and (but for DSACK) no go-back-N follows.',
  level: 'must',
  clauses: [
    ...Object.values(DETECTIONS).map(({ clause }) => clause),
    'rfc4015/3.1/8',
    'rfc4015/3.1/9',
    'rfc5682/4/no-go-back',
  ],
  needs: ['fates', 'writes'],
  applies: (laws) => laws.detection.some((each) => each in DETECTIONS) && laws.undo.includes('revalidate'),
  start: () => ({ watch: null, everResent: [], isDsackOff: false, sparedEdge: 0, queuedBytes: 0 }),
  step(state, step, court) {
    const { ledger, laws, latitude } = court;
    const { signal, signalSend, before } = step;
    if (laws.detection.length === 0 || !hasOnly(ledger, 'spike', 'ack-loss')) {
      state.watch = null;
      state.sparedEdge = 0;
      return;
    }
    if (signal === 'fast' || (signal === 'timeout' && before.phase === 'open')) {
      // How someone else's detector fares after earlier trouble, or after a probe, its source leaves open.
      const isFirst = !latitude.isForeign || (state.everResent.length === 0 && before.tailProbe === null);
      const isWatched =
        signal === 'timeout' && laws.undo.includes('revalidate') && isFirst && step.ack === null;
      state.watch = isWatched && signalSend !== null ? newWatch(state, signalSend, court) : null;
    }
    if (signal === 'timeout' || (signal === 'fast' && ledger.mostDupAcks > 0)) state.sparedEdge = 0;
    if (step.dsack !== null && !covers(state.everResent, ...step.dsack)) {
      state.isDsackOff = true;
      if (state.watch !== null)
        state.watch.candidates = state.watch.candidates.filter((each) => each !== 'dsack');
    }
    if (state.watch !== null) follow(state, state.watch, step, court);
    if (state.sparedEdge > ledger.una) checkSpared(state, step, court);
    else Object.assign(state, { sparedEdge: 0, queuedBytes: 0 });
    for (const { kind, left, right } of step.sends)
      if (kind === 'retransmission') addRange(state.everResent, left, right);
  },
  end({ watch }, complete, court) {
    const { ledger } = court;
    const isHalfReported = watch?.candidates.includes('dsack') && watch.reported.length > 0;
    const isReduced = ledger.ssthresh < (ledger.episode?.timeout?.ssthresh ?? 0);
    if (!complete || !isHalfReported || !ledger.struck.includes('spike') || !isReduced) return;
    const message =
      'Every retransmission after the timeout was needless, but not every DSACK arrived, so the window was never restored.';
    court.violation('lost-report', 'rfc3708/3/B.2', message);
  },
});
