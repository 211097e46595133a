import { formatDuration, formatSsthresh } from '../../../spec/units.js';
import { canSendNew, leastRttUs } from '../ledger/evidence.js';
import type { Sent, Step } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import { type Court, defineProperty } from '../property.js';

interface State {
  minRttUs: number | null;
  /** The last ACK of new data, or the first send after it left nothing outstanding. */
  quietFromAtUs: number;
  wasProbeInFlight: boolean;
  /** An ACK of new data has come since the last probe, and one that surely gave a sample. */
  maySample: boolean;
  hasSample: boolean;
  /** The probe timer is sure to be running. */
  isArmed: boolean;
}

function checkProbe(state: State, probe: Sent, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const what = `The probe at ${wireSeq(ledger, probe.left)}`;
  court.exercised();
  if (state.wasProbeInFlight)
    court.violation('second-probe', 'rfc8985/7.3/one-probe', `${what} went while another was in flight.`);
  else if (!state.maySample)
    court.violation(
      'no-sample',
      'rfc8985/7.3/fresh-sample',
      `${what} went with no round trip measured since the last.`,
    );
  if (probe.kind === 'retransmission' && canSendNew(ledger, step))
    court.violation(
      'old-data',
      'rfc8985/7.3/new-data',
      `${what} repeats old data, though new data could have gone.`,
    );
  // A timestamp clock can be so coarse that SRTT is far below any true round trip.
  if (state.minRttUs === null || ledger.timestamps) return;
  const leastUs = Math.min(Math.floor(1.5 * state.minRttUs), laws.minRtoUs);
  const waitedUs = step.timeUs - state.quietFromAtUs;
  if (waitedUs < leastUs)
    court.violation(
      'early',
      'rfc8985/7.2/pto',
      `${what} went after ${formatDuration(waitedUs)}, though the least round trip is ${formatDuration(state.minRttUs)}.`,
    );
}

function checkRepair(step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh, mss, una } = court.ledger;
  const { decrease } = court.laws;
  court.exercised();
  const before = Math.max(step.before.cwnd, step.before.max - una);
  const allowed = decrease === null ? ssthresh : Math.max(Math.ceil(before * decrease), 2 * mss);
  if (!(Math.max(cwnd, ssthresh) > allowed)) return;
  const message = `The probe drew no sign of a duplicate, so it repaired a loss. That leaves a window of at most ${allowed}, but cwnd is ${cwnd} and ssthresh ${formatSsthresh(ssthresh)}.`;
  court.violation('unreduced', 'rfc8985/7.4.2/repaired', message);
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
    'rfc8985/7.4.2/repaired',
  ],
  needs: [],
  // The handshake gives a real sender its first sample.
  start: () => ({
    minRttUs: null,
    quietFromAtUs: 0,
    wasProbeInFlight: false,
    maySample: true,
    hasSample: false,
    isArmed: false,
  }),
  step(state, step, court) {
    const { ledger } = court;
    if (!ledger.sack) return;
    state.minRttUs = leastRttUs(state.minRttUs, ledger, step);
    if (step.tailProbe !== null) checkProbe(state, step.tailProbe, step, court);
    if (step.bareSignal === 'probe-repair') checkRepair(step, court);
    if (step.signal === 'timeout' && state.isArmed && state.hasSample && !state.wasProbeInFlight) {
      const message = `Nothing was SACKed and no probe was in flight, yet the segment at ${wireSeq(ledger, ledger.una)} waited for the timeout.`;
      court.violation('no-probe', 'rfc8985/7.2/schedule', message);
    }
    const sentNew = step.tailProbe === null && ledger.max > step.before.max;
    if (step.ackedBytes > 0 || step.before.max === step.before.una) state.quietFromAtUs = step.timeUs;
    if (step.ackedBytes > 0) state.maySample = true;
    if (step.ackedBytes > 0 && !step.acksRetransmission && !ledger.struck.includes('lying-receiver'))
      state.hasSample = true;
    if (step.ackedBytes > 0 || sentNew) state.isArmed = true;
    if (step.kind === 'timer' || ledger.una < ledger.recoveryPoint || ledger.sacked.length > 0)
      state.isArmed = false;
    if (step.tailProbe !== null) Object.assign(state, { maySample: false, hasSample: false });
    state.wasProbeInFlight = ledger.tailProbe !== null;
  },
});
