import { chunkBytes, halvedCwndBytes } from '../../../spec/sctp.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import type { Association, Path } from './ledger/ledger.js';
import { defineSctpProperty, type Hearings, pathName, type SctpCourt } from './property.js';

/** By path, partial_bytes_acked as the SACKs give it. */
interface Counts {
  readonly partialBytes: number[];
  /** The paths that this turn has reduced, as bits. */
  reduced: number;
}

/** What this turn's SACK lets a path's cwnd grow by. It moves the count on, so call it once a turn. */
function allowance({ partialBytes }: Counts, path: Path, association: Readonly<Association>): number {
  const { sack, pmdcs, opening, wasRecovering } = association;
  const { index, cwndBefore: cwnd, ackedBytes } = path;
  const duplicates = (sack?.path ?? 0) === index ? (sack?.duplicates?.length ?? 0) : 0;
  const isFull = path.flightBefore >= cwnd;
  if (!path.isTouched || path.isRestored) return 0;
  if (cwnd <= path.ssthreshBefore) return isFull && !wasRecovering ? Math.min(ackedBytes, pmdcs) : 0;
  const bytes = (partialBytes[index] ?? 0) + ackedBytes + duplicates * chunkBytes(opening.messageBytes);
  partialBytes[index] = path.growth > 0 ? Math.max(0, bytes - cwnd) : Math.min(bytes, cwnd);
  return isFull && bytes >= cwnd ? pmdcs : 0;
}

/** Hears what moves the counts, and hands each path's allowance to `judge`. */
function counting(judge: (path: Path, allowed: number, court: SctpCourt) => void): Hearings<Counts> {
  return {
    sack(state, _, { association }) {
      for (const path of association.paths) if (path.isEmptied) state.reduced |= 1 << path.index;
    },
    reduction(state, { path }) {
      state.reduced |= 1 << path.index;
    },
    settled(state, _, court) {
      for (const path of court.association.paths) {
        judge(path, allowance(state, path, court.association), court);
        if (state.reduced & (1 << path.index)) state.partialBytes[path.index] = 0;
      }
      state.reduced = 0;
    },
  };
}

const growthText = (
  { index, cwndBefore, growth }: Path,
  allowed: number,
  { association }: SctpCourt,
): string =>
  `With cwnd at ${cwndBefore}, this earns ${pathName(association, index)} ${formatCount(allowed, 'byte')}, and cwnd grew by ${growth}.`;

export const growthBounded = defineSctpProperty<Counts>({
  id: 'growth-bounded',
  says: 'A window grows only while it is in full use, and no faster than slow start and partial_bytes_acked allow.',
  level: 'must',
  clauses: ['rfc9260/7.2.1/slow-start', 'rfc9260/7.2.2/step', 'rfc9260/7.2.2/count', 'rfc9260/7.2.2/reset'],
  needs: ['window'],
  start: () => ({ partialBytes: [], reduced: 0 }),
  on: counting((path, allowed, court) => {
    if (!(path.growth > 0)) return;
    court.exercised();
    if (path.growth <= allowed) return;
    if (path.cwndBefore <= path.ssthreshBefore)
      court.violation('slow-start', 'rfc9260/7.2.1/slow-start', growthText(path, allowed, court));
    else court.violation('avoidance', 'rfc9260/7.2.2/step', growthText(path, allowed, court));
  }),
});

export const growthTaken = defineSctpProperty<Counts>({
  id: 'growth-taken',
  says: "An SCTP path's window grows by all that a SACK earns it.",
  level: 'should',
  clauses: ['rfc9260/7.2.1/apportion', 'rfc9260/7.2.2/count'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ partialBytes: [], reduced: 0 }),
  on: counting((path, allowed, court) => {
    if (allowed > 0) court.exercised();
    if (path.growth < allowed)
      court.violation('too-slow', 'rfc9260/7.2.2/count', growthText(path, allowed, court));
  }),
});

export const growthEarned = defineSctpProperty({
  id: 'growth-earned',
  says: "An SCTP path's window grows only for data that came through on that path.",
  level: 'should',
  clauses: ['sctp-eifel/4/overgrowth'],
  needs: ['window', 'fates'],
  start: () => ({}),
  on: {
    settled(_, __, court) {
      for (const { index, growth, acked, cwndBefore } of court.association.paths) {
        if (!(growth > 0) || acked[0] === undefined) continue;
        court.exercised();
        if (acked.some(({ liveCopies }) => liveCopies[index] !== 0)) continue;
        const message =
          `cwnd of path ${index + 1} grew from ${cwndBefore} to ${cwndBefore + growth} for TSN ${acked[0].data.tsn}, ` +
          'which was lost on that path, and had come by the other.';
        court.violation(index === 0 ? 'dead-primary' : 'overgrowth', 'sctp-eifel/4/overgrowth', message);
      }
    },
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
  on: {
    adjustment(state, { path, fromCwnd, cwnd, ssthresh }, court) {
      const { paths, pmdcs } = court.association;
      const saved = state.isDecaying[path] ? paths[path]?.ssthresh : fromCwnd;
      court.exercised();
      state.isDecaying[path] = true;
      if (cwnd < fromCwnd && cwnd === halvedCwndBytes(fromCwnd, pmdcs) && ssthresh === saved) return;
      const message = `An idle cwnd of ${fromCwnd} went to ${cwnd}, and ssthresh to ${formatSsthresh(ssthresh)}.`;
      court.violation('wrong-decay', 'rfc9260/7.2.1/idle', message);
    },
    settled(state, _, { association }) {
      for (const { index, flight } of association.paths) if (flight > 0) state.isDecaying[index] = false;
    },
  },
});
