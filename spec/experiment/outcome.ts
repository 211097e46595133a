/** The IP and TCP headers, which cross a link beside the payload. */
export const HEADER_BYTES = 40;

/** The median and the tail of some times. Null where there is no figure. */
export interface Percentiles {
  readonly p50: number | null;
  readonly p95: number | null;
  readonly p99: number | null;
}

/** `quantile` gives the least value that a share of all do not exceed. */
export function percentilesBy(
  quantile: (share: number, name: keyof Percentiles) => number | null,
): Percentiles {
  return { p50: quantile(0.5, 'p50'), p95: quantile(0.95, 'p95'), p99: quantile(0.99, 'p99') };
}

/** What one flow achieved. The fluid engine's counts are rounded amounts of fluid. */
export interface FlowOutcome {
  readonly profile: string;
  /** Acknowledged payload, over the time in which the flow was both active and measured. */
  readonly goodputBps: number;
  /** From the sending of a segment to the arrival of the ACK that it brought, over the measured time. */
  readonly rttUs: Percentiles;
  /** What it had to transfer; null for a flow that always has more. */
  readonly sizeBytes: number | null;
  /** From the start to the last ACK; null for a flow without a size, or one that did not finish. */
  readonly transferTimeUs: number | null;
  readonly packetsSent: number;
  readonly retransmissions: number;
  /** Segments that reached a receiver which already had them. */
  readonly duplicates: number;
  readonly fastRetransmits: number;
  readonly timeouts: number;
  /** Segments that a queue marked with ECN's Congestion Experienced. */
  readonly marks: number;
  /** Of SCTP alone: the payload that its sender kept for retransmission, on average while it ran, and at most. */
  readonly meanQueuedBytes?: number;
  readonly peakQueuedBytes?: number;
}

/** What some flows achieved together. */
export interface Totals {
  /** Their sum, over the measured time. */
  readonly goodputBps: number;
  /** Jain's index of their goodputs. */
  readonly jain: number;
  /** Of all their segments. */
  readonly rttUs: Percentiles;
  /** How many of them have a size and start in the measured time, and how many of those did not finish. */
  readonly transfers: number;
  readonly unfinished: number;
  /** Of those transfers. An unfinished one counts as the longest, and a percentile that falls on one is null. */
  readonly completionUs: Percentiles;
}

/** The forward flows of one profile. Flows that a sweep changes stand apart from the others. */
export interface ProfileOutcome extends Totals {
  readonly profile: string;
  /** Their places in `flows`. */
  readonly flows: readonly number[];
}

/** What became of a real-time stream's packets, over the whole run. The rest were lost or discarded. */
export interface StreamOutcome {
  sent: number;
  inTime: number;
  stale: number;
  /** Cut to their header on the way. */
  headers: number;
}

/** Where the packets of a run ended up, ACKs and constant-rate traffic included. */
export interface Ledger {
  entered: number;
  delivered: number;
  lostToCongestion: number;
  lostToError: number;
  /** Taken out by a gateway machine. */
  discarded: number;
  /** Found in queues and on wires when the run ended. */
  inNetwork: number;
}

/** The state of a run at one moment. Lists have one entry for each flow. */
export interface Sample {
  readonly timeUs: number;
  readonly queuePackets: number;
  /** Whether it has begun to send, and has not finished. */
  readonly isOpen: readonly boolean[];
  /** Without the inflation of fast recovery. */
  readonly cwndBytes: readonly number[];
  readonly ssthreshBytes: readonly number[];
  /** Since the flow began. */
  readonly ackedBytes: readonly number[];
  /** Payload that has reached the receiver, in order or not, each byte counted once. */
  readonly arrivedBytes: readonly number[];
}

/** What one run of an experiment measured. The totals are those of all forward flows. */
export interface RunOutcome extends Totals {
  readonly flows: readonly FlowOutcome[];
  readonly profiles: readonly ProfileOutcome[];
  /** The share of the bottleneck's capacity that was used, over the measured time. */
  readonly utilization: number;
  /** Data packets, retransmissions included. */
  readonly packetsSent: number;
  readonly meanQueuePackets: number;
  /** What each source of constant-rate traffic got through, headers included. */
  readonly trafficBps: readonly number[];
  readonly streams: readonly Readonly<StreamOutcome>[];
  readonly ledger: Readonly<Ledger>;
  /** Evenly spaced; empty unless asked for. */
  readonly samples: readonly Sample[];
}

/** Jain's fairness index: 1 for equal shares, 1/n when one of n takes all. */
export function jainIndex(shares: readonly number[]): number {
  const squares = sum(shares.map((share) => share * share));
  return squares === 0 ? 1 : Math.min(1, sum(shares) ** 2 / (shares.length * squares));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The mean of each number in data of one shape. It is null where one of them is. */
export function meanOf<Data>(runs: readonly Data[]): Data {
  const [first] = runs;
  if (runs.includes(null as Data)) return null as Data;
  if (typeof first === 'number') return mean(runs as readonly number[]) as Data;
  if (typeof first !== 'object') return first as Data;
  const at = (key: string | number): unknown => meanOf(runs.map((run) => run[key as keyof Data]));
  if (Array.isArray(first)) return first.map((_, index) => at(index)) as Data;
  return Object.fromEntries(Object.keys(first as object).map((key) => [key, at(key)])) as Data;
}
