import { initialWindowBytes } from '../../../spec/laws.js';
import { formatDuration, SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface State {
  /** The latest time at which half of cwnd can have been in use, or pipeACK undefined. */
  usedAtUs: number;
  /** Whether the last step left more than a segment of cwnd without data. */
  hadRoom: boolean;
}

/** How long after its last use a window is sure to count as not validated. */
function graceUs({ ledger }: PropertyContext): number {
  const rttUs = ledger.longestRttUs + (ledger.timestamps ? (ledger.tickUs ?? SECOND_US) : 0);
  return Math.max(3 * rttUs, SECOND_US) + 2 * rttUs;
}

function checkPause({ usedAtUs }: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const { before, timeUs } = step;
  const pauseUs = timeUs - step.previousAtUs;
  if (pauseUs <= SECOND_US) return;
  context.exercised();
  const after = `After ${formatDuration(pauseUs)} of idling cwnd went from ${before.cwnd} to ${ledger.cwnd}`;
  if (timeUs <= laws.unusedWindowKeptUs && ledger.cwnd < before.cwnd)
    context.violation('not-kept', 'rfc7661/4.4/enter', `${after}, though it should be kept.`);
  const isStale = timeUs - Math.max(usedAtUs, step.previousAtUs) > laws.unusedWindowKeptUs + graceUs(context);
  if (isStale && ledger.cwnd > Math.max(before.cwnd / 2, initialWindowBytes(laws, ledger.mss)))
    context.violation('kept-too-long', 'rfc7661/4.4.3/decay', `${after}, though it should be halved.`);
}

export const unusedWindowKept = defineProperty<State>({
  id: 'unused-window-kept',
  says: 'A window of which less than half is used does not grow, outlasts a pause, and is halved after the non-validated period.',
  level: 'must',
  clauses: ['rfc7661/4.4/enter', 'rfc7661/4.4/no-growth', 'rfc7661/4.4.3/decay'],
  needs: ['window', 'writes'],
  start: () => ({ usedAtUs: 0, hadRoom: false }),
  step(state, step, context) {
    const { ledger } = context;
    const { before, timeUs } = step;
    // A late or forged echo makes a round trip, and so a sampling period, of any length.
    if (ledger.timestamps && !hasOnly(ledger, 'loss', 'corrupt', 'mark')) return;
    if (step.kind === 'write' && before.max === before.una && before.max > 0)
      checkPause(state, step, context);
    const isCalm =
      before.phase === 'open' && ledger.phase === 'open' && !step.isUndo && step.bareSignal === null;
    // A late segment's round trip can see more delivered than was ever in flight.
    const isInOrder = hasOnly(ledger, 'loss', 'corrupt', 'mark', 'spike');
    if (
      isInOrder &&
      step.ackedBytes > 0 &&
      isCalm &&
      state.hadRoom &&
      step.previousAtUs - state.usedAtUs > graceUs(context)
    ) {
      context.exercised();
      if (ledger.cwnd > before.cwnd) {
        const message = `Less than half of cwnd has been used for ${formatDuration(timeUs - state.usedAtUs)}, yet it grew from ${before.cwnd} to ${ledger.cwnd}.`;
        context.violation('grew-unused', 'rfc7661/4.4/no-growth', message);
      }
    }
    const wantedBytes = ledger.written - before.una;
    if (!isCalm || before.una === 0 || 2 * (before.max - before.una) >= Math.min(ledger.cwnd, before.cwnd))
      state.usedAtUs = timeUs;
    state.hadRoom = wantedBytes + ledger.mss <= ledger.cwnd;
  },
});
