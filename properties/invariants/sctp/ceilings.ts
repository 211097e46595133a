import type { Laws } from '../../../spec/laws.js';
import { chunkBytes, halvedCwndBytes, initialCwndBytes } from '../../../spec/sctp.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import type { Load } from '../readings/room.js';
import type { Ceilings } from '../transport.js';
import { type Association, newPathStep, type Path } from './association.js';

// The most that each path's cwnd and ssthresh can be (RFC 9260, 7.2).

function initialBytes({ pmdcs }: Association, { initialWindowSegments }: Laws): number {
  return Math.max(initialCwndBytes(pmdcs), (initialWindowSegments ?? 0) * pmdcs);
}

/** What a SACK lets a path's cwnd grow by. A hidden window may be in full use, and in either phase. */
function earn(
  { pmdcs, opening }: Association,
  path: Path,
  { ack }: Step,
  isShown: boolean,
  slowStartBytes: number,
): number {
  const { mostCwnd: cwnd, step } = path;
  const isFull = !isShown || step.flightBefore >= cwnd;
  if (cwnd <= path.mostSsthresh) return isFull ? Math.min(step.ackedBytes, slowStartBytes) : 0;
  const duplicates = (ack?.path ?? 0) === path.index ? (ack?.duplicates?.length ?? 0) : 0;
  const bytes = path.partialBytesAcked + step.ackedBytes + duplicates * chunkBytes(opening.messageBytes);
  const isEarned = isFull && bytes >= cwnd;
  path.partialBytesAcked = (isShown ? path.cwnd > cwnd : isEarned)
    ? Math.max(0, bytes - cwnd)
    : Math.min(bytes, cwnd);
  return isEarned ? pmdcs : 0;
}

export function ceilingsOf(association: Association): Ceilings {
  const { paths, pmdcs } = association;
  return {
    begin(_, { kind }, { laws }) {
      for (const path of paths) {
        if (kind === 'open') path.mostCwnd = initialBytes(association, laws);
        // rfc9260/7.2.1/idle
        if (kind === 'timer' && path.step.flightBefore === 0)
          path.mostSsthresh = Math.max(path.mostSsthresh, path.mostCwnd);
      }
    },
    acknowledge({ phase, knows }, step, isOver, { laws }) {
      association.episodePath.step.isRestored = step.isUndo;
      for (const path of paths) {
        if (!path.step.isTouched || path.step.isRestored) continue;
        const isRecovering = phase === 'fast' && !isOver && !step.isUndo;
        const slowStartBytes = isRecovering ? 0 : (laws.slowStartSegmentsPerAck ?? 1) * pmdcs;
        path.step.earnedBytes = earn(association, path, step, knows.window, slowStartBytes);
        path.mostCwnd += path.step.earnedBytes;
        if (path.step.earnedBytes > 0 && phase === 'open') path.basis = 'growth';
      }
    },
    cut({ phase }, { signal }) {
      if (phase === 'open') association.episodePath = association.path;
      for (const path of paths) {
        // An undo in this very step has raised it above what was last shown.
        if (phase === 'open') path.priorSsthresh = path.mostSsthresh;
        if (!path.step.isReduced) continue;
        path.mostSsthresh = halvedCwndBytes(path.mostCwnd, pmdcs);
        path.mostCwnd = signal === 'fast' ? path.mostSsthresh : pmdcs;
        path.basis = signal === 'fast' ? 'recovery' : 'timeout';
      }
    },
    reduce() {},
    showsUndo: () => true,
    // sctp-eifel/5/restore
    restore(_, __, { fast, timeout }, { laws }) {
      const { episodePath: path, lastAckedBytes } = association;
      const { flight = 0, ssthresh = 0 } = fast ?? timeout ?? {};
      path.mostCwnd = Math.max(
        path.mostCwnd,
        path.step.flight + Math.min(lastAckedBytes, initialBytes(association, laws)),
      );
      path.mostSsthresh = Math.max(path.mostSsthresh, flight, ssthresh, path.priorSsthresh);
      path.basis = 'undo';
    },
    settle({ knows }) {
      for (const path of paths) {
        if (path.step.isReduced || (path.step.isEmptied && knows.window)) path.partialBytesAcked = 0;
        if (knows.window)
          Object.assign(path, { mostCwnd: path.cwnd, mostSsthresh: path.ssthresh, basis: 'growth' });
        path.step = newPathStep(path);
      }
    },
  };
}

/** The load once a packet of so much payload has left. One may leave while the flight is under cwnd (rfc9260/6.1/B). */
export function loadOf({ pmdcs }: Association, { knows }: Readonly<Ledger>, path: Path, bytes: number): Load {
  const { flight, payloadFlight } = path;
  // A hidden window can have taken its next step early.
  const mostBytes =
    (knows.window ? path.cwnd : path.mostCwnd + (path.mostCwnd > path.mostSsthresh ? pmdcs : 0)) - 1 + bytes;
  if (path.isOnePacket)
    return { bytes: payloadFlight + bytes, mostBytes: bytes, isPipe: false, kind: 'after-timeout' };
  if (payloadFlight + bytes > mostBytes) return { bytes: payloadFlight + bytes, mostBytes, isPipe: false };
  return { bytes: flight + bytes, mostBytes, isPipe: false, kind: 'headers-uncounted' };
}
