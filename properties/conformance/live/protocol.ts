// The driver protocol (docs/driver-protocol.md) as types. Times are microseconds, and sizes are bytes.
import type { Ack, Segment } from '../../../spec/packet.js';

export const PROTOCOL_VERSION = 1;
/** On a real clock, a run is thrown away if the path falls this far behind. */
export const MOST_LATE_US = 25_000;

/** What a sender is told. */
export type Message = { readonly now: number } & (
  | {
      /** Forget everything: a new connection is established. */
      readonly type: 'open';
      readonly version: number;
      readonly mss: number;
      /** The first data byte. */
      readonly seq: number;
      readonly window: number;
      /** What the peer offers. */
      readonly sack: boolean;
      readonly timestamps: boolean;
      readonly ecn?: boolean;
      /** Where the timestamp clock should start, and how long its tick should be. A sender may ignore both. */
      readonly tsval?: number;
      readonly tick?: number;
    }
  | { readonly type: 'write'; readonly bytes: number }
  | {
      readonly type: 'ack';
      readonly ack: number;
      readonly window: number;
      /** In wire order, a DSACK block first. */
      readonly sack?: readonly (readonly [left: number, right: number])[];
      readonly tsval?: number;
      readonly tsecr?: number;
      /** ECN-Echo. */
      readonly ece?: boolean;
      /** The peer's own payload. */
      readonly length?: number;
    }
  | {
      readonly type: 'timer';
      /** Nothing else comes before this time, so a sender that ticks may run its idle ticks up to it. */
      readonly until?: number;
    }
);

/** `role` is set for a receiver, and `message` for SCTP, whose writes are cut into messages of that size. */
export type Open = Extract<Message, { type: 'open' }> & {
  readonly role?: 'receiver';
  readonly message?: number;
};

/** What a line carries: a message, with what only whole stacks are told. */
export type Input =
  | Open
  | Extract<Message, { type: 'write' | 'timer' }>
  | (Extract<Message, { type: 'ack' }> & Pick<Ack, 'duplicates'>)
  | ({ readonly type: 'segment'; readonly now: number } & Segment);

/** What a sender answers to each message. */
export interface Answer {
  /** The segments that it sends now, in order. */
  readonly send?: readonly {
    readonly seq: number;
    readonly length: number;
    readonly tsval?: number;
    /** With ECN: the segment is ECN-capable, and it carries CWR. */
    readonly ect?: boolean;
    readonly cwr?: boolean;
  }[];
  /** When it next wants a `timer`. Every answer replaces the last. */
  readonly wake?: number | null;
  /** To `timer`: the time of the last tick that it has run, and of all that this answer holds. `now` when absent. */
  readonly at?: number;
  readonly cwnd?: number;
  /** Null is unlimited. */
  readonly ssthresh?: number | null;
  /** To `open`: false declines an option. */
  readonly sack?: boolean;
  readonly timestamps?: boolean;
  /** To `open`: true accepts ECN, which a sender that has never heard of it thus declines. */
  readonly ecn?: boolean;
  /** To `open`: the ids of the machines whose rules it claims to follow. */
  readonly implements?: readonly string[];
}

/** A TCP sender of your own. It serves many connections, one after another. */
export type Sender = (message: Message) => Answer | Promise<Answer>;

/** An answer, with what only a whole stack has to add. */
export interface Reply extends Answer {
  /** What a stack on a real clock did by itself, before the message came. */
  readonly meanwhile?: Reply;
  readonly send?: readonly (Segment & { readonly ect?: boolean; readonly cwr?: boolean })[];
  /** What it says as a receiver; to `open`, its first window. */
  readonly acks?: readonly Ack[];
  readonly window?: number;
  /** To `open`: the payload that the handshake has allowed it. */
  readonly mss?: number;
  /** To `open`: it is a whole stack, with a buffer of its own. */
  readonly isStack?: boolean;
  /** To `open`: the stack chose its own first sequence number, so no wrap can be tested. */
  readonly ownsNumbers?: boolean;
  /** To `open`: a field that seems meant for `implements`. */
  readonly misspelt?: string | undefined;
  /** The stack has reset the connection. */
  readonly hasQuit?: boolean;
}

/** The way to a sender of any kind, for one connection at a time. */
export interface Line {
  /** `rttUs` is how long a handshake takes, where there is one. */
  ask(input: Input, rttUs: number): Promise<Reply>;
  /** The error for something wrong with the latest answer, which names its place. */
  blame(cause: string): Error;
  /** The largest receive window up to this one that the connection can carry. */
  carried?(window: number): number;
  readonly clock?: RealClock | undefined;
}

/** The clock of a sender that does not wait to be told the time. */
export interface RealClock {
  /** Waits until that time, or until the sender sends something. Returns the time then. */
  listen(untilUs: number): Promise<number>;
  /** Whether the path has run too late on this connection for the run to be trusted. */
  isLate(): boolean;
}

/** Carries JSON values to a program or a function, and back. */
export interface Channel extends Pick<Line, 'blame'> {
  ask(message: object): Promise<unknown>;
  close(): Promise<void>;
}

/** A sender that is ready to be driven. */
export interface Target {
  /** Scenarios run side by side, one on each. */
  readonly lines: readonly Line[];
  readonly isRealTime: boolean;
  close(): Promise<void>;
}

/** Told as scenarios are done. */
export type OnProgress = (done: number, planned: number) => void;
