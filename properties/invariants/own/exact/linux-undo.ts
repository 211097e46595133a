import { seqBefore } from '../../../../spec/sequence.js';
import { formatSsthresh } from '../../../../spec/units.js';
import type { Step } from '../../ledger/ledger.js';
import { wireSeq } from '../../ledger/pieces.js';
import { interruptsCwr } from '../../ledger/undo.js';
import { type Court, defineProperty } from '../../property.js';

/** A reduction that may yet be undone. */
interface Watch {
  readonly ssthresh: number;
  readonly tsval: number | undefined;
  readonly from: number;
  to: number;
  unanswered: number;
}

interface State {
  watch: Watch | null;
  /** The end of the flight at the last ECN-Echo. */
  eceEnd: number;
  /** The trace does not show whether the last reduction was saved. */
  isUnsure: boolean;
  /** This timeout was found needless, so nothing before it is resent until the next signal. */
  sparedEdge: number;
}

function isVerdict(watch: Watch, { ack, ackedBytes, dsack, before }: Readonly<Step>): boolean {
  const isOldEcho =
    watch.tsval !== undefined && ack?.tsecr !== undefined && seqBefore(ack.tsecr, watch.tsval);
  if (before.phase !== 'open' && ackedBytes > 0 && isOldEcho) return true;
  return dsack !== null && dsack[0] >= watch.from && dsack[1] <= watch.to && --watch.unanswered === 0;
}

function checkRestored(state: State, watch: Watch, step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh, mss, recoveryPoint, signalAtUs } = court.ledger;
  const { before } = step;
  court.exercised();
  if (step.signal !== null) return;
  if (before.phase === 'timeout') state.sparedEdge = recoveryPoint;
  // The burst limit takes cwnd down again, but not to under three segments.
  const restoredCwnd = Math.min(2 * before.ssthresh, 3 * mss);
  // After an RTO, the same ACK can take an unused window halfway down (linux-2-4/4.4/validate).
  const mayDecay = before.phase === 'open' && step.timeUs - signalAtUs >= court.laws.minRtoUs;
  const leastCwnd = mayDecay ? Math.floor((restoredCwnd + mss) / 2) : restoredCwnd;
  if (ssthresh >= Math.max(watch.ssthresh, before.ssthresh) && cwnd >= leastCwnd) return;
  const message = `This ACK shows the reduction needless, but leaves cwnd at ${cwnd} and ssthresh at ${formatSsthresh(ssthresh)}.`;
  court.violation(
    'not-undone',
    step.dsack === null ? 'linux-2-4/4.2/undo-loss' : 'linux-2-4/4.2/undo-dsack',
    message,
  );
}

function save(state: State, step: Readonly<Step>, isAfterUndo: boolean, { ledger }: Court): void {
  const { before, signal, signalSend } = step;
  state.sparedEdge = 0;
  if (signal === 'timeout' && before.phase !== 'open') return;
  const mayInterruptCwr = ledger.una <= state.eceEnd;
  const isEce = signal === 'fast' && step.ack?.options?.ece === true;
  const isCongested = isEce || (mayInterruptCwr && interruptsCwr(ledger, step));
  state.isUnsure = mayInterruptCwr && !isCongested;
  state.eceEnd = -1;
  const ssthresh = isAfterUndo ? 0 : before.ssthresh;
  const watch = { ssthresh, tsval: signalSend?.event.tsval, from: ledger.una, to: ledger.una, unanswered: 0 };
  state.watch = isCongested ? null : watch;
}

export const linuxUndo = defineProperty<State>({
  id: 'linux-undo',
  says: 'An old echo, or a DSACK for each retransmission, gives the window back; nothing else does, and nothing after an ECN-Echo.',
  level: 'must',
  clauses: [
    'linux-2-4/4.2/save',
    'linux-2-4/4.2/undo-loss',
    'linux-2-4/4.2/undo-recovery',
    'linux-2-4/4.2/undo-dsack',
  ],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ watch: null, eceEnd: -1, isUnsure: false, sparedEdge: 0 }),
  step(state, step, court) {
    const { ledger } = court;
    if (ledger.probeEnd > 0 || ledger.struck.includes('lying-receiver')) return;
    if (step.ack?.options?.ece) Object.assign(state, { watch: null, eceEnd: step.before.max });
    const { watch } = state;
    const isDue = watch !== null && step.ack !== null && isVerdict(watch, step);
    if (isDue) state.watch = null;
    if (isDue && !state.isUnsure) checkRestored(state, watch, step, court);
    else if (!isDue && step.isUndo)
      court.violation(
        'unfounded',
        'linux-2-4/4.2/save',
        'The window came back, though nothing showed its reduction needless.',
      );
    if (step.signal !== null) save(state, step, isDue, court);
    for (const { kind, left, right } of step.sends) {
      if (kind !== 'retransmission') continue;
      if (left < state.sparedEdge)
        court.violation(
          'go-back-n',
          'linux-2-4/4.2/undo-loss',
          `The segment at ${wireSeq(ledger, left)} was resent after the undo.`,
        );
      if (state.watch === null) continue;
      state.watch.unanswered++;
      state.watch.to = Math.max(state.watch.to, right);
    }
  },
});
