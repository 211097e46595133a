import { BASE_LAWS } from '../../../../spec/laws.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { sackedEdge, sackedSegments } from '../../../invariants/ledger/evidence.js';
import type { Trigger } from '../report.js';
import type { Flow } from './flow.js';
import type { Resend } from './resend.js';

/** The least timeout of the common stacks. */
export const COMMON_MIN_RTO_US = 200 * MILLISECOND_US;
/** A host answers an ACK within this. */
export const REACTION_US = 2 * MILLISECOND_US;
const { dupThresh } = BASE_LAWS;

/** SCTP has no probes, and one kind of fast retransmit. */
const IN_SCTP: Partial<Record<Trigger, Trigger>> = {
  probe: 'timeout',
  'probe-or-timeout': 'timeout',
  rack: 'duplicate-acks',
  'partial-ack': 'duplicate-acks',
};

/** What made the sender resend, by what came just before. Call it before the ledger takes the packet. */
export function triggerOf(flow: Flow, resend: Resend): Trigger {
  const trigger = triggerInTcp(flow, resend);
  return (flow.open.association && IN_SCTP[trigger]) ?? trigger;
}

function triggerInTcp(flow: Flow, resend: Resend): Trigger {
  const { ledger, roundTrips } = flow;
  const { phase, dupAcks } = ledger;
  const { timeUs, earlierUs } = resend;
  if (resend.right <= ledger.una) return phase === 'timeout' ? 'after-timeout' : 'unknown';
  const [rttUs, leastUs] = [roundTrips.pathSmoothedUs, roundTrips.pathMinUs];
  const quietUs = timeUs - ledger.heardAtUs;
  const ageUs = timeUs - earlierUs;
  const isFirst = resend.left <= ledger.una;
  const isRepeat = resend.previous !== undefined;
  const isOvertaken =
    ledger.sackedBytes > 0 &&
    (ledger.overtakerAtUs > earlierUs || (!isRepeat && sackedEdge(ledger) > resend.left));
  const hasThreshold = dupAcks >= dupThresh || sackedSegments(ledger, dupThresh) >= dupThresh;
  if (flow.isBlind && quietUs < COMMON_MIN_RTO_US)
    return hasThreshold && !isRepeat && ageUs < COMMON_MIN_RTO_US ? 'duplicate-acks' : 'unknown';

  const isAtOnce = flow.hasAcks && quietUs <= REACTION_US;
  // RACK's timer waits for at most a round trip. Pacing holds a packet for a part of one.
  const followsAck = flow.hasAcks && quietUs <= REACTION_US + (isOvertaken ? rttUs : leastUs / 4);
  const stalledUs = Math.min(ageUs, timeUs - flow.lastAdvanceUs);
  if (isFirst && isAtOnce && dupAcks === dupThresh && !isOvertaken) return 'duplicate-acks';
  if (isFirst && isRepeat && stalledUs >= Math.max(COMMON_MIN_RTO_US, (isOvertaken ? 3 : 1) * rttUs))
    return 'timeout';
  if (!followsAck && ageUs > Math.min(leastUs, COMMON_MIN_RTO_US / 2)) {
    const isLast = resend.right === ledger.max;
    // Where the handshake is missing, only a probe resends the last segment of several.
    const mayProbe =
      (ledger.sack || (!flow.knowsOptions && !isFirst)) && phase === 'open' && isLast && !isRepeat;
    if (mayProbe) return isFirst && ageUs >= COMMON_MIN_RTO_US ? 'probe-or-timeout' : 'probe';
    // Just after a timeout, the next segment can be late only for pacing.
    const isPaced =
      phase === 'timeout' ? quietUs <= rttUs : quietUs <= rttUs && stalledUs < COMMON_MIN_RTO_US;
    if (isFirst && !(isPaced && flow.hasAcks)) return 'timeout';
  }
  if (phase === 'timeout') return isOvertaken && isRepeat ? 'rack' : 'after-timeout';
  if (!followsAck && quietUs > rttUs) return 'unknown';
  if (isOvertaken) return hasThreshold && !isRepeat ? 'duplicate-acks' : 'rack';
  if (isFirst && phase === 'fast' && dupAcks === 0) return 'partial-ack';
  // Fewer than three is early retransmit, if it comes at once.
  if (isFirst && (hasThreshold || (dupAcks > 0 && isAtOnce))) return 'duplicate-acks';
  if (isFirst && phase === 'fast' && !isRepeat) return 'partial-ack';
  // A retransmission that was acknowledged overtakes as a SACK does.
  return ledger.sack && phase === 'fast' && ledger.overtakerAtUs > earlierUs ? 'rack' : 'unknown';
}
