import type { Ranges } from '../../../../spec/ranges.js';
import { seqDiff } from '../../../../spec/sequence.js';
import type { SendEvent } from '../../../../spec/trace.js';
import type { Doubt, OutcomeEvidence, Trigger } from '../report.js';

/** Stands for an IP identification that does not count packets, or is not there. */
export const NO_ID = -1;

/** What a packet's headers tell of when it left the sender. */
export interface Stamps {
  readonly tsval: number | undefined;
  readonly ipId: number;
}

/** Positive if `a` left the sender after `b`, negative if before, and 0 if their headers do not tell. */
export function compareDeparture(a: Stamps, b: Stamps): number {
  const ticks = a.tsval === undefined || b.tsval === undefined ? 0 : seqDiff(a.tsval, b.tsval);
  if (ticks !== 0 || a.ipId === NO_ID || b.ipId === NO_ID) return ticks;
  const ids = ((a.ipId - b.ipId) << 16) >> 16;
  // Far apart, a 16-bit counter may have gone round.
  return Math.abs(ids) < 2 ** 13 ? ids : 0;
}

/** A retransmission, and what has been learnt about it. Positions are the ledger's offsets. */
export class Resend implements Stamps {
  readonly id: number;
  readonly frame: number;
  readonly timeUs: number;
  readonly tsval: number | undefined;
  readonly right: number;
  /** Its place among the flow's packets, how many it made on the wire, and the originals before it. */
  order = 0;
  packets = 1;
  segments = 0;
  /** The retransmissions of its data before and after it. */
  previous: Resend | undefined = undefined;
  next: Resend | undefined = undefined;
  /** Of the copy before it, which may be the original. */
  earlierOrder = 0;
  earlierUs = 0;
  earlierBytes = 0;
  earlierTsval: number | undefined = undefined;
  /** The capture holds an earlier copy before it, and one that it overtook. */
  hasSeenCopy = true;
  hasLateCopy = false;
  /** No ACK had come for two round trips. */
  followsSilence = false;
  trigger: Trigger = 'unknown';
  triggerFrame: number | undefined = undefined;

  /** What shows that an earlier copy arrived; that none had; or why that may mislead. */
  proof: OutcomeEvidence | undefined = undefined;
  lack: OutcomeEvidence | undefined = undefined;
  doubt: Doubt | undefined = undefined;
  /** The packet that gave the proof, or else the doubt, or an ICMP error's. */
  evidenceFrame: number | undefined = undefined;
  /** The parts that no DSACK has reported, once one has. */
  unreported: Ranges | undefined = undefined;
  /** The first ACK that covered it, and how long that took. NaN if none did, or the clock stepped. */
  coverFrame: number | undefined = undefined;
  coverDelayUs = Number.NaN;
  /** That ACK echoed this very copy, and came in its turn. */
  isEchoed = false;
  isPunctual = false;
  /** Until then the ACKs showed a hole here, though packets had arrived that left after the earlier copy. */
  wasPassed = false;

  constructor(
    event: SendEvent,
    readonly left: number,
    readonly ipId: number,
    /** The end of all that had been sent. */
    readonly sentMax: number,
    /** Its time in the capture. */
    readonly passedUs: number,
  ) {
    this.id = event.id;
    this.frame = event.frame ?? event.id;
    this.timeUs = event.timeUs;
    this.tsval = event.tsval;
    this.right = left + event.length;
  }

  /** Whether the retransmission before it held all of its data. */
  get repeats(): boolean {
    return (
      this.previous !== undefined && this.previous.left <= this.left && this.previous.right >= this.right
    );
  }

  /** Records that an earlier copy arrived. The first evidence is kept, but a DSACK replaces an inference. */
  prove(proof: OutcomeEvidence, frame: number | undefined): void {
    const isInferred = this.proof !== 'echo' && this.proof !== 'already-acked' && this.proof !== 'dsack';
    if (this.proof !== undefined && !(isInferred && proof === 'dsack')) return;
    this.proof = proof;
    this.evidenceFrame = frame;
  }

  suspect(doubt: Doubt, frame: number | undefined): void {
    if (this.proof !== undefined || this.doubt !== undefined) return;
    this.doubt = doubt;
    this.evidenceFrame ??= frame;
  }

  /** Whether the ACK cannot be its own. A silence or a long recovery may have drained a queue that every sample met. */
  isAnsweredTooSoon(floorUs: number): boolean {
    const mayBeDrained =
      this.followsSilence || this.trigger === 'partial-ack' || this.trigger === 'after-timeout';
    return !this.isEchoed && this.coverDelayUs < (mayBeDrained ? floorUs / 2 : floorUs);
  }
}
