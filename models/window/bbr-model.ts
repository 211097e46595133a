// BBR's model of the path (section 5.5 of the draft), under the draft's names. Rates are bytes a second.
import { SECOND_US } from '../../spec/units.js';
import { type Delivery, type RateSample, type SentPacket, sizeOfPacket } from '../host/delivery-rate.js';
import type { Tcb } from '../host/sender-world.js';

const INFINITY = Number.POSITIVE_INFINITY;
export const BETA = 0.7;
const LOSS_THRESH = 0.02;
const EXTRA_ACKED_FILTER_LEN = 10;
const MIN_RTT_FILTER_LEN_US = 10 * SECOND_US;
const PROBE_RTT_INTERVAL_US = 5 * SECOND_US;

/** BBR.state, which picks a row of the table in section 5.6.1. */
export type BbrState = 'startup' | 'drain' | 'down' | 'cruise' | 'refill' | 'up' | 'probeRtt';

export const BBR_CONTEXT = {
  state: 'startup' as BbrState,
  cwnd: 0,
  priorCwnd: 0,
  pacingRate: 0,
  sendQuantum: 0,

  roundCount: 0,
  roundStart: false,
  nextRoundDelivered: 0,
  cwndLimitedRound: -2,
  idleRestart: false,

  maxBw: 0,
  maxBwFilter: [0, 0],
  maxBwCycle: 0,
  cycleCount: 0,
  bw: 0,
  minRttUs: INFINITY,
  minRttAtUs: 0,
  extraAcked: 0,
  extraAckedFilter: [] as { round: number; bytes: number }[],
  extraAckedDelivered: 0,
  extraAckedFromAtUs: 0,
  inflightLongterm: INFINITY,
  inflightShortterm: INFINITY,
  bwShortterm: INFINITY,

  bwLatest: 0,
  inflightLatest: 0,
  isLossInRound: false,
  lossRoundStart: false,
  lossRoundDelivered: 0,
  lostRanges: 0,
  lostEnd: null as number | null,

  fullBw: 0,
  fullBwCount: 0,
  fullBwNow: false,
  fullBwReached: false,
  drainStartRound: 0,

  isProbeStopping: false,
  isBwProbeSample: false,
  probeUpAcked: 0,
  probeUpAckedPerInc: INFINITY,
  probeUpRounds: 0,
  roundsSinceProbeUp: 0,
  probeAtUs: 0,
  prevProbeTooHigh: false,
  prevProbePrecautionary: false,

  probeRttMinDelayUs: INFINITY,
  probeRttMinAtUs: 0,
  probeRttExpired: false,
  probeRttDoneAtUs: 0,

  isInEpisode: false,
  undo: { state: null as BbrState | null, bwShortterm: 0, inflightShortterm: 0, inflightLongterm: 0 },
};

