import type { Ledger } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';

/** What the ACKs of a trace say about the path. Rates are bytes a microsecond. Plain data. */
export interface AckMeter {
  /** When the oldest outstanding byte was first sent. */
  oldestAtUs: number | null;
  /** The round trip that this step measured by Karn's rule, or 0; and the extremes so far. */
  rttUs: number;
  rttMinUs: number;
  rttMaxUs: number;
  lastAckAtUs: number | null;
  /** What this step's ACK reported as delivered, and no ACK before it. */
  reportedBytes: number;
  unsampledBytes: number;
  duplicateBytes: number;
  /** The rate that this step's ACK showed, if it showed one. */
  sample: number | null;
}

export function newAckMeter(): AckMeter {
  return {
    oldestAtUs: null,
    rttUs: 0,
    rttMinUs: 0,
    rttMaxUs: 0,
    lastAckAtUs: null,
    reportedBytes: 0,
    unsampledBytes: 0,
    duplicateBytes: 0,
    sample: null,
  };
}

function meterRate(meter: AckMeter, step: Readonly<Step>, { mss, una }: Readonly<Ledger>): void {
  if (meter.lastAckAtUs === null) {
    meter.lastAckAtUs = step.timeUs;
    return;
  }
  const bytes = step.isDuplicate
    ? mss
    : Math.max(step.ackedBytes - meter.duplicateBytes, Math.min(step.ackedBytes, mss));
  meter.duplicateBytes += bytes - step.ackedBytes;
  if (!step.isDuplicate) meter.duplicateBytes = Math.min(meter.duplicateBytes, step.before.max - una);
  meter.reportedBytes = bytes;
  meter.unsampledBytes += bytes;
  if (step.timeUs === meter.lastAckAtUs) return;
  meter.sample = meter.unsampledBytes / (step.timeUs - meter.lastAckAtUs);
  meter.unsampledBytes = 0;
  meter.lastAckAtUs = step.timeUs;
}

/** Call it on every step. Its round trips are the sender's own only where there are no timestamps. */
export function meterStep(meter: AckMeter, step: Readonly<Step>, ledger: Readonly<Ledger>): void {
  meter.sample = null;
  meter.reportedBytes = 0;
  if (step.ackedBytes > 0 || step.isDuplicate) meterRate(meter, step, ledger);
  const isMeasured = step.ackedBytes > 0 && !step.acksRetransmission;
  meter.rttUs = isMeasured ? step.timeUs - (meter.oldestAtUs ?? step.timeUs) : 0;
  if (meter.rttUs > 0) meter.rttMinUs = Math.min(meter.rttMinUs || meter.rttUs, meter.rttUs);
  meter.rttMaxUs = Math.max(meter.rttMaxUs, meter.rttUs);
  meter.oldestAtUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? null;
}

/** One ACK can both undo a reduction and start a fast recovery, which hides the window that is then reduced. */
export function hidesUndo({ signal, isUndo }: Readonly<Step>): boolean {
  return isUndo && signal !== null;
}

/** cwnd before this step, without what duplicate ACKs had added. */
export function windowBefore({ before }: Readonly<Step>, accounting: 'inflation' | 'pipe'): number {
  return before.phase === 'fast' && accounting === 'inflation' ? before.ssthresh : before.cwnd;
}
