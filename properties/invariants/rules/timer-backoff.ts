import { formatDuration, MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import { patienceUs } from '../latitude.js';
import { segmentName } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { followRto, mostRtoUs, type RtoCeiling, unknownRto } from './rto-ceiling.js';

/** A series of timeouts with no sample between them. */
interface Backoff {
  /** The RTO is at least this. */
  readonly floorUs: number;
  /** The latest timeout, the segment that it was for, and how long its timer had run. */
  readonly firedAtUs: number;
  readonly una: number;
  readonly ranUs: number;
  /** Whether the timer has been seen to double, and to do so exactly, with no tick and no constant. */
  readonly hasDoubled: boolean;
  readonly isExact: boolean;
}

interface State {
  backoff: Backoff | null;
  /** The ACKs that can have given a sample. */
  samples: number;
  /** An ACK came before anything was resent, so even a sender that times one segment at once has had a sample. */
  hasSample: boolean;
  /** The latest step at which a sender may have started its timer anew. */
  startedAtUs: number;
  readonly ceiling: RtoCeiling;
}

/** What a timer that doubles exactly may still be off by. */
const FINE_US = 25 * MILLISECOND_US;
/** A coarse timestamp clock can measure a round trip as nothing, and then only the sender's own floor is left. */
const LEAST_FLOOR_US = 100 * MILLISECOND_US;
/** After so many samples, what the first put into RTTVAR is gone. */
const FORGETTING_SAMPLES = 24;

/** rfc6298/2.2 and 2.3 with the least of all samples, taken as often as can be. */
function leastEstimateUs(
  { samples, hasSample, ceiling }: State,
  { ledger, laws, latitude }: PropertyContext,
): number {
  const rttUs = ledger.leastRttUs - (ledger.timestamps ? (ledger.tickUs ?? ledger.leastRttUs) : 0);
  // It has a floor only if it claims that RFC's timer, and only the path's own round trip is sure to be sampled.
  const isSampled = !latitude.isForeign && ceiling.backedOffUs === 0 && !laws.setsRtt;
  const isMeasured =
    (latitude.rttUs > 0 || isSampled) &&
    laws.minRtoUs > 0 &&
    ledger.una > 0 &&
    !ledger.struck.includes('lying-receiver');
  if (!isMeasured) return 0;
  const estimateUs = Math.floor(rttUs * (1 + (samples < FORGETTING_SAMPLES ? 2 * 0.75 ** samples : 0)));
  return hasSample || isSampled ? estimateUs : Math.min(estimateUs, laws.initialRtoUs);
}

function checkEarly(state: State, waitedUs: number, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { backoff } = state;
  const mostUs = waitedUs + latitude.clockErrorUs + (ledger.paces ? patienceUs(ledger, latitude) : 0);
  const floorUs = state.samples === 0 ? Math.min(laws.minRtoUs, laws.initialRtoUs) : laws.minRtoUs;
  const tooSoon = (leastUs: number): string =>
    `is at least ${formatDuration(Math.floor(leastUs / MILLISECOND_US) * MILLISECOND_US)}, but the timer fired after ${formatDuration(waitedUs)}.`;
  if (backoff !== null && mostUs < backoff.floorUs) {
    // A timer that stays as long as it had become has met a cap, and has taken no sample.
    const isCapped = backoff.hasDoubled && backoff.ranUs >= SECOND_US && mostUs >= backoff.ranUs;
    if (backoff.una === ledger.una || isCapped)
      context.violation(
        'no-doubling',
        'rfc6298/5.5',
        `Doubled at each timeout, the RTO ${tooSoon(backoff.floorUs)}`,
      );
    else {
      const message = `Only resent data has been acknowledged since the backoff, so the RTO ${tooSoon(backoff.floorUs)}`;
      context.violation('ambiguous-sample', 'rfc6298/3/karn', message);
    }
  } else if (mostUs < Math.min(latitude.rttUs, LEAST_FLOOR_US) && ledger.una > 0) {
    const message = `${segmentName(ledger, ledger.una)} needs ${formatDuration(latitude.rttUs)} for a round trip, but the timer fired after ${formatDuration(waitedUs)}.`;
    context.violation('too-early', 'rfc6298/5/not-early', message);
  } else if (mostUs < floorUs) context.violation('under-floor', 'rfc6298/2.4', `The RTO ${tooSoon(floorUs)}`);
  else if (mostUs + (ledger.timestamps ? 0 : FINE_US) < leastEstimateUs(state, context)) {
    const message = `By the round trips so far, the RTO ${tooSoon(leastEstimateUs(state, context))}`;
    context.violation('under-estimate', 'rfc6298/2.3', message);
  }
}

function checkLate({ ceiling, startedAtUs }: State, step: Readonly<Step>, context: PropertyContext): void {
  const ranUs = step.timeUs - Math.max(startedAtUs, context.ledger.armedAtUs);
  // A probe timer that sends nothing can pass for a tick, and starts the RTO anew (rfc8985/7.3/rearm).
  const mayProbe =
    context.laws.evidence.includes('probe') && step.before.phase === 'open' && step.before.sackedBytes === 0;
  const mostUs = mostRtoUs(ceiling, context) * (mayProbe ? 2 : 1);
  if (ranUs <= mostUs || context.ledger.paces || context.ledger.closedAt === context.ledger.una) return;
  const message = `With no timeout to back off from, this sender's RTO is at most ${formatDuration(Math.ceil(mostUs))}, but the timer fired after ${formatDuration(ranUs)}.`;
  context.violation('late', 'rfc6298/5/on-time', message);
}

function backedOff(
  { backoff }: State,
  step: Readonly<Step>,
  waitedUs: number,
  { ledger, laws, latitude }: PropertyContext,
): Backoff {
  const { timeUs, before } = step;
  const isRepeat = backoff?.una === ledger.una;
  const isOffGrid = timeUs % (2 * FINE_US) !== 0 && latitude.clockErrorUs === 0 && !ledger.paces;
  const doubles =
    isRepeat &&
    Math.abs(waitedUs - 2 * backoff.ranUs) <= MILLISECOND_US &&
    backoff.ranUs <= latitude.timerTickUs;
  const isExact = backoff?.isExact || (doubles && isOffGrid);
  // In fast recovery, or after a SACK, the timer can run on an RTO that later samples have lowered.
  const isStale =
    before.phase === 'fast' ||
    before.sackedBytes > 0 ||
    ledger.recent.includes('renege') ||
    (laws.samplesAnyAck && ledger.heardAtUs > (backoff?.firedAtUs ?? 0));
  // A probe timer restarts the retransmission timer even when it sends nothing (rfc8985/7.3/rearm).
  const ranUs = isStale ? 0 : Math.max(0, timeUs - step.previousAtUs - latitude.clockErrorUs);
  const tickUs = isExact && isRepeat ? Math.min(FINE_US, latitude.timerTickUs) : latitude.timerTickUs;
  const rtoUs = Math.max(backoff?.floorUs ?? 0, ranUs - tickUs, ranUs / 8);
  return {
    floorUs: Math.floor(Math.min(laws.leastBackoff * rtoUs, laws.maxRtoUs - latitude.timerTickUs)),
    firedAtUs: timeUs,
    una: ledger.una,
    ranUs,
    hasDoubled:
      backoff !== null && backoff.ranUs > 0 && ranUs >= (backoff.hasDoubled ? 1 : 1.5) * backoff.ranUs,
    isExact,
  };
}

export const timerBackoff = defineProperty<State>({
  id: 'timer-backoff',
  says: 'The timeout comes when it is due, doubles, has its floor, and takes no ambiguous sample.',
  level: 'must',
  clauses: [
    'rfc6298/2.1',
    'rfc6298/2.2',
    'rfc6298/2.3',
    'rfc6298/2.4',
    'rfc6298/3/karn',
    'rfc6298/5/not-early',
    'rfc6298/5/on-time',
    'rfc6298/5.5',
    'rfc6298/5.6',
  ],
  needs: ['timers'],
  start: () => ({
    backoff: null,
    samples: FORGETTING_SAMPLES,
    hasSample: false,
    startedAtUs: 0,
    ceiling: unknownRto(),
  }),
  step(state, step, context) {
    const { ledger, laws } = context;
    if (step.kind === 'open') state.samples = 0;
    state.hasSample ||=
      step.ackedSegments > 0 && step.before.episode === null && step.before.tailProbe === null;
    // rfc6298/3/karn
    // SCTP's echo times the path that its SACK came by, wherever the chunk was last sent.
    const isNews = step.deliveredBytes > 0 || step.ackedBytes > 0;
    const isStamped = ledger.timestamps && (isNews || (laws.transport === 'sctp' && step.ack !== null));
    if (step.reportsOriginal || isStamped || (laws.samplesAnyAck && step.ack !== null)) {
      state.backoff = null;
      state.samples = Math.min(FORGETTING_SAMPLES, state.samples + Math.max(1, step.ackedSegments));
    } else if (step.isUndo) state.backoff = null;
    if (step.signal === 'timeout' && step.isTimerDue && step.ackedBytes === 0) {
      context.exercised();
      const sentAtUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? step.timeUs;
      // rfc7765/4/3: the next segment's timer can run from before the latest timeout.
      const isNext = state.backoff?.una !== ledger.una;
      const resentAtUs = isNext ? (step.signalSend?.lastSentAtUs ?? step.timeUs) : step.timeUs;
      const firedAtUs = Math.min(state.backoff?.firedAtUs ?? 0, resentAtUs);
      const waitedUs = step.timeUs - Math.max(sentAtUs, ledger.armedAtUs, firedAtUs);
      checkEarly(state, waitedUs, context);
      checkLate(state, step, context);
      state.backoff = backedOff(state, step, waitedUs, context);
    }
    // Any ACK can set RACK's reordering timer, which takes the place of this one (rfc8985/8/one-timer).
    const isIdle =
      step.ackedBytes === 0 && step.sends.length === 0 && step.kind !== 'timer' && step.signal === null;
    if (!isIdle || (step.ack !== null && laws.evidence.includes('time'))) state.startedAtUs = step.timeUs;
    followRto(state.ceiling, step, context);
  },
});