export const BBR_VARIABLES: Record<keyof Bbr, string> = {
  state: 'The state, for the table of gains and caps.',
  cwnd: 'C.cwnd. It replaces whatever the recovery machine has set, before anything is sent.',
  priorCwnd: 'The last good cwnd, from before a recovery or ProbeRTT.',
  pacingRate: 'C.pacing_rate, in bytes a second.',
  sendQuantum: 'The bytes that may leave together.',
  roundCount: 'The packet-timed round trips so far.',
  roundStart: 'Whether this ACK has begun one.',
  nextRoundDelivered: 'The round ends with a packet that left when this much had been delivered.',
  cwndLimitedRound: 'The last round in which cwnd was full.',
  idleRestart: 'Whether the connection is restarting after an idle time.',
  maxBw: 'The highest delivery rate of this cycle and the last.',
  maxBwFilter: 'The highest of the last cycle, and of this one.',
  maxBwCycle: 'The cycle that the filter last took a sample in.',
  cycleCount: 'The cycles of ProbeBW so far.',
  bw: 'The bandwidth, within its short-term bound.',
  minRttUs: 'The least round trip of the last ten seconds.',
  minRttAtUs: 'When that was measured.',
  extraAcked: 'How far ACKs have lately bunched beyond the bandwidth.',
  extraAckedFilter: 'The most of that in each recent round.',
  extraAckedDelivered: 'What the present bunch has delivered.',
  extraAckedFromAtUs: 'When it began.',
  inflightLongterm: 'The most in flight that a probe has found to lose little.',
  inflightShortterm: 'The bound on the flight that the losses of this cycle have set.',
  bwShortterm: 'The bound on the bandwidth that they have set.',
  bwLatest: 'The highest delivery rate of this round of losses.',
  inflightLatest: 'The most that a sample of that round has delivered.',
  isLossInRound: 'Whether that round has had a loss.',
  lossRoundStart: 'Whether this ACK has ended it.',
  lossRoundDelivered: 'It ends with a packet that left when this much had been delivered.',
  lostRanges: 'The separate ranges that it has lost.',
  lostEnd: 'The byte after the last of them.',
  fullBw: 'The delivery rate that growth is measured from.',
  fullBwCount: 'The rounds without a quarter more.',
  fullBwNow: 'Whether the rate has stopped growing.',
  fullBwReached: 'Whether the pipe has ever been full.',
  drainStartRound: 'The round in which Drain began.',
  isProbeStopping: 'Whether ack_phase is ACKS_PROBE_STOPPING, the one value that anything depends on.',
  isBwProbeSample: 'Whether the ACKs report on a probe that has not yet been answered for its losses.',
  probeUpAcked: 'The bytes delivered since the long-term bound last grew.',
  probeUpAckedPerInc: 'The bytes that make it grow by a segment.',
  probeUpRounds: 'The rounds for which it has grown.',
  roundsSinceProbeUp: 'The rounds since the last probe.',
  probeAtUs: 'When the next probe is due by the clock.',
  prevProbeTooHigh: 'Whether the last probe lost too much.',
  prevProbePrecautionary: 'Whether it stopped at the bound that the one before had set.',
  probeRttMinDelayUs: 'The least round trip of the last five seconds.',
  probeRttMinAtUs: 'When that was measured.',
  probeRttExpired: 'Whether it was too old at this ACK.',
  probeRttDoneAtUs: 'When ProbeRTT has lasted long enough.',
  isInEpisode: 'Whether a loss has been marked whose recovery is not over.',
  undo: 'The bounds from before that episode, and the probing state that it ended.',
};

export type Bbr = typeof BBR_CONTEXT;
type Seen = Readonly<Tcb>;
type Sample = Readonly<RateSample>;

/** The draft's C. A machine that listens for `rateSample` always has it. */
export const connectionOf = ({ delivery }: Seen): Readonly<Delivery> => delivery as Delivery;

export const isProbingBw = ({ state }: Readonly<Bbr>): boolean =>
  state === 'startup' || state === 'refill' || state === 'up';

export function startRound(bbr: Bbr, tcb: Seen): void {
  bbr.nextRoundDelivered = connectionOf(tcb).delivered;
}

export function updateRound(bbr: Bbr, tcb: Seen, rs: Sample): void {
  bbr.roundStart = rs.priorDelivered >= bbr.nextRoundDelivered;
  if (!bbr.roundStart) return;
  startRound(bbr, tcb);
  bbr.roundCount++;
  bbr.roundsSinceProbeUp++;
}

/** bbr/5.5.5/max-bw */
export function updateMaxBw(bbr: Bbr, { deliveryRate, isAppLimited }: Sample): void {
  if (deliveryRate === 0 || (isAppLimited && deliveryRate < bbr.maxBw)) return;
  const age = bbr.cycleCount - bbr.maxBwCycle;
  if (age > 0) bbr.maxBwFilter = [age === 1 ? (bbr.maxBwFilter[1] as number) : 0, 0];
  bbr.maxBwCycle = bbr.cycleCount;
  bbr.maxBwFilter[1] = Math.max(bbr.maxBwFilter[1] as number, deliveryRate);
  bbr.maxBw = Math.max(bbr.maxBwFilter[0] as number, bbr.maxBwFilter[1]);
}

export function updateLatestDeliverySignals(bbr: Bbr, tcb: Seen, rs: Sample): void {
  bbr.bwLatest = Math.max(bbr.bwLatest, rs.deliveryRate);
  bbr.inflightLatest = Math.max(bbr.inflightLatest, rs.delivered);
  bbr.lossRoundStart = rs.priorDelivered >= bbr.lossRoundDelivered;
  if (bbr.lossRoundStart) bbr.lossRoundDelivered = connectionOf(tcb).delivered;
}

export function advanceLatestDeliverySignals(bbr: Bbr, rs: Sample): void {
  if (!bbr.lossRoundStart) return;
  bbr.bwLatest = rs.deliveryRate;
  bbr.inflightLatest = rs.delivered;
  bbr.lostRanges = 0;
  bbr.lostEnd = null;
}

