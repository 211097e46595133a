import { SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';

/** What is left of a backoff. Plain data. */
export interface RtoCeiling {
  /** The most that backing off can have made of the RTO; 0 once a sample is sure to have replaced that. */
  backedOffUs: number;
  /** An ACK beyond this is sure to give one; null while resent data may be outstanding. */
  sampleEdge: number | null;
  /** An undo may have raised the estimator by ticks of a clock that the trace does not show (rfc4015/3.1/11). */
  isAdapted: boolean;
}

/** A run starts from the initial RTO, and one that is taken up in mid-course from anything. */
export const unknownRto = (): RtoCeiling => ({
  backedOffUs: Number.POSITIVE_INFINITY,
  sampleEdge: null,
  isAdapted: false,
});

/** For a timer that is slower than RFC 6298's, or draws a little at random. */
const MARGIN = 1.25;
/** SRTT and RTTVAR are each at most the longest sample, and a slow timer may take twice their sum. */
const LONGEST_RTO_IN_RTTS = 6;

/** The most that a lawful RTO can be, but for what the sender's own floor adds. */
export function mostRtoUs(
  { backedOffUs, isAdapted }: RtoCeiling,
  { ledger, laws, latitude }: PropertyContext,
): number {
  // An echo that is late or forged makes a sample of any length.
  if (laws.setsRtt || isAdapted || (ledger.timestamps && !hasOnly(ledger, 'loss', 'corrupt')))
    return Number.POSITIVE_INFINITY;
  const tickUs = ledger.tickUs ?? (ledger.timestamps ? SECOND_US : 0);
  const measuredUs =
    LONGEST_RTO_IN_RTTS * (ledger.longestRttUs + tickUs) + 4 * (ledger.longestRttUs - ledger.leastRttUs);
  // A sender that times round trips in ticks can measure a steady path as one that varies by a tick.
  const baseUs = (latitude.baseRtoUs ?? Math.max(laws.minRtoUs, SECOND_US)) + 2 * latitude.coarsenessUs;
  return Math.max(backedOffUs, MARGIN * Math.max(baseUs + ledger.longestRttUs + tickUs, measuredUs));
}

export function followRto(rto: RtoCeiling, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, latitude } = context;
  // With no ceiling to come back to, following it would only keep readings apart.
  if (latitude.baseRtoUs === Number.POSITIVE_INFINITY) return;
  rto.isAdapted ||= step.givesBack && !latitude.isForeign;
  if (step.kind === 'open')
    rto.backedOffUs = latitude.isForeign ? Number.POSITIVE_INFINITY : MARGIN * context.laws.initialRtoUs;
  if (step.signal === 'timeout' || step.sends[0]?.kind === 'probe') {
    rto.backedOffUs = 2 * mostRtoUs(rto, context);
    rto.sampleEdge = null;
  } else if (rto.backedOffUs > 0 && step.ackedBytes > 0) {
    // A sender that times one segment at once may have lost its chance in this flight.
    if (step.acksRetransmission || ledger.phase !== 'open') rto.sampleEdge = null;
    else if (rto.sampleEdge === null) rto.sampleEdge = step.before.max;
    else if (ledger.una > rto.sampleEdge) Object.assign(rto, { backedOffUs: 0, sampleEdge: null });
  }
}
