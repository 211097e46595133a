import { MILLISECOND_US } from '../../../../spec/units.js';
import type { Trigger } from '../report.js';
import type { FlowState } from './flow-state.js';
import { Resend } from './resend.js';

/** The least timeout of the common stacks. */
const COMMON_MIN_RTO_US = 200 * MILLISECOND_US;
/** A host answers an ACK within this. */
export const REACTION_US = 2 * MILLISECOND_US;
const DUP_THRESH = 3;

/** Where a flow's loss recovery stands. */
export type Phase = 'open' | 'fast-recovery' | 'after-timeout';

/** What made the sender resend, judged at the sender from what came just before. */
export function triggerAtSender(flow: FlowState, resend: Resend, phase: Phase): Trigger {
  const { previous, timeUs } = resend;
  if (previous === undefined || !flow.hasAcks) return phase === 'after-timeout' ? phase : 'unknown';
  const rttUs = flow.roundTrip.smoothedUs;
  const quietUs = timeUs - flow.lastAckUs;
  const ageUs = timeUs - previous.timeUs;
  const isFirst = resend.left <= flow.acked;
  const isRepeat = previous instanceof Resend;
  const isOvertaken = flow.hasSack && flow.sent.sacked > 0 && flow.reachedOrder > previous.order;
  const isAtOnce = quietUs <= REACTION_US;
  // RACK's timer waits for at most a round trip. Pacing holds a packet for a part of one.
  const followsAck = quietUs <= REACTION_US + (isOvertaken ? rttUs : flow.roundTrip.knownUs / 4);
  const stalledUs = Math.min(ageUs, timeUs - flow.lastAdvanceUs);
  const isThirdDuplicate = isAtOnce && flow.duplicateAcks === DUP_THRESH;

  if (isFirst && isThirdDuplicate && !isOvertaken) return 'duplicate-acks';
  if (isFirst && isRepeat && stalledUs >= Math.max(COMMON_MIN_RTO_US, (isOvertaken ? 3 : 1) * rttUs))
    return 'timeout';
  if (!followsAck && ageUs > Math.min(flow.roundTrip.knownUs, COMMON_MIN_RTO_US / 2)) {
    const mayProbe = flow.hasSack && phase === 'open' && resend.right === flow.sentMax && !isRepeat;
    if (mayProbe) return isFirst && ageUs >= COMMON_MIN_RTO_US ? 'probe-or-timeout' : 'probe';
    // Just after a timeout, the next segment can be late only for pacing.
    if (isFirst && (phase !== 'after-timeout' || quietUs > rttUs)) return 'timeout';
  }
  if (phase === 'after-timeout') return isOvertaken && isRepeat ? 'rack' : phase;
  if (!followsAck) return 'unknown';
  const hasThreshold = flow.duplicateAcks >= DUP_THRESH || flow.sent.sacked >= DUP_THRESH;
  if (isOvertaken) return hasThreshold && !isRepeat ? 'duplicate-acks' : 'rack';
  if (isFirst && phase === 'fast-recovery' && flow.duplicateAcks === 0) return 'partial-ack';
  // Fewer than three is early retransmit, if it comes at once.
  if (isFirst && (hasThreshold || (flow.duplicateAcks > 0 && isAtOnce))) return 'duplicate-acks';
  return 'unknown';
}

/** Elsewhere the sender's timing is hidden, and only the plainest cases can be told. */
export function triggerElsewhere(flow: FlowState, resend: Resend, fullRttUs: number): Trigger {
  const { previous, timeUs } = resend;
  if (previous === undefined || !flow.hasAcks) return 'unknown';
  const silentUs = timeUs - Math.max(flow.lastAckUs, flow.lastSendUs);
  if (silentUs >= COMMON_MIN_RTO_US + fullRttUs && resend.left <= flow.acked)
    return flow.hasSack && resend.right === flow.sentMax ? 'probe-or-timeout' : 'timeout';
  const hasThreshold =
    flow.sent.sacked >= DUP_THRESH || (flow.duplicateAcks >= DUP_THRESH && resend.left === flow.acked);
  const isPrompt = timeUs - previous.timeUs <= Math.min(2 * fullRttUs, fullRttUs + COMMON_MIN_RTO_US / 2);
  return hasThreshold && isPrompt && !(previous instanceof Resend) ? 'duplicate-acks' : 'unknown';
}
