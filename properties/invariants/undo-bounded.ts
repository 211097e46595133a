import type { Laws } from '../../spec/laws.js';
import { formatSsthresh } from '../../spec/units.js';
import type { Episode, Ledger, Step } from './ledger/ledger.js';
import { ordinaryGrowthBytes, revalidatedCwnd } from './ledger/undo.js';
import { defineProperty } from './property.js';

interface Bound {
  readonly cwnd: number;
  readonly ssthresh: number;
  readonly clause: 'rfc4015/3.1/9' | 'eifel-draft/3/once';
}

function boundsOf(
  { fast, timeout }: Episode,
  step: Readonly<Step>,
  ledger: Readonly<Ledger>,
  laws: Laws,
): Bound[] {
  const { before } = step;
  const bounds: Bound[] = [];
  const revalidates = timeout !== null && laws.undo.includes('revalidate');
  if (revalidates) {
    const ssthresh = Math.max(timeout.flight, timeout.ssthresh);
    bounds.push({ cwnd: revalidatedCwnd(ledger, step, laws), ssthresh, clause: 'rfc4015/3.1/9' });
  }
  const taken = fast ?? (revalidates ? null : timeout);
  if (taken !== null) {
    const doubled = laws.undo.includes('double') ? 2 * before.ssthresh : 0;
    const grown = before.cwnd + Math.min(ordinaryGrowthBytes(ledger, step, laws), ledger.mss);
    const cwnd = Math.max(taken.cwnd, doubled, grown);
    bounds.push({
      cwnd,
      ssthresh: Math.max(taken.cwnd, taken.ssthresh, before.ssthresh),
      clause: 'eifel-draft/3/once',
    });
  }
  return bounds;
}

export const undoBounded = defineProperty({
  id: 'undo-bounded',
  says: "An undo gives back no more than was taken, or than its response's source allows.",
  level: 'must',
  clauses: [
    'rfc4015/3.1/0',
    'rfc4015/3.1/9',
    'rfc4015/3.1/9-ece',
    'rfc4015/3.1/once',
    'eifel-draft/2/save',
    'eifel-draft/3/once',
  ],
  needs: ['window'],
  applies: (laws) => laws.undo.length > 0,
  start: () => ({}),
  step(_, step, court) {
    if (!step.isUndo) return;
    court.exercised();
    const { ledger, laws } = court;
    const { episode, cwnd, ssthresh } = ledger;
    if (episode === null || episode.isUndone) {
      const message = `ssthresh rose from ${formatSsthresh(step.before.ssthresh)} to ${formatSsthresh(ssthresh)}, with no reduction to take back.`;
      court.violation('nothing-taken', 'rfc4015/3.1/once', message);
      return;
    }
    if (step.ack?.options?.ece) {
      court.violation(
        'despite-ece',
        'rfc4015/3.1/9-ece',
        'The ACK carries ECN-Echo, yet the window was restored.',
      );
    }
    const bounds = boundsOf(episode, step, ledger, laws);
    const [bound] = bounds;
    // This undo leaves the recovery running, so one ACK can also end it, and ssthresh then takes its estimate.
    const takesEstimate =
      laws.defersSsthresh &&
      laws.undo.includes('double') &&
      step.before.phase === 'fast' &&
      ledger.una >= ledger.recoveryPoint;
    const isWithin = (each: Bound): boolean =>
      cwnd <= each.cwnd && (laws.ssthreshDrifts || takesEstimate || ssthresh <= each.ssthresh);
    if (bound === undefined || bounds.some(isWithin)) return;
    const message = `The undo may go to cwnd ${bound.cwnd} and ssthresh ${formatSsthresh(bound.ssthresh)}, but went to ${cwnd} and ${formatSsthresh(ssthresh)}.`;
    court.violation('too-much', bound.clause, message);
  },
});
