import type { NetworkClass } from './network-classes.js';
import type { Ack, Segment } from './packet.js';
import type { AssociationOpening, AssociationView, DataChunk } from './sctp.js';

/** What a trace's source can know beyond the packets. A property that needs more is inconclusive. */
export type Knowledge = 'writes' | 'timers' | 'window' | 'fates';

/** What became of a data packet. `expired` is a gateway's doing, and `refused` the receiver's. */
export type Fate = 'delivered' | 'corrupted' | 'lost-to-congestion' | 'lost-to-error' | 'expired' | 'refused';

/** What every event has. */
interface Stamped {
  /** Whole microseconds, never going back. */
  readonly timeUs: number;
  /** The packet's number in a capture, counted from 1. */
  readonly frame?: number | undefined;
  /** For a multihomed transport, which keeps a window and a timer per path. Absent means path 0. */
  readonly path?: number | undefined;
}

/** The connection is established. Always the first event. */
export interface OpenEvent extends Stamped {
  readonly type: 'open';
  /** The first data byte. */
  readonly seq: number;
  readonly mss: number;
  /** The peer's first receive window. */
  readonly window: number;
  readonly sack: boolean;
  readonly timestamps: boolean;
  /** Whether both ends have agreed on ECN. */
  readonly ecn?: boolean | undefined;
  readonly knows: readonly Knowledge[];
  /** The granularity of the sender's clock, where it is known. */
  readonly tickUs?: number | undefined;
  /** Present in a trace of SCTP, whose numbers are TSNs. */
  readonly association?: AssociationOpening | undefined;
}

/** What an input to the sender has. */
interface Input extends Stamped {
  /** The timer that the sender had asked for. One that polls may run it as it answers. */
  readonly wakeUs?: number | undefined;
}

/** The application queues data. */
export interface WriteEvent extends Input {
  readonly type: 'write';
  readonly bytes: number;
}

/** The sender sends a segment, in answer to the last `write`, `ack` or `timer`. */
export interface SendEvent extends Stamped, Segment {
  readonly type: 'send';
  /** Counts the sends of this trace from 1. */
  readonly id: number;
}

/** An ACK reaches the sender. */
export interface AckEvent extends Input, Ack {
  readonly type: 'ack';
}

/** One of the sender's timers fires. Which one is not said. */
export interface TimerEvent extends Stamped {
  readonly type: 'timer';
}

/** Something that a sender does about loss or congestion. */
export type Act =
  /** It takes a segment for lost on the evidence of ACKs, and reduces its window. */
  | 'fast-recovery'
  | 'timeout'
  /** A recovery is complete. */
  | 'recovered'
  /** It sends a tail loss probe. */
  | 'probe'
  /** It reduces its window, and starts no recovery. */
  | 'reduction'
  /** It takes a reduction for needless; with `resume` it calls the recovery off as well. */
  | 'undo'
  | 'resume'
  /** Its window machine sets ssthresh. */
  | 'estimate';

export const NO_ACTS: readonly Act[] = [];

/** The sender's window once it has dealt with the last `open`, `write`, `ack` or `timer`. */
export interface WindowEvent extends Stamped {
  readonly type: 'window';
  readonly cwnd: number;
  readonly ssthresh: number;
  /** What one of our hosts did in answer. The judge works out anyone else's acts for itself. */
  readonly acts?: readonly Act[] | undefined;
  /** Present in a trace of SCTP, where `cwnd` and `ssthresh` are those of the primary path. */
  readonly association?: AssociationView | undefined;
}

/** A send meets its fate: a delivery on arrival, anything else as soon as it is decided. */
export interface FateEvent extends Stamped {
  readonly type: 'fate';
  /** The `id`, `seq` and `length` of the send. */
  readonly id: number;
  readonly seq: number;
  readonly length: number;
  readonly fate: Fate;
  /** It has arrived with ECN's mark. */
  readonly isMarked?: boolean | undefined;
}

/** The receiver sends an ACK. */
export interface ReplyEvent extends Stamped, Ack {
  readonly type: 'reply';
}

/** An SCTP receiver has a message ready for its application. */
export interface DeliverEvent extends Stamped {
  readonly type: 'deliver';
  readonly chunk: DataChunk;
}

/** The network misbehaves. It tells which guarantees still apply. */
export interface FaultEvent extends Stamped {
  readonly type: 'fault';
  readonly network: NetworkClass;
  /** When the last packet that it touched has arrived, where that is known. */
  readonly untilUs?: number | undefined;
  /** What happened, for people. */
  readonly note: string;
}

/** The note of an `ack-loss` fault that the sender causes itself. */
export const DISCARDED_ACK = 'the sender discards an ACK';

/** Nothing more is recorded. Always the last event. */
export interface EndEvent extends Stamped {
  readonly type: 'end';
  /** True when the run was followed until nothing more could happen, or far past its last fault. */
  readonly complete: boolean;
}

/** One event of one direction of one connection. Sequence numbers are as on the wire. */
export type TraceEvent =
  | OpenEvent
  | WriteEvent
  | SendEvent
  | AckEvent
  | TimerEvent
  | WindowEvent
  | FateEvent
  | ReplyEvent
  | DeliverEvent
  | FaultEvent
  | EndEvent;

/** Takes a trace as a stream. */
export type TraceSink = (event: TraceEvent) => void;
