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
  | 'unknown';

/** A retransmission is `spurious` when an earlier copy of its data reached the receiver, whenever that was. */
export type Outcome = 'needed' | 'spurious' | 'unknown';

/** What shows an outcome. `hole` and `no-dsack` show `needed`, `echo` and `arrivals` either, the rest `spurious`. */
export type OutcomeEvidence =
  'hole' | 'no-dsack' | 'echo' | 'arrivals' | 'dsack' | 'already-acked' | 'ack-timing' | 'surplus-acks';

/** Where on the path a flow was captured. */
export type Vantage = 'sender' | 'receiver' | 'between' | 'unknown';

/** One packet that carried data again. */
export interface Retransmission {
  /** Counted from 1, as in Wireshark. In a trace, the line. */
  readonly frame: number;
  /** Since the capture began. */
  readonly timeUs: number;
  /** As on the wire. */
  readonly seq: number;
  readonly length: number;
  readonly trigger: Trigger;
  readonly outcome: Outcome;
  readonly evidence?: OutcomeEvidence | undefined;
  /** The packet that gave the evidence. */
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
  /** The longest that any of the resent data waited for its ACK, beyond one round trip. */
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
  /** The sum over its episodes. */
  readonly lostUs: number;
  /** What was odd about the capture or the path. */
  readonly notes: readonly string[];
  readonly results: readonly Result[];
  readonly retransmissions: readonly Retransmission[];
  readonly episodes: readonly Episode[];
}

/** What `validate` found. */
export interface ValidationReport {
  /** Of this format. */
  readonly version: 1;
  /** Nothing failed. With `strict` or a profile, there is no `reason` either. */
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
  readonly flows: readonly FlowReport[];
}

/** Whether any property was put to the test. */
export function isJudged({ results }: FlowReport): boolean {
  return results.some(({ verdict }) => verdict !== 'inconclusive' && verdict !== 'unexercised');
}

/** Sorts the worst flow first: by violations, then time lost, then retransmissions. */
export function worstFirst(a: FlowReport, b: FlowReport): number {
  return (
    severity(b) - severity(a) ||
    b.lostUs - a.lostUs ||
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
