import type { Citation } from '../../../spec/clauses/index.js';
import type { Range } from '../../../spec/ranges.js';
import { formatSsthresh, UNLIMITED_BYTES } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import type { Court } from '../property.js';

/** The window that carries a rate, in bytes a microsecond, over a round trip. */
export function windowFor(rate: number, rttUs: number, mss: number): number {
  return Math.min(Math.max(Math.floor(rate * rttUs), 2 * mss), UNLIMITED_BYTES);
}

/** The least and the most that the estimate was at the latest loss. */
export interface Estimated {
  atLoss: Range;
}

function expectSsthresh([least, most]: Range, clause: Citation, court: Court): void {
  const { ssthresh } = court.ledger;
  court.exercised();
  if (ssthresh >= least - 1 && ssthresh <= most + 1) return;
  const expected = least === most ? least : `from ${least} to ${most}`;
  court.violation(
    'off-estimate',
    clause,
    `By the ACKs so far ssthresh should be ${expected}, but it is ${formatSsthresh(ssthresh)}.`,
  );
}

/** Westwood's answer to a loss. While fast recovery lasts, ssthresh stands for the window that the loss has left. */
export function checkEstimate({ atLoss }: Estimated, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  if (step.signal === 'timeout') expectSsthresh(atLoss, 'westwood/II/timeout', court);
  else if (step.signal === 'fast') {
    if (laws.evidence.includes('bulk')) return;
    const held = Math.max(step.before.cwnd, 2 * ledger.mss);
    expectSsthresh([Math.min(atLoss[0], held), Math.min(atLoss[1], held)], 'westwood/II/duplicates', court);
  } else if (step.before.phase === 'fast' && ledger.phase === 'open')
    expectSsthresh(atLoss, 'westwood/II/keep-window', court);
  else if (step.kind !== 'open' && ledger.ssthresh !== step.before.ssthresh)
    court.violation(
      'no-loss',
      'westwood/II/duplicates',
      `ssthresh went to ${formatSsthresh(ledger.ssthresh)} without a loss.`,
    );
}
