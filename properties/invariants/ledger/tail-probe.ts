import type { Laws } from '../../../spec/laws.js';
import { isWithinRoundTrip } from './by-time.js';
import type { Ledger, Sent, Step } from './ledger.js';

/** Whether this is RACK's reordering timer at work, which needs no SACK if a retransmission was acknowledged. */
function isFoundLost(ledger: Readonly<Ledger>, step: Readonly<Step>, sent: Sent, laws: Laws): boolean {
  if (!laws.evidence.includes('time') || !sent.wasOvertaken) return false;
  const { cwnd, ssthresh, mss } = ledger;
  if (ssthresh < step.before.ssthresh) return true;
  // At its floor ssthresh shows nothing. But that timer runs for under a round trip, and the probe's for two.
  const isUnreduced = cwnd > ssthresh || (ssthresh > 2 * mss && laws.decrease !== null);
  return !isUnreduced && isWithinRoundTrip(ledger, step);
}

/** The step's send if it can be a tail loss probe: on a timer, outside recovery, and at the very end. */
export function tailProbeOf(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): Sent | null {
  const [sent] = step.sends;
  if (sent === undefined || !laws.evidence.includes('probe')) return null;
  if (step.kind !== 'timer' && (step.kind !== 'quiet' || ledger.knows.timers)) return null;
  // The undo of a timeout may have given nothing back. Then a probe is the first sign of it.
  const mayBeUndone = laws.undo.length > 0 && ledger.cwnd > laws.lossWindowSegments * ledger.mss;
  if (
    (ledger.phase !== 'open' && !(mayBeUndone && ledger.phase === 'timeout')) ||
    ledger.sacked.length > 0 ||
    step.before.max === ledger.una
  )
    return null;
  if (sent.kind !== 'new' && (sent.kind !== 'retransmission' || sent.right < step.before.max)) return null;
  if (isFoundLost(ledger, step, sent, laws)) return null;
  // With one segment outstanding, a timeout resends the same. The window tells them apart, or else the order.
  if (sent.kind === 'new' || sent.left > ledger.una) return sent;
  const isTimeout = ledger.knows.window
    ? ledger.cwnd === laws.lossWindowSegments * ledger.mss &&
      (step.before.cwnd !== ledger.cwnd ||
        step.before.ssthresh !== ledger.ssthresh ||
        ledger.tailProbe !== null ||
        ledger.isProbeSpent)
    : ledger.tailProbe !== null;
  return isTimeout ? null : sent;
}

/** A probe timer that may not send leaves the next timer to the timeout (rfc8985/7.3/rearm). */
export function noteProbeTimer(ledger: Ledger, step: Readonly<Step>, laws: Laws): void {
  const { kind, ackedBytes, sends, timeUs } = step;
  // A timer in the instant of an undo is RACK's, which looks for losses then. After any other ACK it is the probe's.
  const mayBringVerdict = step.before.phase !== 'open' || ackedBytes > 0 || step.dsack !== null;
  if (kind === 'ack' && laws.undo.length > 0 && mayBringVerdict) ledger.lastAckAtUs = timeUs;
  if (ackedBytes > 0 || sends.length > 0) ledger.isProbeSpent = false;
  else if (kind === 'timer' && ledger.max > ledger.una && timeUs > ledger.lastAckAtUs)
    ledger.isProbeSpent = true;
}

/** Follows a probe to its outcome (RFC 8985, 7.4.2). True when this ACK shows that it repaired a loss. */
export function showsProbeRepair(ledger: Ledger, step: Readonly<Step>): boolean {
  const { tailProbe: probe, una } = ledger;
  if (probe === null || step.ack === null || una < probe.right) return false;
  const isHarmless = !probe.isRetransmission || step.dsack?.[1] === probe.right;
  const isBareDuplicate =
    step.ackedBytes === 0 && step.ack.sack.length === 0 && step.ack.length === 0 && step.repeatsLastAck;
  if (isHarmless || isBareDuplicate || una > probe.right) ledger.tailProbe = null;
  return !isHarmless && una > probe.right;
}
