import { halvedCwndBytes } from '../../../spec/sctp.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import { type Path, pathName } from './association.js';
import { defineSctpProperty } from './property.js';

/** How far the step moved a path's cwnd; NaN where a reduction or an undo hides that. */
function growthOf({ cwnd, step }: Path): number {
  return step.isReduced || step.isRestored ? Number.NaN : cwnd - step.cwndBefore;
}

/** Whether a timer has changed the window of a path on which nothing was lost. */
export function hasDecayed({ cwnd, ssthresh, step }: Path, isTimer: boolean): boolean {
  return isTimer && !step.isReduced && (cwnd !== step.cwndBefore || ssthresh !== step.ssthreshBefore);
}

export const growthTaken = defineSctpProperty({
  id: 'growth-taken',
  says: "An SCTP path's window grows by all that a SACK earns it.",
  level: 'should',
  clauses: ['rfc9260/7.2.1/apportion', 'rfc9260/7.2.2/count', 'rfc9260/7.2.2/reset'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({}),
  step(_, { ack }, context) {
    for (const path of ack === null ? [] : context.association.paths) {
      const { earnedBytes, cwndBefore } = path.step;
      if (earnedBytes > 0) context.exercised();
      if (!(growthOf(path) < earnedBytes)) continue;
      const message = `With cwnd at ${cwndBefore}, this earns ${pathName(context.association, path.index)} ${formatCount(earnedBytes, 'byte')}, and cwnd grew by ${growthOf(path)}.`;
      context.violation('too-slow', 'rfc9260/7.2.2/count', message);
    }
  },
});

export const growthEarned = defineSctpProperty({
  id: 'growth-earned',
  says: "An SCTP path's window grows only for data that came through on that path.",
  level: 'should',
  clauses: ['sctp-eifel/4/overgrowth'],
  needs: ['window', 'fates'],
  start: () => ({}),
  step(_, __, context) {
    for (const path of context.association.paths) {
      const { index, cwnd } = path;
      const { acked, cwndBefore } = path.step;
      if (!(growthOf(path) > 0) || acked[0] === undefined) continue;
      context.exercised();
      if (acked.some(({ copiesByPath }) => copiesByPath[index] !== 0)) continue;
      const message = `cwnd of path ${index + 1} grew from ${cwndBefore} to ${cwnd} for TSN ${acked[0].data.tsn}, which was lost on that path, and had come by the other.`;
      context.violation(index === 0 ? 'dead-primary' : 'overgrowth', 'sctp-eifel/4/overgrowth', message);
    }
  },
});

export const idleWindowDecays = defineSctpProperty({
  id: 'idle-window-decays',
  says: "An unused SCTP path's window is halved, down to four chunks, and the first time it is saved in ssthresh.",
  level: 'should',
  clauses: ['rfc9260/7.2.1/idle'],
  needs: ['window', 'timers'],
  isModelOnly: true,
  start: () => ({ isDecaying: [] as boolean[] }),
  step({ isDecaying }, { kind }, context) {
    const { paths, pmdcs } = context.association;
    for (const path of paths) {
      const { index, cwnd, ssthresh, flight } = path;
      const { cwndBefore, ssthreshBefore } = path.step;
      if (flight > 0) isDecaying[index] = false;
      if (!hasDecayed(path, kind === 'timer')) continue;
      const saved = isDecaying[index] ? ssthreshBefore : cwndBefore;
      context.exercised();
      isDecaying[index] = true;
      if (cwnd < cwndBefore && cwnd === halvedCwndBytes(cwndBefore, pmdcs) && ssthresh === saved) continue;
      const message = `An idle cwnd of ${cwndBefore} went to ${cwnd}, and ssthresh to ${formatSsthresh(ssthresh)}.`;
      context.violation('wrong-decay', 'rfc9260/7.2.1/idle', message);
    }
  },
});
