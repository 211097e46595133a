import type { Laws } from '../../spec/laws.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import type { Ledger } from './ledger/ledger.js';
import type { Step } from './ledger/step.js';

/** How much is unknown about a sender, beyond what its laws say. */
export interface Latitude {
  /** False for our own hosts, which state their acts, count bytes and send by the very cwnd that they show. */
  readonly isForeign: boolean;
  /** Whether any published loss recovery may be at work, and any published detector of needless ones. */
  readonly anyRecovery: boolean;
  readonly anyDetector: boolean;
  /** Whether it claims tail loss probes, so that new data on a timer need not be pacing. */
  readonly claimsProbes: boolean;
  /** Whether it is known from the start to pace or queue its output. Otherwise the trace shows that. */
  readonly paces: boolean;
  /** The least that its send buffer holds, and that it caps its window at. */
  readonly bufferSegments: number;
  /** The path's round trip; 0 where only the trace tells. */
  readonly rttUs: number;
  /** What its timer may add as a tick or a constant, and how far its clock can be from the trace's. */
  readonly timerTickUs: number;
  readonly clockErrorUs: number;
  /** How late its timers have been seen to fire, for ticking. */
  readonly coarsenessUs: number;
  /** The longest that its timer takes on a short and steady path; null for RFC 6298's floor, or a higher one in its laws. */
  readonly baseRtoUs: number | null;
}

/** Our own machines. */
export const MODEL: Latitude = {
  isForeign: false,
  anyRecovery: false,
  anyDetector: false,
  claimsProbes: false,
  paces: false,
  bufferSegments: Number.POSITIVE_INFINITY,
  rttUs: 0,
  timerTickUs: 0,
  clockErrorUs: 0,
  coarsenessUs: 0,
  baseRtoUs: null,
};

/** Someone else's sender, of which only its laws are known. */
export const FOREIGN: Latitude = {
  ...MODEL,
  isForeign: true,
  bufferSegments: 0,
  baseRtoUs: Number.POSITIVE_INFINITY,
};

const LEAST_PATIENCE_US = 250 * MILLISECOND_US;

/** How long after its cause a send can still be put down to it. */
export function patienceUs({ longestRttUs }: Readonly<Ledger>, { clockErrorUs }: Latitude): number {
  return Math.max(LEAST_PATIENCE_US, 2 * longestRttUs) + clockErrorUs;
}

/** Linux's least RTO is the round trip and this. No common one is shorter. */
const RTO_MARGIN_US = 200 * MILLISECOND_US;

/** The shortest RTO that a common sender has on this path. */
export function shortestRtoUs({ leastRttUs }: Readonly<Ledger>): number {
  return leastRttUs > 0 ? leastRttUs + RTO_MARGIN_US : SECOND_US;
}

/** Whether it has been silent for so long that it may have restarted its window (rfc5681/4.1/restart). */
export function mayHaveIdled(ledger: Readonly<Ledger>, { timeUs, before }: Readonly<Step>): boolean {
  return before.max > 0 && timeUs - before.sentAtUs >= Math.max(RTO_MARGIN_US, 1.1 * ledger.leastRttUs);
}

/** Whether it may put off what its window allows. Only one whose output is queued, as `ledger.paces` says, may send it beyond that. */
export function mayWait({ paces }: Readonly<Ledger>, { pacingGain }: Laws): boolean {
  return paces || pacingGain !== null;
}

/** By how much a window may be off, in a sender that counts it in whole packets. */
export function roundingBytes({ mss }: Readonly<Ledger>, { isForeign }: Latitude): number {
  return isForeign ? mss : 0;
}
