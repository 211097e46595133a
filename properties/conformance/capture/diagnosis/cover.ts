import { seqAfter, seqBefore } from '../../../../spec/sequence.js';
import type { AckEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import type { OutcomeEvidence } from '../report.js';
import type { FlowState } from './flow-state.js';
import { type Copy, Resend } from './resend.js';

const DELAYED_ACK_US = 250 * MILLISECOND_US;
/** An ACK that fills a hole is not delayed, so it gets only this much slack. */
const PROMPT_ACK_US = 5 * MILLISECOND_US;
/** An answer that takes longer may as well be that of an original which was held up. */
const TURN_ROUND_TRIPS = 1.5;
const MOST_COPIES = 32;

/** Which copy an ACK answers: one before the retransmission, the retransmission, or it does not show. */
export type Answered = 'earlier' | 'resend' | 'unclear';

/**
 * Weighs the first ACK that covers a retransmission's data. `flow` is as it was before that ACK.
 * `isAtEdge`: the data was the first that was missing, and the cumulative ACK has now passed it.
 */
export function weighCover(flow: FlowState, resend: Resend, ack: AckEvent, isAtEdge: boolean): Answered {
  resend.coverFrame = ack.frame ?? 0;
  if (resend.order > flow.untimedOrder) resend.coverDelayUs = ack.timeUs - resend.timeUs;
  const { previous } = resend;
  resend.wasPassed =
    previous !== undefined && !(previous instanceof Resend) && showsHole(flow, previous, isAtEdge);
  // Only the segment at the left edge sets the echo (rfc7323/4.3). Some receivers leave it 0.
  if (isAtEdge && resend.tsval !== undefined && ack.tsecr) {
    resend.isEchoed = ack.tsecr === resend.tsval && ack.tsecr !== resend.previous?.tsval;
    if (seqBefore(ack.tsecr, resend.tsval)) flow.prove(resend, 'echo', ack.frame);
  }
  if (resend.proof === 'echo' || resend.isAnsweredTooSoon(flow.roundTrip.floorUs)) return 'earlier';
  if (resend.proof !== undefined) return 'unclear';
  const echoesLater =
    isAtEdge && resend.tsval !== undefined && seqAfter(ack.tsecr ?? resend.tsval, resend.tsval);
  resend.isPunctual = !echoesLater && isPunctual(flow, resend, ack);
  resend.lack = lackOf(flow, resend, ack, isAtEdge);
  const isInferred = flow.arrivedOrder < (resend.previous?.order ?? 0) && flow.duplicateAcks === 0;
  if (resend.lack === 'hole' && isInferred) resend.lackRestsOn = flow.answered;
  const isLikely = isAtEdge && !(resend.previous instanceof Resend) && resend.isPunctual;
  return resend.lack === 'hole' || resend.isEchoed || isLikely ? 'resend' : 'unclear';
}

function isPunctual(flow: FlowState, resend: Resend, ack: AckEvent): boolean {
  // An ACK that fills a hole is never delayed.
  const fillsHole =
    flow.positionOf(ack.ack) > resend.right + flow.open.mss || ack.sack.length > 0 || flow.sent.sacked > 0;
  const turnUs = TURN_ROUND_TRIPS * flow.roundTrip.smoothedUs + (fillsHole ? PROMPT_ACK_US : DELAYED_ACK_US);
  return ack.timeUs - resend.timeUs <= turnUs;
}

/** Whether the ACK came in the last copy's turn. At any other time it may answer a long-delayed original. */
function isTimely(flow: FlowState, resend: Resend, ack: AckEvent): boolean {
  let last = resend;
  for (let hops = 0; last.next && hops < MOST_COPIES; hops++) last = last.next;
  // When a stall ends, the ACKs for what was queued before the copy come just before its own.
  const endsQueue =
    flow.duplicateAcks >= 3 &&
    flow.lastAckUs > last.timeUs &&
    ack.timeUs - flow.lastAckUs <= flow.roundTrip.knownUs / 2;
  return endsQueue || isPunctual(flow, last, ack);
}

/** What was sent before the capture began has no place in the order, so any sign of a hole stands for it. */
function hasReached({ reachedOrder, sent }: FlowState, { order }: Copy): boolean {
  return order > 0 ? reachedOrder >= order : reachedOrder > 0 || sent.sacked > 0;
}

/** Without SACK, only the hole at the cumulative ACK can be seen. */
function showsHole(flow: FlowState, copy: Copy, isAtEdge: boolean): boolean {
  return (isAtEdge || flow.seesBlocks) && hasReached(flow, copy);
}

function lackOf(
  flow: FlowState,
  resend: Resend,
  ack: AckEvent,
  isAtEdge: boolean,
): OutcomeEvidence | undefined {
  const { previous, next, isEchoed } = resend;
  if (previous === undefined) return undefined;
  // If its own turn has passed too, some copy came late, and it may be the earlier one.
  if (flow.arrivedOrder > resend.order && next === undefined && !isEchoed) return undefined;
  const isSeen = showsHole(flow, previous, isAtEdge);
  // ACKs that came too soon after the last copy say nothing of it, however many they are.
  const wasPassed =
    isSeen && !(previous instanceof Resend && flow.lastAckUs - previous.timeUs < flow.roundTrip.floorUs);
  if (wasPassed && (isEchoed || isTimely(flow, resend, ack))) return 'hole';
  if (!flow.seesBlocks) return undefined;
  // Some receivers echo a duplicate too, but with SACK they would report it. An ACK for more than
  // the retransmission may answer a later packet, when the one with the report was lost.
  const isLastWord = resend.order === flow.order && flow.dsacks > 0;
  if (isEchoed && (isLastWord || flow.positionOf(ack.ack) <= resend.right)) return 'echo';
  const isItsAnswer = resend.order === flow.order && resend.coverDelayUs <= 1.25 * flow.roundTrip.smoothedUs;
  return isItsAnswer && !(previous instanceof Resend) ? 'no-dsack' : undefined;
}
