import { addRange, dropBefore, type Ranges } from '../../../../spec/ranges.js';
import type { SendEvent } from '../../../../spec/trace.js';
import type { FlowState } from './flow-state.js';
import { type Copy, compareDeparture, Resend } from './resend.js';
import type { Original } from './sent-data.js';

/** A gap is kept as at most this many originals, whatever its size. */
const MOST_GAP_PIECES = 64;
/** Beyond these, the oldest unacknowledged data is forgotten. */
const MOST_OUTSTANDING = 2 ** 19;
const MOST_OUTSTANDING_WITHOUT_ACKS = 2 ** 10;
/** How many of an original's latest retransmissions stay linked to it. */
const MOST_RESENDS = 128;

type Stamps = Pick<Copy, 'timeUs' | 'tsval' | 'ipId'>;

/** Stands in for the originals from `left` to `right`, which the capture did not show. */
function unseenOriginals(flow: FlowState, left: number, right: number, stamps: Stamps): Original[] {
  const { timeUs, tsval, ipId } = stamps;
  const step = Math.max(flow.open.mss, Math.ceil((right - left) / MOST_GAP_PIECES));
  const isBeforeAll = left < flow.sentMax;
  const originals: Original[] = [];
  for (let from = left; from < right; from += step) {
    originals.push({
      left: from,
      right: Math.min(from + step, right),
      order: isBeforeAll ? 0 : ++flow.order,
      timeUs,
      tsval,
      ipId,
      isUnseen: true,
      sackedRun: 0,
      resends: undefined,
    });
  }
  flow.isUncountable = true;
  return originals;
}

/** Learns that data up to `right` was sent, though the capture did not show it. */
export function revealGap(flow: FlowState, right: number, stamps: Stamps): void {
  for (const original of unseenOriginals(flow, flow.sentMax, right, stamps)) flow.sent.append(original);
  flow.sentMax = right;
  flow.hasGaps = true;
}

/** Learns that data from `left` on was outstanding when the capture began. */
export function extendBack(flow: FlowState, left: number): void {
  const { oldest } = flow.sent;
  if (oldest) flow.sent.prepend(unseenOriginals(flow, left, flow.acked, oldest));
  flow.acked = left;
}

/** Sorts data packets into new data, window probes, late originals and retransmissions. */
export class SendTaker {
  /** The parts of gaps that have since been seen. */
  private readonly filled: Ranges = [];
  private isExtended = false;

  constructor(private readonly flow: FlowState) {}

  /** `fullRttUs` is the whole path's round trip; 0 at the sender. */
  take(event: SendEvent, ipId: number, fullRttUs: number): Resend | undefined {
    const { flow } = this;
    const left = flow.positionOf(event.seq);
    const right = left + event.length;
    if (flow.window === 0 && event.length === 1 && left === flow.acked && left === flow.sentMax) {
      flow.probeEnd = right;
      flow.excusedAcks++;
      return undefined;
    }
    if (event.length > flow.open.mss) flow.isUncountable = true;
    const resend = left < flow.sentMax ? this.takeOld(event, left, ipId, fullRttUs) : undefined;
    if (right > flow.sentMax) this.takeNew(event, left, ipId, resend);
    return resend;
  }

  private takeNew({ timeUs, tsval, length }: SendEvent, start: number, ipId: number, resend?: Resend): void {
    const { flow } = this;
    const { sent } = flow;
    if (start > flow.sentMax && start !== flow.probeEnd) revealGap(flow, start, { timeUs, tsval, ipId });
    const left = Math.max(start, flow.sentMax);
    const right = start + length;
    const order = resend ? resend.order : ++flow.order;
    const resends = resend && [resend];
    sent.append({ left, right, order, timeUs, tsval, ipId, isUnseen: false, sackedRun: 0, resends });
    flow.sentMax = right;
    const most = flow.hasAcks ? MOST_OUTSTANDING : MOST_OUTSTANDING_WITHOUT_ACKS;
    while (sent.outstanding > most) sent.dropOldest();
  }

  private takeOld(event: SendEvent, left: number, ipId: number, fullRttUs: number): Resend | undefined {
    const { flow } = this;
    const right = left + event.length;
    if (left < flow.acked && !flow.hasAcks && !this.isExtended) {
      this.isExtended = true;
      extendBack(flow, left);
    }
    const originals = flow.sent.overlapping(left, right);
    const previous = latestCopy(originals, left, right);
    const stamps = { timeUs: event.timeUs, tsval: event.tsval, ipId };
    const isFirstSight = originals.some(({ isUnseen }) => isUnseen) && this.fill(left, right);
    if (previous && isOvertaken(stamps, previous, isFirstSight, fullRttUs)) {
      flow.reordered++;
      for (const later of flow.sent.resendsWithin(left, right))
        later.hasSeenCopy ||=
          left <= later.left && right >= later.right && compareDeparture(stamps, later) < 0;
      if (previous instanceof Resend) flow.staleBytes += event.length;
      return undefined;
    }
    const resend = new Resend(event, left, ++flow.order, ipId, previous, flow.sentMax);
    resend.followsSilence = event.timeUs - flow.lastAckUs > 2 * flow.roundTrip.smoothedUs;
    resend.hasSeenCopy = !isFirstSight && right <= flow.sentMax;
    if (previous instanceof Resend) previous.next = resend;
    flow.resends.push(resend);
    flow.resendOrder = resend.order;
    flow.surplus.onResend(resend);
    if (originals.some((original) => original.left !== left || original.right !== right))
      flow.log.isRepacketised = true;
    for (const original of originals) {
      original.resends ??= [];
      if (original.resends.push(resend) > MOST_RESENDS) original.resends.shift();
    }
    if (left < flow.acked && (originals[0]?.left ?? right) > left) flow.staleBytes += event.length;
    if (this.isHeld(originals, left, right)) flow.prove(resend, 'already-acked', undefined);
    return resend;
  }

  private fill(left: number, right: number): boolean {
    const isNew = addRange(this.filled, left >>> 0, right >>> 0) > 0;
    dropBefore(this.filled, (this.flow.acked - 2 ** 24) >>> 0);
    return isNew;
  }

  private isHeld(originals: readonly Original[], left: number, right: number): boolean {
    const { flow } = this;
    if (right <= flow.acked) return flow.hasAcks;
    if (right > flow.sentMax || originals.length === 0) return false;
    return (
      originals.every((original) => original.sackedRun > 0) ||
      flow.lastBlocks.some(([from, to]) => flow.positionOf(from) <= left && flow.positionOf(to) >= right)
    );
  }
}

function latestCopy(originals: readonly Original[], left: number, right: number): Copy | undefined {
  let latest: Copy | undefined;
  for (const original of originals) {
    const copy =
      original.resends?.findLast((resend) => resend.left < right && resend.right > left) ?? original;
    if (latest === undefined || copy.order > latest.order) latest = copy;
  }
  return latest;
}

/** With no stamps to go by, a gap that fills within a round trip was not filled by a retransmission. */
function isOvertaken(packet: Stamps, previous: Copy, isFirstSight: boolean, fullRttUs: number): boolean {
  const departure = compareDeparture(packet, previous);
  if (departure !== 0) return departure < 0 && (isFirstSight || previous instanceof Resend);
  return isFirstSight && packet.timeUs - previous.timeUs < 0.9 * fullRttUs;
}
