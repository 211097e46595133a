import type { Laws } from '../../../spec/laws.js';
import type { Act } from '../../../spec/trace.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import type { Terms } from '../property.js';

/** Whether the laws end the recovery with this ACK. */
export function endsRecovery(
  { phase, una, recoveryPoint }: Readonly<Ledger>,
  step: Readonly<Step>,
  laws: Laws,
): boolean {
  if (phase === 'open' || step.ackedBytes === 0) return false;
  return una >= recoveryPoint || (phase === 'fast' && !laws.recoversWholeFlight);
}

/** Whether this step has turned the recovery from a timeout into a fast one, with nothing resent (wcdma/6.1/6). */
export function joinsRecovery({ signal, isUndo, before }: Readonly<Step>, laws: Laws): boolean {
  return laws.joinsFastRecovery && signal === 'fast' && isUndo && before.phase === 'timeout';
}

/** Whether the laws let a window machine set ssthresh by an estimate at this step. */
export function mayEstimate(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (laws.ssthreshDrifts || laws.modelDecrease !== null) return true;
  return (
    laws.defersSsthresh &&
    step.ack !== null &&
    (ledger.phase === 'fast' || ledger.ecePoint >= step.before.una)
  );
}

/** linux-2-4/4.4/validate: an unused window leaves three quarters of itself in ssthresh, which is no undo. */
export function validatedBytes(
  { mss }: Readonly<Ledger>,
  { before }: Readonly<Step>,
  { laws, latitude }: Terms,
): number {
  return laws.validatesWindow || latitude.isForeign ? 0.75 * (before.cwnd + mss) : 0;
}

/** rfc7661/4.4.1/end: a window that was not in use is cut again as its recovery ends, by what had to be resent. */
export function mayCutAtEnd({ phase }: Readonly<Ledger>, { before }: Readonly<Step>, laws: Laws): boolean {
  return laws.decreaseOfUnusedWindow > 0 && before.phase === 'fast' && phase === 'open';
}

const RECOVERED: readonly Act[] = ['recovered'];

const without = (acts: readonly Act[], act: Act): Act[] => acts.filter((each) => each !== act);

/**
 * The one reading of a host that states its acts. A machine can also move the window behind its host's back:
 * that is held to the rules of the act that it amounts to.
 */
export function statedActs(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  stated: readonly Act[],
  terms: Terms,
): readonly Act[] {
  const { laws } = terms;
  const { cwnd, ssthresh } = ledger;
  const { before } = step;
  // Most steps state nothing, and leave ssthresh alone.
  if (stated.length === 0 && ssthresh === before.ssthresh && !step.isEcho)
    return endsRecovery(ledger, step, laws) ? RECOVERED : stated;
  // What a machine with no probes sends on its timer is held to the window like anything else.
  if (stated.includes('probe') && !laws.evidence.includes('probe'))
    return statedActs(ledger, step, without(stated, 'probe'), terms);
  const acts = endsRecovery(ledger, step, laws) ? [...stated, 'recovered' as const] : stated;
  const isSignal = acts.includes('fast-recovery') || acts.includes('timeout') || acts.includes('reduction');
  if (acts.includes('estimate')) {
    if (!isSignal && mayEstimate(ledger, step, laws)) return acts;
    return statedActs(ledger, step, without(stated, 'estimate'), terms);
  }
  if (isSignal || acts.includes('undo') || acts.includes('resume') || step.kind === 'open') return acts;
  const isCut =
    cwnd < before.cwnd || (ssthresh !== before.ssthresh && ssthresh <= Math.max(cwnd, 2 * ledger.mss));
  // A window that is at its floor answers an echo by staying there. A machine with all of ECN says so.
  const staysAtFloor =
    !laws.negotiatesEcn &&
    Math.max(before.cwnd, cwnd, ssthresh) <= 2 * ledger.mss &&
    cwnd <= before.cwnd &&
    ledger.una > Math.max(ledger.ecePoint, ledger.recoveryPoint);
  if (step.isEcho && ledger.phase === 'open' && ((ssthresh !== before.ssthresh && isCut) || staysAtFloor))
    return [...acts, 'reduction'];
  // An undo that is taken back brings back the ssthresh of its reduction, which an estimate can have raised.
  const takesBack =
    laws.undo.includes('provisional') && ledger.episode?.latest.isProved && cwnd <= before.cwnd;
  if (takesBack && ssthresh > before.ssthresh) return [...acts, 'estimate'];
  return ssthresh > before.ssthresh && ssthresh > validatedBytes(ledger, step, terms)
    ? [...acts, 'undo']
    : acts;
}
