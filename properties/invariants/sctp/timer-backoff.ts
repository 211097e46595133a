import { formatDuration } from '../../../spec/units.js';
import { defineSctpProperty, pathName } from './property.js';

interface State {
  /** By path: how long its last timeout took, while no sample can have come since. */
  readonly lastWaitUs: (number | undefined)[];
  /** By path: a sample can have come since its timer started, even in the same instant, and have changed the RTO. */
  readonly isResampled: boolean[];
}

export const timerBackoff = defineSctpProperty<State>({
  id: 'timer-backoff',
  says: "Each path's timeout doubles, has its floor, and takes no ambiguous sample.",
  level: 'must',
  clauses: ['rfc9260/6.3.1/C5', 'rfc9260/6.3.1/C6', 'rfc9260/6.3.2/R3', 'rfc9260/6.3.3/E2'],
  needs: ['timers'],
  start: () => ({ lastWaitUs: [], isResampled: [] }),
  on: {
    sack(state, _, { association, ledger }) {
      for (const { index, acked } of association.paths) {
        // Where timers are inferred, only the timeouts of an unbroken silence are sure.
        if (ledger.knows.timers && !acked.some(({ copies }) => copies === 1)) continue;
        state.lastWaitUs[index] = undefined;
        state.isResampled[index] = true;
      }
    },
    settled(state, _, { association }) {
      for (const { index, isArmed } of association.paths) if (isArmed) state.isResampled[index] = false;
    },
    expiry(state, { index, armedAtUs }, court) {
      if (armedAtUs === null) return;
      const { association, laws } = court;
      const waitUs = association.nowUs - armedAtUs;
      const lastUs = state.lastWaitUs[index];
      const expired = `The timer of ${pathName(association, index)} expired after ${formatDuration(waitUs)}`;
      court.exercised();
      state.lastWaitUs[index] = state.isResampled[index] ? undefined : waitUs;
      const floorUs = Math.min(laws.minRtoUs, laws.initialRtoUs);
      if (waitUs < floorUs)
        court.violation(
          'under-floor',
          'rfc9260/6.3.1/C6',
          `${expired}, under the least RTO of ${formatDuration(floorUs)}.`,
        );
      else if (lastUs !== undefined && waitUs < Math.min(laws.leastBackoff * lastUs, laws.maxRtoUs))
        court.violation(
          'no-backoff',
          'rfc9260/6.3.3/E2',
          `${expired}, and the time before after ${formatDuration(lastUs)}.`,
        );
    },
  },
});