/** bbr/5.5.10.3/short-term */
export function adaptLowerBounds(bbr: Bbr): void {
  if (!bbr.lossRoundStart) return;
  if (bbr.isLossInRound && !isProbingBw(bbr)) {
    if (bbr.bwShortterm === INFINITY) bbr.bwShortterm = bbr.maxBw;
    if (bbr.inflightShortterm === INFINITY) bbr.inflightShortterm = bbr.cwnd;
    bbr.bwShortterm = Math.max(bbr.bwLatest, BETA * bbr.bwShortterm);
    bbr.inflightShortterm = Math.max(bbr.inflightLatest, BETA * bbr.inflightShortterm);
  }
  bbr.isLossInRound = false;
}

export function resetShortTermModel(bbr: Bbr): void {
  bbr.bwShortterm = INFINITY;
  bbr.inflightShortterm = INFINITY;
}

/** bbr/5.5.9/extra-acked */
export function updateAckAggregation(bbr: Bbr, { nowUs }: Seen, rs: Sample): void {
  let expected = (bbr.bw * (nowUs - bbr.extraAckedFromAtUs)) / SECOND_US;
  if (bbr.extraAckedDelivered <= expected) {
    bbr.extraAckedDelivered = 0;
    bbr.extraAckedFromAtUs = nowUs;
    expected = 0;
  }
  bbr.extraAckedDelivered += rs.newlyAcked;
  const bytes = Math.min(bbr.extraAckedDelivered - expected, bbr.cwnd);
  // The filter falls from front to back, so its front is the maximum.
  const filter = bbr.extraAckedFilter;
  const oldestRound = bbr.roundCount - (bbr.fullBwReached ? EXTRA_ACKED_FILTER_LEN : 1);
  while ((filter.at(-1)?.bytes ?? INFINITY) <= bytes) filter.pop();
  if (filter.at(-1)?.round !== bbr.roundCount) filter.push({ round: bbr.roundCount, bytes });
  while ((filter[0]?.round ?? INFINITY) < oldestRound) filter.shift();
  bbr.extraAcked = filter[0]?.bytes ?? 0;
}

/** Starts looking for a plateau, from this delivery rate. */
export function resetFullBw(bbr: Bbr, deliveryRate = 0): void {
  bbr.fullBw = deliveryRate;
  bbr.fullBwCount = 0;
  bbr.fullBwNow = false;
}

/** bbr/5.3.1.2/plateau */
export function checkFullBwReached(bbr: Bbr, rs: Sample): void {
  if (bbr.fullBwNow || !bbr.roundStart || rs.isAppLimited) return;
  if (rs.deliveryRate >= 1.25 * bbr.fullBw) resetFullBw(bbr, rs.deliveryRate);
  else bbr.fullBwNow = ++bbr.fullBwCount >= 3;
  bbr.fullBwReached ||= bbr.fullBwNow;
}

/** bbr/5.3.4.3/min-rtt */
export function updateMinRtt(bbr: Bbr, { nowUs }: Seen, { rttUs }: Sample): void {
  bbr.probeRttExpired = nowUs > bbr.probeRttMinAtUs + PROBE_RTT_INTERVAL_US;
  if (rttUs !== null && (rttUs < bbr.probeRttMinDelayUs || bbr.probeRttExpired)) {
    bbr.probeRttMinDelayUs = rttUs;
    bbr.probeRttMinAtUs = nowUs;
  }
  if (bbr.probeRttMinDelayUs < bbr.minRttUs || nowUs > bbr.minRttAtUs + MIN_RTT_FILTER_LEN_US) {
    bbr.minRttUs = bbr.probeRttMinDelayUs;
    bbr.minRttAtUs = bbr.probeRttMinAtUs;
  }
}

export function isInflightTooHigh(lost: number, txInFlight: number, { sack }: Seen): boolean {
  return lost > txInFlight * LOSS_THRESH || (lost > 0 && !sack);
}

/** The flight at which the losses crossed the threshold, which can be within this packet. */
export function inflightAtLoss(packet: Readonly<SentPacket>, lost: number): number {
  const inflightPrev = packet.txInFlight - sizeOfPacket(packet);
  const lostPrev = lost - sizeOfPacket(packet);
  return inflightPrev + (LOSS_THRESH * inflightPrev - lostPrev) / (1 - LOSS_THRESH);
}
