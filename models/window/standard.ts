import type { SenderWorld, Tcb } from '../host/sender-world.js';
import type { FluidView } from '../machine/fluid-law.js';
import type { Scope } from '../machine/logic.js';

/** What one ACK adds in slow start (rfc5681/3.1/eq2). */
export function slowStartIncreaseBytes(ackedBytes: number, smss: number): number {
  return Math.min(ackedBytes, smss);
}

/** What one round trip adds in congestion avoidance (rfc5681/3.1/avoidance). */
function avoidanceIncreaseBytes(smss: number): number {
  return smss;
}

/** The ssthresh after a loss (rfc5681/3.1/eq4). */
export function halvedBytes(flightBytes: number, smss: number): number {
  return Math.max(Math.floor(flightBytes / 2), 2 * smss);
}

/**
 * The flight that a reduction starts from (rfc5681/3.1/eq4, rfc5681/3.2/2). During a recovery FlightSize swells with data
 * that has arrived, and half of it could raise ssthresh; a second signal must lower it (rfc5681/4.3/two-signals).
 */
export function countedFlightBytes(tcb: Readonly<Tcb>): number {
  const flightBytes = tcb.flightSize - tcb.limitedTransmitBytes;
  return tcb.lossRecovery === 'none' ? flightBytes : Math.min(flightBytes, tcb.ssthresh);
}

/** cwnd without what duplicate ACKs have added to it. */
export function uninflatedCwnd(tcb: Readonly<Tcb>): number {
  return tcb.lossRecovery === 'inflating' ? tcb.ssthresh : tcb.cwnd;
}

/** RFC 5681's window as a fluid law. */
export const standardFluid = {
  increase: ({ cwnd, ssthresh, smss }: FluidView, ackedBytes: number): number =>
    cwnd < ssthresh
      ? slowStartIncreaseBytes(ackedBytes, smss)
      : (avoidanceIncreaseBytes(smss) * ackedBytes) / cwnd,
  decrease: ({ flightSize, smss }: FluidView): number => halvedBytes(flightSize, smss),
};

/** What a guard reads. */
type Seen = Pick<SenderWorld, 'tcb' | 'ack'>;
/** What an action reads, and the host that it commands. */
type Acting = Pick<SenderWorld, 'tcb' | 'ack' | 'host'>;
/** The same, with a count of acknowledged bytes in the context. */
type Counting = Scope<Acting, { bytesAcked: number }>;

/** RFC 5681's guards, for any window machine that grows as it does. */
export const standardGuards = {
  /** The sender is in slow start. */
  belowSsthresh: ({ tcb }: Seen): boolean => tcb.cwnd < tcb.ssthresh,
  /** The ACK advances SND.UNA. */
  acksNewData: ({ ack }: Seen): boolean => ack.ackedBytes > 0,
  /** The recovery still stands. DSACKs alone can undo a timeout, and then no reduced ssthresh is left to hold. */
  notUndone: ({ tcb }: Seen): boolean => tcb.lossRecovery !== 'none',
  /** Data waits, and nothing has been sent for over an RTO. */
  idleOverRto: ({ tcb }: Seen): boolean =>
    tcb.flightSize === 0 && tcb.unsentBytes > 0 && tcb.nowUs - tcb.lastSentAtUs > tcb.rtoUs,
};

/** RFC 5681's actions, likewise. Those that count need `bytesAcked` in the context. */
export const standardActions = {
  /** Slow start: adds what the ACK covers, up to one segment. */
  addAckedBytes({ tcb, ack, host }: Acting): void {
    host.setCwnd(tcb.cwnd + slowStartIncreaseBytes(ack.ackedBytes, tcb.smss));
  },
  /** Congestion avoidance: adds a segment once a whole cwnd is acknowledged. */
  addSegmentPerWindow({ context, tcb, ack, host }: Counting): void {
    context.bytesAcked += ack.ackedBytes;
    if (context.bytesAcked < tcb.cwnd) return;
    // One ACK can cover many windows; what is left over must not buy a second segment in this round trip.
    context.bytesAcked = (context.bytesAcked - tcb.cwnd) % tcb.cwnd;
    host.setCwnd(tcb.cwnd + avoidanceIncreaseBytes(tcb.smss));
  },
  /** Starts that count anew. */
  resetCount({ context }: Counting): void {
    context.bytesAcked = 0;
  },
  /** Sets ssthresh to half the flight, or two segments. */
  halveSsthresh({ tcb, host }: Acting): void {
    host.setSsthresh(halvedBytes(countedFlightBytes(tcb), tcb.smss));
  },
  /** Sets cwnd to one segment. */
  setLossWindow({ tcb, host }: Acting): void {
    host.setCwnd(tcb.smss);
  },
  /** Cuts cwnd to the restart window. */
  setRestartWindow({ tcb, host }: Acting): void {
    host.setCwnd(Math.min(Math.max(tcb.initialWindow, tcb.restartWindow), tcb.cwnd));
  },
};
