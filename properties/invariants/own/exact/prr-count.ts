import type { ClauseId } from '../../../../spec/clauses/index.js';
import { formatCount } from '../../../../spec/units.js';
import { lostEdge, sackedBytes, unsackedBytes } from '../../ledger/evidence.js';
import type { Step } from '../../ledger/ledger.js';
import { type Court, defineProperty } from '../../property.js';

interface State {
  sackedBytes: number;
  recoverFs: number;
  prrDelivered: number;
  prrOut: number;
  /** The last estimate, and what has been sent since. */
  inflight: number;
}

/** After these the scoreboard can hold the first segment, and the trace no longer settles pipe. */
const BLINDING = ['renege', 'lying-receiver'];

function sndCntOf(
  state: State,
  inflight: number,
  deliveredBytes: number,
  isSafe: boolean,
  { ledger }: Court,
): [number, ClauseId] {
  const { ssthresh, mss } = ledger;
  const { prrDelivered, prrOut, recoverFs } = state;
  if (inflight > ssthresh)
    return [
      Math.ceil((prrDelivered * ssthresh) / recoverFs / mss) * mss - prrOut,
      'rfc9937/6.2/proportional',
    ];
  const bytes = Math.max(prrDelivered - prrOut, deliveredBytes) + (isSafe ? mss : 0);
  return [Math.min(ssthresh - inflight, bytes), isSafe ? 'rfc9937/6.2/safe-ack' : 'rfc9937/6.2/conservative'];
}

function checkAck(state: State, deliveredBytes: number, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { before, signal } = step;
  const resentBytes = signal === null ? unsackedBytes(ledger, ledger.una, before.resentEdge) : 0;
  const inflight = unsackedBytes(ledger, lostEdge(ledger, laws), before.max) + resentBytes;
  const isSafe = signal === null && step.ackedBytes > 0 && inflight >= state.inflight - deliveredBytes;
  state.prrDelivered += deliveredBytes;
  state.inflight = inflight;
  const [sndCnt, clause] = sndCntOf(state, inflight, deliveredBytes, isSafe, court);
  const isForced = state.prrOut === 0 && sndCnt < ledger.mss;
  const expected = Math.max(inflight + (isForced ? ledger.mss : sndCnt), ledger.mss);
  court.exercised();
  if (ledger.cwnd === expected) return;
  const message = `With ${formatCount(inflight, 'byte')} in flight, SndCnt takes cwnd to ${expected}, but it is ${ledger.cwnd}.`;
  court.violation('miscounted', isForced ? 'rfc9937/6.2/force' : clause, message);
}

export const prrCount = defineProperty<State>({
  id: 'prr-count',
  says: 'In recovery each ACK that reports a delivery sets cwnd to pipe plus SndCnt, and no other moves it.',
  level: 'must',
  clauses: [
    'rfc9937/6.2/nothing-delivered',
    'rfc9937/6.2/proportional',
    'rfc9937/6.2/conservative',
    'rfc9937/6.2/safe-ack',
    'rfc9937/6.2/force',
  ],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ sackedBytes: 0, recoverFs: 0, prrDelivered: 0, prrOut: 0, inflight: 0 }),
  step(state, step, court) {
    const { ledger } = court;
    const sackedNow = sackedBytes(ledger);
    const deliveredBytes = step.ackedBytes + sackedNow - state.sackedBytes;
    state.sackedBytes = sackedNow;
    if (ledger.phase !== 'fast' || ledger.struck.some((fault) => BLINDING.includes(fault))) return;
    if (step.signal === 'fast') {
      const recoverFs = step.before.max - ledger.una - sackedNow + deliveredBytes;
      Object.assign(state, { recoverFs, prrDelivered: 0, prrOut: 0 });
    }
    if (deliveredBytes > 0) checkAck(state, deliveredBytes, step, court);
    else if (ledger.cwnd !== step.before.cwnd) {
      const message = `Nothing was delivered, yet cwnd went from ${step.before.cwnd} to ${ledger.cwnd}.`;
      court.violation('undelivered', 'rfc9937/6.2/nothing-delivered', message);
    }
    for (const { left, right } of step.sends) {
      state.prrOut += right - left;
      state.inflight += right - left;
    }
  },
});
