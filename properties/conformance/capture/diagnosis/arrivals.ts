import { addRange, covers, firstEndingAfter, type Ranges } from '../../../../spec/ranges.js';
import { seqAdd, seqBefore } from '../../../../spec/sequence.js';
import type { FateEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { offsetOf } from '../../../invariants/ledger/pieces.js';
import type { Flow } from './flow.js';
import type { Label } from './labels.js';
import { compareDeparture, NO_ID, type Resend, type Stamps } from './resend.js';

interface Arrival extends Stamps {
  readonly left: number;
  readonly right: number;
  readonly timeUs: number;
}

interface Sightings {
  /** The parts of its data that came in an earlier copy. */
  readonly earlier: Ranges;
  /** When the last of those came, on the receiver's clock, and whether its ACKs then showed that it had not taken them. */
  earlierUs: number;
  wasDiscarded: boolean;
  hasStale: boolean;
  /** It or a later copy arrived. */
  hasOwn: boolean;
  /** Bytes that came in copies which their headers do not tell apart. */
  namelessBytes: number;
}

/** What is known to have reached the receiver: from a capture taken there, or from a trace's fates. */
export class Arrivals {
  private readonly sightings = new Map<Resend, Sightings>();
  private readonly delivered: Ranges = [];
  /** The sends of a trace that have not met their fate, oldest first. */
  private readonly travelling = new Set<number>();
  private hasFates = false;

  constructor(private readonly flow: Flow) {}

  /**
   * A packet in the receiver's capture. `isAcked`: the receiver had acknowledged it before. `missedUs`: when its latest
   * ACK left, if that showed this data missing. `isStale`: PAWS refuses its timestamp (RFC 7323, 5.3).
   */
  onPacket(packet: Arrival, isAcked: boolean, missedUs: number | undefined, isStale: boolean): void {
    for (const resend of this.flow.resends.within(packet.left, packet.right)) {
      const seen = this.sightingsOf(resend);
      const departure = compareDeparture(packet, resend);
      const isOwn = departure === 0 && isTold(resend);
      // If the first copy to be seen is already acknowledged, the capture missed the one before it.
      const followsMissed = isAcked && isOwn && !seen.hasOwn;
      if (departure < 0 && isStale && !seen.hasOwn && !isAcked) seen.hasStale = true;
      else if (departure < 0 || followsMissed) {
        addRange(seen.earlier, packet.left >>> 0, packet.right >>> 0);
        seen.earlierUs = packet.timeUs;
      } else if (departure > 0 || isOwn) {
        // A capture sees a packet a moment before TCP does.
        const hadTime = packet.timeUs - seen.earlierUs >= MILLISECOND_US;
        seen.wasDiscarded ||=
          !seen.hasOwn && !isAcked && hadTime && (missedUs ?? Number.NaN) >= seen.earlierUs;
        seen.hasOwn = true;
      } else seen.namelessBytes += Math.min(packet.right, resend.right) - Math.max(packet.left, resend.left);
    }
  }

  /** A trace's sender sends. If it resends, what has arrived by now came in an earlier copy. */
  onSend(id: number, resend: Resend | undefined): void {
    this.hasFates = true;
    this.travelling.add(id);
    if (resend === undefined) return;
    const { earlier } = this.sightingsOf(resend);
    const { delivered } = this;
    for (let at = firstEndingAfter(delivered, resend.left); ; at++) {
      const range = delivered[at];
      if (range === undefined || !seqBefore(range[0], resend.right)) return;
      addRange(earlier, range[0], range[1]);
    }
  }

  onFate({ id, seq, length, fate }: FateEvent): void {
    this.travelling.delete(id);
    if (fate !== 'delivered') return;
    const left = offsetOf(this.flow.ledger, seq);
    const [oldest] = this.delivered;
    addRange(this.delivered, left >>> 0, seqAdd(left, length));
    // Ranges compare only within 2^31 bytes.
    if (oldest && (left - oldest[0]) >>> 0 > 2 ** 30)
      this.delivered[0] = [seqAdd(left, -(2 ** 29)), oldest[1]];
    for (const resend of this.flow.resends.within(left, left + length))
      if (id < resend.id) addRange(this.sightingsOf(resend).earlier, left >>> 0, seqAdd(left, length));
  }

  /** The outcome, where the arrivals settle it. */
  label(resend: Resend): Label | undefined {
    const seen = this.sightings.get(resend);
    if (seen === undefined) return undefined;
    if (seen.wasDiscarded || (seen.hasStale && seen.earlier.length === 0))
      return { outcome: 'needed', evidence: 'discarded' };
    const bytes = resend.right - resend.left;
    const copies = 1 + this.flow.resends.within(resend.left, resend.right).length;
    if (covers(seen.earlier, resend.left >>> 0, resend.right >>> 0) || seen.namelessBytes >= copies * bytes)
      return { outcome: 'spurious', evidence: 'arrivals' };
    const [oldestTravelling = resend.id] = this.travelling;
    if (this.hasFates && oldestTravelling >= resend.id) return { outcome: 'needed', evidence: 'arrivals' };
    // A capture can miss a packet, but the receiver does not acknowledge what it lacks.
    const isAcked = resend.proof === 'already-acked' || resend.proof === 'echo';
    return seen.hasOwn && seen.namelessBytes === 0 && !isAcked
      ? { outcome: 'needed', evidence: 'arrivals' }
      : undefined;
  }

  private sightingsOf(resend: Resend): Sightings {
    const seen = this.sightings.get(resend) ?? {
      earlier: [],
      earlierUs: Number.NaN,
      wasDiscarded: false,
      hasStale: false,
      hasOwn: false,
      namelessBytes: 0,
    };
    this.sightings.set(resend, seen);
    return seen;
  }
}

/** Whether a retransmission's header differs from that of the copy before it. */
function isTold(resend: Resend): boolean {
  const { previous, earlierTsval, ipId } = resend;
  return previous ? compareDeparture(resend, previous) > 0 : ipId !== NO_ID || resend.tsval !== earlierTsval;
}
