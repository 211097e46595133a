import type { Detection } from '../../spec/laws.js';
import { addRange, covers, type Ranges } from '../../spec/ranges.js';
import { formatSsthresh } from '../../spec/units.js';
import { DETECTIONS, type Watch } from './detection.js';
import type { Ledger, Sent, Step } from './ledger/ledger.js';
import { pieceIndex, wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

interface State {
  watch: Watch | null;
  hasSeenDsack: boolean;
  /** All that was ever resent. A DSACK for anything else switches RFC 3708 off for good. */
  everResent: Ranges;
  isDsackOff: boolean;
  /** Nothing before this may be resent, since the timeout was found spurious. */
  sparedEdge: number;
}

function newWatch(state: State, sent: Sent, { ledger, laws }: Court): Watch {
  const hasOldHistory = (state.everResent.at(-1)?.[1] ?? 0) > ledger.una;
  return {
    candidates: laws.detection.filter((each) => each !== 'dsack' || !(state.isDsackOff || hasOldHistory)),
    resentEnd: sent.right,
    originalTsval: ledger.pieces[pieceIndex(ledger, ledger.una)]?.firstTsval,
    resentTsval: sent.event.tsval,
    advances: 0,
    resent: [],
    reported: [],
  };
}

const isPureSpike = ({ struck }: Readonly<Ledger>): boolean => struck.length === 1 && struck[0] === 'spike';

function checkRestored(detection: Detection, state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const timeout = ledger.episode?.timeout;
  if (timeout == null || step.ack?.options?.ece) return;
  court.exercised();
  const flight = step.before.max - ledger.una;
  const ssthresh = court.laws.ssthreshDrifts ? 0 : Math.min(timeout.ssthresh, timeout.flight);
  if (detection !== 'dsack') state.sparedEdge = ledger.recoveryPoint;
  if (ledger.cwnd >= flight && ledger.ssthresh >= ssthresh) return;
  const message =
    `The timeout at ${wireSeq(ledger, timeout.una)} was needless, and this ACK shows it. cwnd should be back at ${flight} ` +
    `and ssthresh at ${formatSsthresh(ssthresh)}, or more, but they are ${ledger.cwnd} and ${formatSsthresh(ledger.ssthresh)}.`;
  court.violation('not-restored', DETECTIONS[detection].clause, message);
}

function follow(state: State, watch: Watch, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const outlooks = watch.candidates.map((each) =>
    DETECTIONS[each].outlook(watch, step, ledger, state.hasSeenDsack),
  );
  const due = watch.candidates[outlooks.indexOf('due')];
  watch.candidates = watch.candidates.filter((_, index) => outlooks[index] === 'later');
  if (step.ackedBytes > 0) watch.advances++;
  if (due !== undefined && isPureSpike(ledger)) checkRestored(due, state, step, court);
  if (due !== undefined || step.isUndo || watch.candidates.length === 0) state.watch = null;
}

function checkSpared(state: State, step: Readonly<Step>, court: Court): void {
  if (step.tailProbe !== null) return;
  const resent = step.sends.find(({ kind, left }) => kind === 'retransmission' && left < state.sparedEdge);
  if (resent === undefined || !isPureSpike(court.ledger)) return;
  const message = `The timeout was needless, yet the segment at ${wireSeq(court.ledger, resent.left)} was resent after it.`;
  const isByTime = court.laws.evidence.includes('time') && court.ledger.phase === 'fast';
  court.violation(isByTime ? 'overtaken' : 'go-back-n', 'rfc4015/3.1/8', message);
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
  needs: ['window', 'fates', 'writes'],
  applies: (laws) => laws.detection.length > 0 && laws.undo.includes('revalidate'),
  start: () => ({ watch: null, hasSeenDsack: false, everResent: [], isDsackOff: false, sparedEdge: 0 }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (
      laws.detection.length === 0 ||
      ledger.struck.some((fault) => fault !== 'spike' && fault !== 'ack-loss')
    ) {
      state.watch = null;
      return;
    }
    const startsEpisode =
      step.signal === 'fast' || (step.signal === 'timeout' && step.before.phase === 'open');
    if (startsEpisode) {
      const isWatched = step.signal === 'timeout' && laws.undo.includes('revalidate');
      state.watch = isWatched ? newWatch(state, step.signalSend as Sent, court) : null;
    }
    if (step.signal === 'timeout' || (step.signal === 'fast' && ledger.dupAcks > 0)) state.sparedEdge = 0;
    if (step.dsack !== null && !covers(state.everResent, ...step.dsack)) {
      state.isDsackOff = true;
      if (state.watch !== null)
        state.watch.candidates = state.watch.candidates.filter((each) => each !== 'dsack');
    }
    if (state.watch !== null) follow(state, state.watch, step, court);
    if (state.sparedEdge > ledger.una) checkSpared(state, step, court);
    state.hasSeenDsack ||= step.dsack !== null;
    for (const { kind, left, right } of step.sends)
      if (kind === 'retransmission') addRange(state.everResent, left, right);
  },
  end({ watch }, complete, court) {
    const { ledger } = court;
    const isHalfReported = watch?.candidates.includes('dsack') && watch.reported.length > 0;
    if (
      !complete ||
      !isHalfReported ||
      !ledger.struck.includes('spike') ||
      ledger.ssthresh >= (ledger.episode?.timeout?.ssthresh ?? 0)
    )
      return;
    const message =
      'Every retransmission after the timeout was needless, but not every DSACK arrived, so the window was never restored.';
    court.violation('lost-report', 'rfc3708/3/B.2', message);
  },
});
