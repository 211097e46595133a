import type { ClauseId } from '../../../../spec/clauses/index.js';
import { formatSsthresh } from '../../../../spec/units.js';
import type { Ledger, Signal, Step } from '../../ledger/ledger.js';
import { initialWindowBytes, revalidatedCwnd } from '../../ledger/undo.js';
import type { Court } from '../../property.js';

// What a response owes once the trace shows that a detector's conditions are met.

/** Whether the step leaves this cwnd, or what is left of it after an idle time (rfc5681/4.1/restart). */
export function leavesCwnd(
  cwnd: number,
  { before, timeUs }: Readonly<Step>,
  { ledger, laws }: Court,
): boolean {
  const mayBeIdle = ledger.una >= before.max && timeUs - ledger.signalAtUs > laws.minRtoUs;
  return (
    ledger.cwnd === cwnd ||
    (mayBeIdle && ledger.cwnd === Math.min(cwnd, initialWindowBytes(laws, ledger.mss)))
  );
}

function expectWindow(
  cwnd: number,
  ssthresh: number,
  clause: ClauseId,
  step: Readonly<Step>,
  court: Court,
): void {
  const { ledger } = court;
  if (leavesCwnd(cwnd, step, court) && ledger.ssthresh === ssthresh) return;
  const message = `The retransmission was spurious, so cwnd is now ${cwnd} and ssthresh ${formatSsthresh(ssthresh)}; but they are ${ledger.cwnd} and ${formatSsthresh(ledger.ssthresh)}.`;
  court.violation('not-restored', clause, message);
}

/** The recovery is called off: what is outstanding is left to arrive. */
export function expectResumed(step: Readonly<Step>, clause: ClauseId, court: Court): void {
  if (step.signal !== null || !step.sends.some(({ kind }) => kind === 'retransmission')) return;
  court.violation(
    'not-resumed',
    clause,
    'The retransmission was spurious, yet the sender goes on resending.',
  );
}

/** rfc4015/3.1/9 */
export function expectRevalidated(timeout: Signal, step: Readonly<Step>, court: Court): void {
  // The same ACK can start a fast recovery, which hides the window in between.
  if (step.signal !== null || step.ack?.options?.ece) return;
  const cwnd = revalidatedCwnd(court.ledger, step, court.laws);
  expectWindow(cwnd, Math.max(timeout.flight, timeout.ssthresh), 'rfc4015/3.1/9', step, court);
}

/** After a spurious fast retransmit, the more timeouts have followed it, the less comes back. */
export function expectRestored(fast: Signal, timeouts: number, step: Readonly<Step>, court: Court): void {
  if (step.signal !== null || step.ack?.options?.ece) return;
  const half = Math.max(Math.floor(fast.cwnd / 2), 2 * court.ledger.mss);
  if (timeouts === 0) expectWindow(fast.cwnd, fast.ssthresh, 'eifel-draft/3/once', step, court);
  else if (timeouts === 1) expectWindow(half, half, 'eifel-draft/3/twice', step, court);
  else if (court.ledger.ssthresh > step.before.ssthresh)
    court.violation(
      'restored',
      'eifel-draft/3/more',
      'After two timeouts nothing comes back, yet ssthresh rose.',
    );
}

/** An undo with no verdict behind it. */
export function refuseUndo(step: Readonly<Step>, clause: ClauseId, court: Court): void {
  if (!step.isUndo) return;
  court.violation(
    'no-evidence',
    clause,
    "The window was given back, though the detector's conditions are not met.",
  );
}

/** The signal that began the latest episode, if this step is that signal and found the sender in no recovery. */
export function firstSignal({ episode }: Readonly<Ledger>, step: Readonly<Step>): Signal | null {
  if (step.signal === null || (step.signal === 'timeout' && step.before.phase !== 'open')) return null;
  return episode?.[step.signal] ?? null;
}
