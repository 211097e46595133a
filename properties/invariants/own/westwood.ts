import { formatSsthresh, UNLIMITED_BYTES } from '../../../spec/units.js';
import { defineProperty } from '../property.js';
import { meterStep, newAckMeter, windowBefore } from './ack-meter.js';

/** The window that carries a rate, in bytes a microsecond, over a round trip. */
function windowFor(rate: number, rttUs: number, mss: number): number {
  return Math.min(Math.max(Math.floor(rate * rttUs), 2 * mss), UNLIMITED_BYTES);
}

export const estimateWithinAcks = defineProperty({
  id: 'estimate-within-acks',
  says: 'An ssthresh from an estimate is at most the fastest rate that the ACKs have shown, times the least round trip.',
  level: 'must',
  clauses: ['westwood/II/rtt-min', 'westwood-plus/3.2/sample', 'astart/II.B/interval'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ meter: newAckMeter(), peakRate: 0, gapUs: 0, gapBytes: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { meter } = state;
    if (ledger.timestamps) return;
    // The timer takes this ACK's sample only after the estimate has been used.
    const { rttMinUs, lastAckAtUs } = meter;
    meterStep(meter, step, ledger);
    if (meter.sample !== null) {
      state.gapUs = step.timeUs - (lastAckAtUs as number);
      state.gapBytes = meter.sample * state.gapUs;
    }
    // ACKs of one microsecond can count towards the gap before them, or the one after.
    if (state.gapUs > 0)
      state.peakRate = Math.max(state.peakRate, (state.gapBytes + meter.unsampledBytes) / state.gapUs);
    const isRaised =
      step.before.phase !== 'fast' && step.signal === null && ledger.ssthresh > step.before.ssthresh;
    const isWestwood = laws.defersSsthresh || laws.evidence.includes('bulk');
    if (!(isRaised && laws.undo.length === 0) && !(step.signal === 'timeout' && isWestwood)) return;
    context.exercised();
    const allowed = windowFor(state.peakRate, rttMinUs, ledger.mss) + 1;
    if (ledger.ssthresh > allowed)
      context.violation(
        'over-peak',
        'westwood/II/rtt-min',
        `No rate that the ACKs have shown fills more than ${allowed}, but ssthresh is ${formatSsthresh(ledger.ssthresh)}.`,
      );
  },
});

export const lossLowersWindow = defineProperty({
  id: 'loss-lowers-window',
  says: 'A fast retransmit never raises the window, and one for a congestion loss lowers it.',
  level: 'must',
  clauses: ['westwood/II/keep-window', 'rfc5681/4.3/first-loss'],
  needs: ['window', 'fates'],
  isModelOnly: true,
  start: () => ({}),
  step(_, step, context) {
    const { ledger, laws } = context;
    const before = windowBefore(step, laws.accounting);
    if (step.signal !== 'fast' || step.isUndo || before <= 2 * ledger.mss) return;
    context.exercised();
    const after = Math.min(ledger.cwnd, ledger.ssthresh);
    const isCongestion =
      step.signalSend?.wasNeeded && ledger.struck.includes('loss') && !ledger.struck.includes('corrupt');
    if (after > before)
      context.violation(
        'raised',
        'westwood/II/keep-window',
        `A loss raised the window from ${before} to ${after}.`,
      );
    else if (after === before && isCongestion)
      context.violation(
        'kept',
        'rfc5681/4.3/first-loss',
        `A packet was lost to congestion, and the window stays at ${before}.`,
      );
  },
});
