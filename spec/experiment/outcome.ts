/** The IP and TCP headers, which cross a link beside the payload. */
export const HEADER_BYTES = 40;

/** What one flow achieved. The fluid engine's counts are rounded amounts of fluid. */
export interface FlowOutcome {
  readonly profile: string;
  /** Acknowledged payload, over the time in which the flow was both active and measured. */
  readonly goodputBps: number;
  /** From the start to the last ACK; null for a flow without a size, or one that did not finish. */
  readonly transferTimeUs: number | null;
  readonly packetsSent: number;
  readonly retransmissions: number;
  /** Segments that reached a receiver which already had them. */
  readonly duplicates: number;
  readonly fastRetransmits: number;
  readonly timeouts: number;
  /** Of SCTP alone: the payload that its sender kept for retransmission, on average while it ran, and at most. */
  readonly meanQueuedBytes?: number;
  readonly peakQueuedBytes?: number;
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
  /** Without the inflation of fast recovery. */
  readonly cwndBytes: readonly number[];
  readonly ssthreshBytes: readonly number[];
  /** Since the flow began. */
  readonly ackedBytes: readonly number[];
  /** Payload that has reached the receiver, in order or not, each byte counted once. */
  readonly arrivedBytes: readonly number[];
}

/** What one run of an experiment measured. */
export interface Outcome {
  readonly flows: readonly FlowOutcome[];
  /** Of all forward flows together, over the measured time. */
  readonly goodputBps: number;
  /** The share of the measured time in which the bottleneck was sending. */
  readonly utilization: number;
  /** Jain's index of the forward flows' goodput. */
  readonly jain: number;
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
