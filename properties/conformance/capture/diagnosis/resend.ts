import type { Ranges } from '../../../../spec/ranges.js';
import { seqDiff } from '../../../../spec/sequence.js';
import type { SendEvent } from '../../../../spec/trace.js';
import type { OutcomeEvidence, Trigger } from '../report.js';

/** Stands for an IP identification that does not count packets, or is not there. */
export const NO_ID = -1;

/** One transmission. Positions count bytes from the flow's first, and do not wrap. */
export interface Copy {
  readonly left: number;
  readonly right: number;
  /** Its place among the flow's transmissions. */
  readonly order: number;
  readonly timeUs: number;
  readonly tsval: number | undefined;
  readonly ipId: number;
}

/** Positive if `a` left the sender after `b`, negative if before, and 0 if their headers do not tell. */
export function compareDeparture(a: Pick<Copy, 'tsval' | 'ipId'>, b: Pick<Copy, 'tsval' | 'ipId'>): number {
  const ticks = a.tsval === undefined || b.tsval === undefined ? 0 : seqDiff(a.tsval, b.tsval);
  if (ticks !== 0 || a.ipId === NO_ID || b.ipId === NO_ID) return ticks;
  const ids = ((a.ipId - b.ipId) << 16) >> 16;
  // Far apart, a 16-bit counter may have gone round.
  return Math.abs(ids) < 2 ** 13 ? ids : 0;
}

/** A retransmission, and what has been learnt about it so far. */
export class Resend implements Copy {
  readonly id: number;
  readonly frame: number;
  readonly seq: number;
  readonly timeUs: number;
  readonly tsval: number | undefined;
  readonly right: number;
  trigger: Trigger = 'unknown';
  /** What shows that an earlier copy arrived. */
  proof: OutcomeEvidence | undefined = undefined;
  proofFrame: number | undefined = undefined;
  /** What shows that no earlier copy had arrived in its turn. One may still come late. */
  lack: OutcomeEvidence | undefined = undefined;
  /** The retransmission whose arrival `lack` was inferred from. */
  lackRestsOn: Resend | undefined = undefined;
  /** The next copy of its data. */
  next: Resend | undefined = undefined;
  /** Bytes that DSACKs have reported. */
  duplicateBytes = 0;
  /** The others, while DSACKs have reported only a part. */
  unreported: Ranges | undefined = undefined;
  /** The first ACK or SACK that covered it, and how long that took. NaN if none did, or the clock stepped. */
  coverFrame: number | undefined = undefined;
  coverDelayUs = Number.NaN;
  /** That ACK echoed this very copy. */
  isEchoed = false;
  /** It came in this copy's turn. */
  isPunctual = false;
  /** It is the first retransmission, and the ACKs showed a hole here when later packets had arrived. */
  wasPassed = false;
  /** No ACK had come for over a round trip when it was sent. */
  followsSilence = false;
  /** The wait for a late duplicate ended, and no ACK had hinted at one. */
  isPastDoubt = false;
  /** The capture holds a copy of its data that left the sender earlier. */
  hasSeenCopy = false;

  constructor(
    event: SendEvent,
    readonly left: number,
    readonly order: number,
    readonly ipId: number,
    /** The latest earlier copy, if it is still known. */
    readonly previous: Copy | undefined,
    /** The end of all that had been sent. */
    readonly sentMax: number,
  ) {
    this.id = event.id;
    this.frame = event.frame ?? event.id;
    this.seq = event.seq;
    this.timeUs = event.timeUs;
    this.tsval = event.tsval;
    this.right = left + event.length;
  }

  /** Whether the ACK came this soon, and so may have answered an earlier copy. */
  isAnsweredWithin(durationUs: number): boolean {
    return !this.isEchoed && this.coverDelayUs < durationUs;
  }

  /** Whether the ACK cannot be its own. A path that has been idle may have lost a queue that every sample met. */
  isAnsweredTooSoon(floorUs: number): boolean {
    return this.isAnsweredWithin(this.followsSilence ? floorUs / 2 : floorUs);
  }
}
