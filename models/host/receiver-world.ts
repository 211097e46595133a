import type { PacketOptions, Segment } from '../../spec/packet.js';
import type { Range, Ranges } from '../../spec/ranges.js';
import type { Parameters } from '../machine/definition.js';
import { logicFor } from '../machine/logic.js';
import type { HostCommands } from './host.js';
import type { ReceivingTcb } from './receiving-host.js';

/** A receiver's options and habits. */
export interface ReceiverSettings {
  readonly seq: number;
  readonly mss: number;
  /** The buffer, in bytes. */
  readonly window: number;
  readonly sack: boolean;
  readonly dsack: boolean;
  readonly timestamps: boolean;
  readonly ecn?: boolean | undefined;
  /** The timestamp of the sender's last handshake packet. */
  readonly tsval: number;
  /** 0 acknowledges every segment at once. */
  readonly ackDelayUs: number;
  readonly echoDuplicates: boolean;
  /** The round trip that the handshake measured. */
  readonly rttUs: number;
}

/** What all TCP receivers share, under the names of RFC 9293 and RFC 7323. Plain data. */
export interface ReceiverTcb extends ReceivingTcb {
  readonly settings: ReceiverSettings;
  rcvNxt: number;
  /** The right edge of the offered window. */
  edge: number;
  /** Held out of order. A list of 256 ranges or more may begin with a few empty ones. */
  queued: Ranges;
  /** A byte of each block that was lately reported first, the newest first. */
  recentSeqs: number[];
  lastAckSent: number;
}

/** The segment being handled, and what it changed. The `ReceiverTcb` is already up to date. */
export interface Arrival {
  segment: Segment;
  /** Some of it lay inside the window. */
  isAcceptable: boolean;
  /** How far it moved RCV.NXT. */
  advancedBytes: number;
  /** Its first run of bytes that had arrived before. */
  duplicate: Range | undefined;
  /** A machine has asked that its ACK not be delayed. */
  isUrgent: boolean;
}

/** What a receiver's machine can be told. A name with a dot is a signal between machines of your own. */
export type ReceiverEvent =
  | 'open'
  /** `arrival.segment` is not yet stored: the moment to discard it. */
  | 'arriving'
  | 'segment'
  /** A segment whose payload is damaged, though its header can be read. The host stores nothing. */
  | 'corrupted'
  | 'timer'
  /** There is more room in the buffer. */
  | 'room'
  /** The application sends data of its own, which carries an ACK. */
  | 'peerData'
  /** Memory is short, just before a segment is stored. */
  | 'pressure'
  /** An ACK is about to leave: the moment to set options on it, or to withhold it. */
  | 'acking'
  /** An ACK leaves now, at once or after it was withheld. `tcb.lastAckSent` is its number. */
  | 'replying'
  | `${string}.${string}`;

/** What a receiver's machine can ask of its host. */
export interface ReceiverCommands extends HostCommands<ReceiverEvent> {
  /** Sends an ACK, with `duplicate` as its DSACK block and `length` bytes of payload. */
  acknowledge(duplicate?: Range, length?: number): void;
  /** During `acking`, keeps that ACK from leaving. */
  withhold(): void;
  /** During `arriving`, throws the segment away, and answers it with an ACK. */
  refuse(): void;
  /** Has the segment being handled acknowledged at once. */
  forbidDelay(): void;
  /** Sends an ACK that was withheld. `ack` may lie before RCV.NXT, and no `acking` is raised. */
  release(ack: number): void;
  /** Sets the timestamp that ACKs echo. */
  setTsRecent(tsval: number): void;
  /** Moves the right edge of the window as far as the buffer allows. */
  openWindow(): void;
  /** Throws away all that is held out of order. */
  discardQueued(): void;
  /** Puts an option on every ACK from now on, or with `undefined` takes it off. */
  setOption(name: string, value: PacketOptions[string] | undefined): void;
}

/** What a receiver's guards and actions see, beside their context. */
export interface ReceiverWorld<Settings = Parameters> {
  readonly tcb: Readonly<ReceiverTcb>;
  readonly arrival: Readonly<Arrival>;
  readonly host: ReceiverCommands;
  readonly parameters: Settings;
}

/** Turns a receiver's guards and actions into the argument of XState's `setup()`. */
export const receiverLogic = logicFor<ReceiverWorld, ReceiverEvent>();

/** As `receiverLogic`, for a machine with parameters of this type. */
export function receiverLogicWith<Settings>(): ReturnType<
  typeof logicFor<ReceiverWorld<Settings>, ReceiverEvent>
> {
  return logicFor();
}
