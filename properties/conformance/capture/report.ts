import type { Result } from '../../../spec/result.js';

/** What made the sender retransmit, as far as the packets show. */
export type Trigger =
  | 'duplicate-acks'
  | 'partial-ack'
  | 'rack'
  | 'probe'
  | 'probe-or-timeout'
  | 'timeout'
  | 'after-timeout'
  | 'path-mtu'
  | 'unknown';

/** A retransmission is `spurious` when the receiver took an earlier copy of its data, whenever that was. */
export type Outcome = 'needed' | 'spurious' | 'unknown';

/** What shows an outcome. The first five show `needed`, `echo` and `arrivals` either, and the rest `spurious`. */
export type OutcomeEvidence =
  | 'hole'
  | 'no-dsack'
  | 'first-ack'
  | 'icmp'
  | 'discarded'
  | 'echo'
  | 'arrivals'
  | 'dsack'
  | 'already-acked'
  | 'ack-timing'
  | 'ack-order'
  | 'surplus-acks';

/** What keeps an outcome `unknown`. */
export type Doubt =
  'never-acked' | 'ack-or-segment' | 'out-of-turn' | 'stray-duplicate' | 'lost-dsack' | 'unreadable-dsack';

/**
 * What can hold a sender back: the receiver's window; having no data to send; waiting for a loss to be repaired or for a
 * silent peer; its congestion window, its pace and the path; or something that the capture does not show.
 */
export type Limiter = 'receiver' | 'application' | 'recovery' | 'network' | 'unknown';

/** A stretch of time between two frames. */
export interface Wait {
  readonly fromFrame: number;
  readonly toFrame: number;
  readonly durationUs: number;
}

/** Where on the path a flow was captured. */
export type Vantage = 'sender' | 'receiver' | 'between' | 'unknown';

/** One packet that carried data again. */
export interface Retransmission {
  /** Counted from 1, as in Wireshark. In a trace, the line. */
  readonly frame: number;
  /** Since the capture began. */
  readonly timeUs: number;
  /** As on the wire, and as Wireshark shows it: the first byte is 1, and the first TSN 0. */
  readonly seq: number;
  readonly relativeSeq: number;
  readonly length: number;
  readonly trigger: Trigger;
  /** The last ACK before it, or the ICMP message that it answers. */
  readonly triggerFrame?: number | undefined;
  readonly outcome: Outcome;
  readonly evidence?: OutcomeEvidence | undefined;
  /** Why the outcome is `unknown`. */
  readonly doubt?: Doubt | undefined;
  /** The packet that gave the evidence, or the doubt. */
  readonly evidenceFrame?: number | undefined;
}

/** From a first retransmission until all that was then outstanding is acknowledged. */
export interface Episode {
  /** The frame, the time and the trigger of its first retransmission. */
  readonly frame: number;
  readonly timeUs: number;
  readonly trigger: Trigger;
  readonly retransmissions: number;
  /** `needed` if any of them was, `spurious` if all were. */
  readonly outcome: Outcome;
  readonly evidence: readonly OutcomeEvidence[];
  /** Whether the flight was back at its old size within a round trip of the end. */
  readonly undo: 'yes' | 'no' | 'unknown';
  /** Its part of the flow's `timeUs.recovery`. */
  readonly lostUs: number;
}

