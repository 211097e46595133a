import { bytesWithin } from '../../../spec/ranges.js';
import { bytesThat, formatCount, formatSsthresh } from '../../../spec/units.js';
import { pipeBytes, sackedBytes } from '../ledger/evidence.js';
import type { Step } from '../ledger/ledger.js';
import { saysSpurious } from '../ledger/verdict.js';
import { type Court, defineProperty } from '../property.js';

interface State {
  sackedBytes: number;
  /** Of this episode; `recoverFs` is 0 outside one. */
  recoverFs: number;
  priorCwnd: number;
  deliveredBytes: number;
  outBytes: number;
  advances: number;
  /** Resent into room that lost marks made, between two deliveries. */
  unclockedBytes: number;
  /** Resent though SACKed, and so left out of pipe. */
  uncountedBytes: number;
}

const sentBytes = ({ sends }: Readonly<Step>): number =>
  sends.reduce((sum, { left, right }) => sum + right - left, 0);

function checkConserved(state: State, court: Court): void {
  const { deliveredBytes, outBytes, advances, unclockedBytes, uncountedBytes } = state;
  const allowed = deliveredBytes + unclockedBytes + (advances + 1) * court.ledger.mss;
  if (outBytes <= allowed) return;
  const message = `${bytesThat('were', deliveredBytes)} delivered in this recovery and ${formatCount(advances, 'ACK')} advanced, so ${allowed} may be sent, but ${outBytes} were.`;
  court.violation(
    outBytes <= allowed + uncountedBytes ? 'uncounted-resend' : 'burst',
    'rfc9937/6.2/conservative',
    message,
  );
}

/** The ledger's pipe is the least that the sender can believe, so each check here errs on its side. */
function checkShare(state: State, deliveredBytes: number, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { cwnd, ssthresh, mss } = ledger;
  const pipe = pipeBytes(ledger, laws);
  const share = Math.ceil((state.deliveredBytes * ssthresh) / state.recoverFs / mss) * mss;
  if (
    step.sends.length > 0 &&
    pipe > Math.max(ssthresh, mss) + mss &&
    state.outBytes > Math.max(share, mss) + state.unclockedBytes
  ) {
    const message = `With more than ssthresh in flight, the delivery of ${formatCount(state.deliveredBytes, 'byte')} allows ${share} to be sent, but ${state.outBytes} were.`;
    court.violation('over-share', 'rfc9937/6.2/proportional', message);
  }
  if (deliveredBytes === 0) return;
  const inflight = pipe - sentBytes(step);
  const byShare = pipe + share - state.outBytes;
  const least =
    (inflight > ssthresh ? byShare : Math.min(byShare, ssthresh, inflight + deliveredBytes)) - mss;
  if (cwnd >= least) return;
  const message = `The reduction is to be spread over the recovery, which leaves cwnd at ${least} or more by now, but it is ${cwnd}.`;
  court.violation('sudden', 'rfc9937/6.2/proportional', message);
}

function checkCompleted(state: State, step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh } = court.ledger;
  // A verdict gives the old cwnd back, even one below the floor of ssthresh (eifel-draft/3/once).
  if (cwnd === state.priorCwnd && saysSpurious(court.ledger, step, court.laws)) return;
  if (cwnd < ssthresh && !court.laws.defersSsthresh)
    court.violation(
      'incomplete',
      'rfc9937/6.4/complete',
      `Recovery is over, but cwnd is ${cwnd}, below ssthresh ${formatSsthresh(ssthresh)}.`,
    );
}

export const prrBound = defineProperty<State>({
  id: 'prr-bound',
  says: 'In recovery, sending keeps step with delivery: in proportion above ssthresh, and at most a segment ahead for each ACK that advances. cwnd ends at ssthresh.',
  level: 'must',
  clauses: [
    'rfc9937/6.1/initialize',
    'rfc9937/6.2/proportional',
    'rfc9937/6.2/conservative',
    'rfc9937/6.2/safe-ack',
    'rfc9937/6.3/count',
    'rfc9937/6.4/complete',
  ],
  needs: [],
  start: () => ({
    sackedBytes: 0,
    recoverFs: 0,
    priorCwnd: 0,
    deliveredBytes: 0,
    outBytes: 0,
    advances: 0,
    unclockedBytes: 0,
    uncountedBytes: 0,
  }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const sackedNow = sackedBytes(ledger);
    const deliveredBytes = step.ack === null ? 0 : step.ackedBytes + sackedNow - state.sackedBytes;
    state.sackedBytes = sackedNow;
    if (step.signal === 'fast' && ledger.sack) {
      const recoverFs = step.before.max - ledger.una - sackedNow + deliveredBytes;
      Object.assign(state, { recoverFs, deliveredBytes: 0, outBytes: 0, advances: 0, unclockedBytes: 0 });
      state.priorCwnd = step.before.cwnd;
      const { left = 0, right = 0 } = step.signalSend ?? {};
      state.uncountedBytes = bytesWithin(ledger.sacked, left, right);
    }
    if (state.recoverFs === 0) return;
    // An undo can end the episode and leave no mark on the window.
    const mayBeUndone =
      laws.undo.length > 0 &&
      step.signal === null &&
      (step.dsack !== null || (step.acksRetransmission && ledger.timestamps && state.advances === 0));
    if (ledger.phase !== 'fast' || step.isUndo || mayBeUndone) {
      if (ledger.phase === 'open' && !step.isUndo && !mayBeUndone) checkCompleted(state, step, court);
      state.recoverFs = 0;
      return;
    }
    court.exercised();
    state.deliveredBytes += deliveredBytes;
    if (deliveredBytes === 0 && step.signal === null && laws.evidence.includes('time'))
      state.unclockedBytes += sentBytes(step);
    state.outBytes += sentBytes(step);
    if (step.ackedBytes > 0 && step.signal === null) state.advances++;
    checkConserved(state, court);
    if (ledger.knows.window) checkShare(state, deliveredBytes, step, court);
  },
});
