import type { Range } from '../../../spec/ranges.js';
import { formatSsthresh } from '../../../spec/units.js';
import type { Ledger, Step } from '../ledger/ledger.js';
import { defineProperty } from '../property.js';
import { type AckMeter, meterStep, newAckMeter, windowBefore } from './ack-meter.js';
import { checkEstimate, windowFor } from './estimate.js';

const ALPHA = 19 / 21;

/** Equation 7, over the ACKs of a trace. */
export interface Bandwidth {
  readonly meter: AckMeter;
  bwe: number;
  lastSample: number;
}

export const newBandwidth = (): Bandwidth => ({ meter: newAckMeter(), bwe: 0, lastSample: 0 });

export function followBandwidth(state: Bandwidth, step: Readonly<Step>, ledger: Readonly<Ledger>): void {
  meterStep(state.meter, step, ledger);
  const { sample } = state.meter;
  if (sample === null) return;
  state.bwe += (1 - ALPHA) * ((sample + state.lastSample) / 2 - state.bwe);
  state.lastSample = sample;
}

export const ssthreshIsEstimate = defineProperty({
  id: 'ssthresh-is-estimate',
  says: 'A loss leaves ssthresh at the filtered rate of the ACKs times the least round trip.',
  level: 'must',
  clauses: [
    'westwood/II/duplicates',
    'westwood/II/timeout',
    'westwood/II/keep-window',
    'westwood/II.A/sample',
    'westwood/III.C/filter',
    'westwood-br/II/estimate',
  ],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ ...newBandwidth(), atLoss: [0, 0] as Range }),
  step(state, step, court) {
    const { ledger } = court;
    // The round trips of a timestamp clock are not in the trace.
    if (ledger.timestamps) return;
    followBandwidth(state, step, ledger);
    if (step.signal !== null) {
      const estimate = windowFor(state.bwe, state.meter.rttMinUs, ledger.mss);
      state.atLoss = [estimate, estimate];
    }
    checkEstimate(state, step, court);
  },
});

export const estimateWithinAcks = defineProperty({
  id: 'estimate-within-acks',
  says: 'An ssthresh from an estimate is at most the fastest rate that the ACKs have shown, times the least round trip.',
  level: 'must',
  clauses: ['westwood/II/rtt-min', 'westwood-plus/3.2/sample', 'astart/II.B/interval'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ meter: newAckMeter(), peakRate: 0, gapUs: 0, gapBytes: 0 }),
  step(state, step, court) {
    const { ledger, laws } = court;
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
    court.exercised();
    const allowed = windowFor(state.peakRate, rttMinUs, ledger.mss) + 1;
    if (ledger.ssthresh > allowed)
      court.violation(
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
  step(_, step, court) {
    const { ledger, laws } = court;
    const before = windowBefore(step, laws.accounting);
    if (step.signal !== 'fast' || before <= 2 * ledger.mss) return;
    court.exercised();
    const after = Math.min(ledger.cwnd, ledger.ssthresh);
    const isCongestion =
      step.signalSend?.wasNeeded && ledger.struck.includes('loss') && !ledger.struck.includes('corrupt');
    if (after > before)
      court.violation(
        'raised',
        'westwood/II/keep-window',
        `A loss raised the window from ${before} to ${after}.`,
      );
    else if (after === before && isCongestion)
      court.violation(
        'kept',
        'rfc5681/4.3/first-loss',
        `A packet was lost to congestion, and the window stays at ${before}.`,
      );
  },
});
