import { formatSsthresh } from '../../../spec/units.js';
import { defineProperty } from '../property.js';
import { validatedBytes } from '../readings/stated.js';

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
  needs: [],
  applies: (laws) => laws.undo.length > 0,
  start: () => ({}),
  step(_, step, context) {
    const { ledger, laws } = context;
    const { cwnd, ssthresh, mostCwnd, mostSsthresh } = ledger;
    if (step.signal !== null || step.bareSignal !== null) return;
    const isTooHigh = ssthresh > mostSsthresh && ssthresh > validatedBytes(ledger, step, context);
    if (step.undone === null) {
      if (!isTooHigh) return;
      const message = `ssthresh rose from ${formatSsthresh(step.before.ssthresh)} to ${formatSsthresh(ssthresh)}, with no reduction to take back.`;
      context.violation('nothing-taken', 'rfc4015/3.1/once', message);
      return;
    }
    if (!step.givesBack) return;
    context.exercised();
    if (step.ack?.options?.ece)
      context.violation(
        'despite-ece',
        'rfc4015/3.1/9-ece',
        'The ACK carries ECN-Echo, yet the window was restored.',
      );
    if (!(cwnd > mostCwnd || isTooHigh)) return;
    const revalidates = step.undone === ledger.episode?.timeout && laws.undo.includes('revalidate');
    const message = `The undo may go to cwnd ${Math.floor(mostCwnd)} and ssthresh ${formatSsthresh(Math.floor(mostSsthresh))}, but went to ${cwnd} and ${formatSsthresh(ssthresh)}.`;
    context.violation('too-much', revalidates ? 'rfc4015/3.1/9' : 'eifel-draft/3/once', message);
  },
});