/** One direction of one connection that carried data. */
export interface FlowReport {
  /** Counts flows from 1, in the order of their first data. */
  readonly id: number;
  /** `address:port` */
  readonly sender: string;
  readonly receiver: string;
  /** VLAN ids, outermost first. */
  readonly vlans?: readonly number[] | undefined;
  readonly firstFrame: number;
  readonly vantage: Vantage;
  /** Packets with data, and the bytes that they span. */
  readonly segments: number;
  readonly bytes: number;
  /** The shortest round trip from the capture's place to the receiver and back. */
  readonly minRttUs: number | null;
  /** The whole path's, as the sender met them. */
  readonly rttUs: { readonly min: number; readonly median: number; readonly max: number } | null;
  /** From the connection's first packet until the last of this flow's data was acknowledged, or sent in vain. */
  readonly startUs: number;
  readonly durationUs: number;
  /** `durationUs`, split by what held the sender back. */
  readonly timeUs: Readonly<Record<Limiter, number>>;
  /** The largest of `timeUs`. */
  readonly limitedBy: Limiter;
  /** The longest unbroken stretch in which `limitedBy` held it back. */
  readonly longestWait: Wait | null;
  /** The longest in which the receive window did. */
  readonly longestReceiverWait: Wait | null;
  /** The time that repairs and silences cost: `timeUs.recovery`. */
  readonly lostUs: number;
  /** The part of `timeUs.network` in which losses had left the congestion window too small to fill the path. */
  readonly reducedWindowUs: number;
  /** The part of `timeUs.receiver` in which the window had no room for one segment. */
  readonly closedWindowUs: number;
  /** The largest receive window that held the sender back, in bytes; 0 if none did. */
  readonly limitingWindowBytes: number;
  /** The most bytes that were outstanding at once. */
  readonly mostFlightBytes: number;
  /** How often the SYN or its answer was sent again. */
  readonly repeatedSyns: number;
  /** Acknowledged bits a second, over `durationUs`. */
  readonly goodputBps: number;
  /** The share of the sent data that was resent, and not spuriously. */
  readonly lossRate: number;
  /** What was odd about the capture or the path. */
  readonly notes: readonly string[];
  readonly results: readonly Result[];
  readonly retransmissions: readonly Retransmission[];
  readonly episodes: readonly Episode[];
}

/** A TCP connection whose SYNs were not accepted. It carried no data, and so has no flow. */
export interface FailedConnection {
  /** `address:port` */
  readonly sender: string;
  readonly receiver: string;
  /** The first SYN, and the last packet of the attempt. */
  readonly firstFrame: number;
  readonly lastFrame: number;
  readonly durationUs: number;
  readonly syns: number;
  /** What came back: nothing, a reset, or an ICMP error. */
  readonly answer: 'none' | 'reset' | 'unreachable';
}

/** One of several files that were read as one capture. */
export interface CaptureFile {
  readonly name: string;
  /** Frames count on from file to file. This is the number of its first. */
  readonly firstFrame: number;
}

/** Counts over every flow, also those that `mostFlows` leaves out of a report. */
export interface FlowTotals extends Readonly<Record<Outcome, number>> {
  readonly flows: number;
  /** The flows in which any property was put to the test. */
  readonly judged: number;
  readonly violations: number;
}

/** What `validate` found. */
export interface ValidationReport {
  /** Of this format. */
  readonly version: 1;
  /** Nothing failed, and there is no `reason`. */
  readonly ok: boolean;
  /** Why too little was judged for a pass, if so: no flow was, or most packets could not be decoded. */
  readonly reason?: string | undefined;
  readonly format: 'capture' | 'trace';
  /** Every frame of a capture, or every event of a trace. */
  readonly packets: number;
  /** The packets that were left out, counted by reason. */
  readonly skipped: Readonly<Record<string, number>>;
  /** How many of those may hold TCP or SCTP. */
  readonly undecoded: number;
  readonly warnings: readonly string[];
  /** In the order of their times, where there are several. */
  readonly files?: readonly CaptureFile[] | undefined;
  readonly failedConnections: readonly FailedConnection[];
  /** Retransmissions are counted by outcome. */
  readonly totals: FlowTotals;
  readonly flows: readonly FlowReport[];
}

/** Whether any property was put to the test. */
export function isJudged({ results }: FlowReport): boolean {
  return results.some(({ verdict }) => verdict !== 'inconclusive' && verdict !== 'unexercised');
}

/** The time for which the receiver or losses held a flow back. */
function troubleUs({ timeUs, reducedWindowUs }: FlowReport): number {
  return timeUs.receiver + timeUs.recovery + reducedWindowUs;
}

/** Sorts the worst flow first: by violations, then the time in trouble, then retransmissions. */
export function worstFirst(a: FlowReport, b: FlowReport): number {
  return (
    severity(b) - severity(a) ||
    troubleUs(b) - troubleUs(a) ||
    b.retransmissions.length - a.retransmissions.length ||
    b.bytes - a.bytes ||
    a.id - b.id
  );
}

function severity({ results }: FlowReport): number {
  let worst = 0;
  for (const { verdict, level } of results)
    if (verdict === 'violated') worst = Math.max(worst, level === 'must' ? 2 : 1);
  return worst;
}
