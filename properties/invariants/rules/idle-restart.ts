import { formatDuration } from '../../../spec/units.js';
import { defineProperty } from '../property.js';
import { followRto, mostRtoUs, type RtoCeiling, unknownRto } from './rto-ceiling.js';

interface State {
  readonly ceiling: RtoCeiling;
  /** From a write after a pause until the next ACK: how long the pause was. */
  idleUs: number;
  /** The latest step with anything outstanding. */
  busyAtUs: number;
  /** The most that cwnd was then. */
  busyCwnd: number;
}

export const idleRestart = defineProperty<State>({
  id: 'idle-restart',
  says: 'A sender that has been idle for an RTO starts again from at most its first window.',
  level: 'should',
  clauses: ['rfc5681/4.1/restart'],
  needs: ['timers'],
  // A window that decays instead is bounded by that algorithm, and an RTO that samples do not bound tells no idle time.
  applies: ({ validatesWindow, setsRtt, unusedWindowKeptUs }) =>
    !validatesWindow && !setsRtt && unusedWindowKeptUs === 0,
  start: () => ({ ceiling: unknownRto(), idleUs: 0, busyAtUs: 0, busyCwnd: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { before, timeUs } = step;
    followRto(state.ceiling, step, context);
    if (step.ack !== null || step.signal !== null || step.tailProbe !== null) state.idleUs = 0;
    if (before.max === before.una && ledger.max > before.max && step.ack === null && before.max > 0) {
      const isLong =
        timeUs - state.busyAtUs > Math.max(mostRtoUs(state.ceiling, context), laws.unusedWindowKeptUs) &&
        !laws.validatesWindow;
      state.idleUs = isLong ? timeUs - state.busyAtUs : 0;
      if (isLong) context.exercised();
    }
    if (before.max > before.una || step.ack !== null || step.sends.length > 0) state.busyAtUs = timeUs;
    if (state.idleUs === 0) {
      if (step.ack !== null && ledger.una === ledger.max) state.busyCwnd = ledger.cwnd || ledger.mostCwnd;
      return;
    }
    const sentBytes = step.sends.reduce(
      (sum, { kind, left, right }) => sum + (kind === 'new' ? right - left : 0),
      0,
    );
    const flight = context.transport.flightOf(ledger, step) + sentBytes;
    const mostBytes = context.transport.restartBytes(
      state.busyCwnd,
      Math.floor(state.idleUs / mostRtoUs(state.ceiling, context)),
      context,
    );
    // Only our own hosts are sure to send by the very cwnd that they show.
    const bytes = context.latitude.isForeign ? flight : Math.max(flight, ledger.cwnd);
    if (bytes <= mostBytes) return;
    const message = `After ${formatDuration(state.idleUs)} of idling the sender may start with ${mostBytes} bytes, but ${bytes === flight ? 'has sent' : 'cwnd is'} ${bytes}.`;
    context.violation('not-restarted', 'rfc5681/4.1/restart', message);
  },
});
