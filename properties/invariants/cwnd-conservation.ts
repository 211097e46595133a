import { bytesThat, formatCount } from '../../spec/units.js';
import { pipeBytes } from './ledger/evidence.js';
import type { Sent, Step } from './ledger/ledger.js';
import { answersReport, countedDuplicates, isGoodNews } from './ledger/notices.js';
import { wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

interface State {
  /** The most that cwnd may be in this fast recovery. */
  ceiling: number;
  /** Packets that have left the network, and that no ACK has stood for yet. */
  unheard: number;
  lastWindow: number;
}

function moveCeiling(state: State, step: Readonly<Step>, { ledger, laws }: Court): void {
  const { mss } = ledger;
  if (laws.reducesGradually) {
    // What is in the network can exceed the old cwnd, after limited transmit or an earlier reduction.
    if (step.signal === 'fast')
      state.ceiling = Math.max(step.before.cwnd, step.before.max - ledger.una) + mss;
    state.ceiling = Math.max(state.ceiling, ledger.ssthresh);
    // This undo leaves the recovery running (linux-2-4/4.2/undo-recovery).
    if (step.isUndo && laws.undo.includes('double'))
      state.ceiling = Math.max(state.ceiling, Math.min(ledger.cwnd, 2 * step.before.ssthresh));
  } else if (laws.accounting === 'pipe') state.ceiling = ledger.ssthresh;
  else if (step.signal === 'fast' || step.before.phase === 'timeout')
    state.ceiling = ledger.ssthresh + Math.max(ledger.dupAcks, laws.dupThresh) * mss;
  else if (step.isDuplicate) state.ceiling += mss;
  else state.ceiling = Math.max(state.ceiling - step.ackedBytes + (step.ackedBytes >= mss ? mss : 0), mss);
}

function checkInflation(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { cwnd, ssthresh } = ledger;
  // This undo leaves the recovery running, and may show in nothing but ssthresh being no lower than before.
  if (laws.undo.includes('double') && ssthresh >= (ledger.episode?.fast?.ssthresh ?? 0)) return;
  if (ledger.phase === 'fast') {
    moveCeiling(state, step, court);
    if (cwnd <= state.ceiling) return;
    const clause =
      laws.accounting === 'pipe'
        ? 'rfc6675/5/4.2'
        : step.ackedBytes > 0
          ? 'rfc6582/3.2/3-partial'
          : 'rfc5681/3.2/4';
    court.violation(
      'over-inflated',
      clause,
      `In this fast recovery cwnd may be ${state.ceiling} by now, but it is ${cwnd}.`,
    );
  } else if (step.before.phase === 'fast' && ledger.phase === 'open' && !step.isUndo && cwnd > ssthresh) {
    const wasCalledOff =
      laws.undo.length > 0 && laws.accounting === 'pipe' && cwnd <= step.before.cwnd + ledger.mss;
    if (wasCalledOff) return;
    court.violation(
      'not-deflated',
      'rfc5681/4.3/after-repair',
      `Fast recovery is over, but cwnd is ${cwnd}, above ssthresh ${ssthresh}.`,
    );
  }
}

/** Bytes that this step may send beyond cwnd, and the clause that says so. */
function allowanceOf(step: Readonly<Step>, sent: Sent, newBefore: number, { ledger, laws }: Court): number {
  if (sent.kind !== 'new') return 0;
  if (ledger.phase === 'timeout' && step.ackedBytes > 0) {
    return step.before.newSegments + newBefore < laws.timeoutProbeSegments ? Number.POSITIVE_INFINITY : 0;
  }
  // Reno's fast recovery can end one for a timeout, while the sender is still going back.
  const isFree = ledger.phase === 'open' || (ledger.phase === 'timeout' && !laws.recoversWholeFlight);
  const isLimited = isFree && step.isDuplicate && newBefore === 0;
  const isNews = !ledger.sack || step.sackedBytes > 0 || isGoodNews(step, laws);
  if (!isLimited || !isNews || countedDuplicates(ledger, laws) > laws.limitedTransmitSegments) return 0;
  return laws.limitedTransmitSegments * ledger.mss;
}

function checkSends(step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { cwnd, una } = ledger;
  let newBefore = 0;
  for (const sent of step.sends) {
    if (sent.kind === 'probe' || sent.kind === 'stale' || sent === step.signalSend) continue;
    if (sent === step.tailProbe || answersReport(sent, step, laws)) continue;
    const allowed = cwnd + allowanceOf(step, sent, newBefore, court);
    if (sent.kind === 'new') newBefore++;
    const isByPipe = laws.accounting === 'pipe' && (ledger.phase === 'fast' || sent.right - una > allowed);
    if (isByPipe) {
      const pipe = pipeBytes(ledger, laws, step.timeUs);
      if (pipe > cwnd)
        court.violation(
          'over-pipe',
          'rfc6675/5/C',
          `With this send ${bytesThat('are', pipe)} in the network, though cwnd is ${cwnd}.`,
        );
    } else if (sent.right - una > allowed && (sent.kind === 'new' || sent.left > una)) {
      const message = `The segment at ${wireSeq(ledger, sent.left)} ends ${formatCount(sent.right - una, 'byte')} past the last ACK, where ${allowed} are allowed.`;
      court.violation('over-cwnd', allowed > cwnd ? 'rfc3042/2/two-segments' : 'rfc5681/2/window', message);
    }
  }
}

function checkEarned(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  state.unheard += step.arrivals;
  // A window update, or the peer's own data, can bring news though no packet caused it.
  const isPlain = step.ack?.length === 0 && step.ack.window <= state.lastWindow;
  state.lastWindow = ledger.lastWindow;
  if (!step.isDuplicate && !(step.ackedBytes > 0 && isPlain)) return;
  if (state.unheard > 0) state.unheard--;
  else if (
    step.isDuplicate &&
    !step.isUndo &&
    step.signal === null &&
    step.before.phase === 'fast' &&
    ledger.cwnd > step.before.cwnd &&
    ledger.max > step.before.max
  ) {
    const message = 'No packet has left the network for this duplicate ACK, yet it let a new one in.';
    court.violation('inflation-unearned', 'rfc5681/3.2/4', message);
  }
}

export const cwndConservation = defineProperty<State>({
  id: 'cwnd-conservation',
  says: 'Data in the network stays within cwnd plus the named allowances; in fast recovery no more goes in than has left; inflation is taken back.',
  level: 'must',
  clauses: [
    'rfc5681/2/window',
    'rfc5681/3.2/3',
    'rfc5681/3.2/4',
    'rfc5681/3.2/6',
    'rfc5681/4.3/after-repair',
    'rfc5681/4.3/half-rate',
    'rfc6582/3.2/3-partial',
    'rfc6582/3.2/3-full',
    'rfc6675/5/4.2',
    'rfc6675/5/C',
    'rfc6675/4/set-pipe',
    'rfc3042/2/two-segments',
    'rfc3042/2/new-sack',
    'rfc5682/2.1/2b',
  ],
  needs: ['window'],
  start: () => ({ ceiling: 0, unheard: 0, lastWindow: 0 }),
  step(state, step, court) {
    if (court.ledger.phase === 'fast' || step.before.phase === 'fast') checkInflation(state, step, court);
    if (court.ledger.knows.fates && !court.laws.reducesGradually) checkEarned(state, step, court);
    if (step.sends.length === 0) return;
    court.exercised();
    checkSends(step, court);
  },
});
