import { formatDuration, formatSsthresh, MILLISECOND_US } from '../../../spec/units.js';
import { canSendNew } from '../ledger/evidence.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

/** rfc5681/4.2/max-delay */
const LONGEST_ACK_DELAY_US = 500 * MILLISECOND_US;

interface State {
  /** The last ACK of new data, or the first send after it left nothing outstanding. */
  quietFromAtUs: number;
  /** The latest probe, until an ACK of new data or a signal. */
  probedAtUs: number | null;
  /** An ACK of new data has come since the last probe, and one that surely gave a sample. */
  maySample: boolean;
  hasSample: boolean;
  /** The first byte that was unsent at the last probe. */
  probedEdge: number;
  /** The probe timer is sure to be running. */
  isArmed: boolean;
}

function checkProbe(state: State, probe: Sent, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const what = `The probe at ${wireSeq(ledger, probe.left)}`;
  const { tailProbe: earlier } = step.before;
  context.exercised();
  if (earlier !== null && ledger.una < earlier.right)
    context.violation('second-probe', 'rfc8985/7.3/one-probe', `${what} went while another was in flight.`);
  else if (!state.maySample)
    context.violation(
      'no-sample',
      'rfc8985/7.3/fresh-sample',
      `${what} went with no round trip measured since the last.`,
    );
  if (probe.kind === 'retransmission' && ledger.max === step.before.max && canSendNew(ledger, step))
    context.violation(
      'old-data',
      'rfc8985/7.3/new-data',
      `${what} repeats old data, though new data could have gone.`,
    );

  const mostUs =
    2 * ledger.longestRttUs + LONGEST_ACK_DELAY_US + latitude.coarsenessUs + latitude.clockErrorUs;
  const isMeasured = state.hasSample && !ledger.timestamps && !ledger.paces;
  if (isMeasured && step.timeUs - step.previousAtUs > mostUs) {
    const message = `${what} went after ${formatDuration(step.timeUs - step.previousAtUs)}, though no round trip has taken more than ${formatDuration(ledger.longestRttUs)}.`;
    context.violation('late', 'rfc8985/7.2/pto', message);
  }
  // A timestamp clock can be so coarse that SRTT is far below any true round trip.
  const rttUs = ledger.leastRttUs - (ledger.timestamps ? (ledger.tickUs ?? ledger.leastRttUs) : 0);
  const leastUs = Math.min(Math.floor(1.5 * rttUs), laws.minRtoUs || rttUs);
  // The probe comes no later than the RTO, which RTO Restart counts from the earliest segment (rfc7765/4/3).
  const earliestAtUs = laws.rtoRestartSegments > 0 ? ledger.pieces[ledger.head]?.firstSentAtUs : undefined;
  const waitedUs = step.timeUs - Math.min(state.quietFromAtUs, earliestAtUs ?? step.timeUs);
  // Timestamps give samples of resent data too, which can be shorter than any that the ledger has.
  const isKnown = latitude.rttUs > 0 || !ledger.timestamps || ledger.episode === null;
  if (ledger.una === 0 || !isKnown || waitedUs + latitude.clockErrorUs >= leastUs) return;
  const message = `${what} went after ${formatDuration(waitedUs)}, though the least round trip is ${formatDuration(ledger.leastRttUs)}.`;
  context.violation('early', 'rfc8985/7.2/pto', message);
}

function checkTimeout(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  if (state.isArmed && state.hasSample && step.before.tailProbe === null) {
    const message = `Nothing was SACKed and no probe was in flight, yet the segment at ${wireSeq(ledger, ledger.una)} waited for the timeout.`;
    context.violation('no-probe', 'rfc8985/7.2/schedule', message);
  }
  const waitedUs = step.timeUs - (state.probedAtUs ?? Number.NEGATIVE_INFINITY);
  if (waitedUs + latitude.clockErrorUs + latitude.coarsenessUs >= laws.minRtoUs || ledger.paces) return;
  const message = `A probe starts the RTO of at least ${formatDuration(laws.minRtoUs)} anew, but the timer fired after ${formatDuration(waitedUs)}.`;
  context.violation('not-rearmed', 'rfc8985/7.3/rearm', message);
}

/** What the ACKs have shown of a probe decides whether it costs a reduction. */
function checkOutcome(step: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, ssthresh, knows } = context.ledger;
  if (!knows.window || step.signal !== null || step.before.phase !== 'open') return;
  context.exercised();
  const isReduced = step.bareSignal !== null;
  if (step.probeOutcome === 'repaired' && !isReduced) {
    const message = `The probe drew no sign of a duplicate, so it repaired a loss, but cwnd is still ${cwnd} and ssthresh ${formatSsthresh(ssthresh)}.`;
    context.violation('unreduced', 'rfc8985/7.4.2/repaired', message);
  } else if (
    step.probeOutcome === 'needless' &&
    step.bareSignal === 'probe-repair' &&
    ssthresh < step.before.ssthresh
  ) {
    const message = `This ACK shows that both copies arrived, yet ssthresh fell to ${ssthresh}.`;
    context.violation('reduced', 'rfc5681/3.1/no-fall', message);
  }
}

export const tailProbe = defineProperty<State>({
  id: 'tail-probe',
  says: 'A silent tail gets one probe before its timeout, of new data if there is any, and a loss that the probe repairs still costs a reduction.',
  level: 'must',
  clauses: [
    'rfc8985/7.2/schedule',
    'rfc8985/7.2/pto',
    'rfc8985/7.3/one-probe',
    'rfc8985/7.3/fresh-sample',
    'rfc8985/7.3/new-data',
    'rfc8985/7.3/rearm',
    'rfc8985/7.4.2/no-loss',
    'rfc8985/7.4.2/repaired',
  ],
  needs: [],
  // The handshake gives a real sender its first sample.
  start: () => ({
    quietFromAtUs: 0,
    probedAtUs: null,
    maySample: true,
    hasSample: false,
    probedEdge: 0,
    isArmed: false,
  }),
  step(state, step, context) {
    const { ledger } = context;
    if (!ledger.sack) return;
    if (step.reportsOriginal || (ledger.timestamps && step.ack !== null)) state.maySample = true;
    if (step.tailProbe !== null) checkProbe(state, step.tailProbe, step, context);
    if (step.probeOutcome !== null && step.before.tailProbe?.isRetransmission) checkOutcome(step, context);
    if (step.signal === 'timeout' && step.ack === null) checkTimeout(state, step, context);

    const sentNew = step.tailProbe === null && ledger.max > step.before.max;
    if (step.ackedBytes > 0 || step.before.max === step.before.una) state.quietFromAtUs = step.timeUs;
    if (step.ackedBytes > 0 || step.signal !== null) state.probedAtUs = null;
    const isClean =
      step.ackedBytes > 0 && !step.acksRetransmission && step.before.una >= ledger.unsettledEdge;
    // A stack may time nothing that was in flight beside a retransmission (rfc6298/3/karn).
    const isTimed = !context.latitude.isForeign || ledger.una > state.probedEdge;
    if (isClean && isTimed && !ledger.struck.includes('lying-receiver')) state.hasSample = true;
    if (step.ackedBytes > 0 || sentNew) state.isArmed = true;
    const isUnsure =
      ledger.una < ledger.recoveryLimit || ledger.sackedBytes > 0 || step.before.phase !== 'open';
    if ((step.kind === 'timer' && !sentNew) || isUnsure) state.isArmed = false;
    if (step.tailProbe !== null)
      Object.assign(state, {
        maySample: false,
        hasSample: false,
        probedAtUs: step.timeUs,
        probedEdge: ledger.max,
      });
  },
});
