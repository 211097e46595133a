import type { PacketOptions, Segment } from '../../../spec/packet.js';
import type { Ranges } from '../../../spec/ranges.js';
import type { DataChunk, NonRenegable } from '../../../spec/sctp.js';
import type { Parameters } from '../../machine/definition.js';
import { logicFor } from '../../machine/logic.js';
import type { HostCommands } from '../host.js';
import type { ReceiverSettings } from '../receiver-world.js';
import type { ReceivingTcb } from '../receiving-host.js';

/** An SCTP receiver's options and habits. `seq` is the first TSN. */
export interface SctpReceiverSettings
  extends Pick<ReceiverSettings, 'seq' | 'mss' | 'window' | 'tsval' | 'ackDelayUs' | 'echoDuplicates'> {
  /** Whether both ends listed NR-SACK among their extensions. */
  readonly nrSack: boolean;
}

/** What all SCTP receivers share. Plain data. */
export interface SctpReceiverTcb extends ReceivingTcb {
  readonly settings: SctpReceiverSettings;
  /** The first TSN that is missing, and those that are held above it. */
  rcvNxt: number;
  queued: Ranges;
  /** The chunks that wait for their turn in a stream: by TSN, and their TSNs by stream and SSN. */
  waiting: Record<number, DataChunk>;
  turns: Record<number, number>;
  /** The rest of `queued`: what did not have to wait, or has had its turn. */
  deliverable: Ranges;
  /** By stream; 0 where absent. */
  nextSsns: Record<number, number>;
  waitingBytes: number;
  mayRenege: boolean;
  /** To go into the next SACK. */
  duplicates: number[];
  nonRenegable: NonRenegable | undefined;
  /** Of the last SACK. */
  lastAckSent: number;
  lastWindow: number;
  isStamped: boolean;
  /** Where the last packet came from, and so where SACKs go. */
  path: number;
}

/** The packet being handled. */
export interface PacketArrival {
  packet: Segment;
  chunk: DataChunk;
  /** Whether there was a gap before it. */
  foundGap: boolean;
  newChunks: number;
  droppedChunks: number;
}

/** What an SCTP receiver's machine can be told. A name with a dot is a signal between machines of your own. */
export type SctpReceiverEvent =
  | 'open'
  /** Each chunk of a packet in turn, and then the packet. */
  | 'chunk'
  | 'packet'
  | 'timer'
  /** There is more room in the buffer. */
  | 'room'
  /** The application sends data of its own, which a SACK can join. */
  | 'peerData'
  /** Memory is short, just before a packet is stored. */
  | 'pressure'
  /** A SACK is about to leave. */
  | 'acking'
  | `${string}.${string}`;

/** What an SCTP receiver's machine can ask of its host. */
export interface SctpReceiverCommands extends HostCommands<SctpReceiverEvent> {
  /** Each of these four settles the chunk being handled. `deliver` also hands over those that waited for it. */
  deliver(): void;
  hold(): void;
  drop(): void;
  reportDuplicate(): void;
  /** Sends a SACK. */
  acknowledge(): void;
  /** Throws away the chunks that wait for their turn, unless it has promised not to. */
  renege(): void;
  promiseAll(): void;
  /** Makes the next SACK an NR-SACK with these blocks. */
  setNonRenegable(nonRenegable: NonRenegable): void;
  setTsRecent(tsval: number): void;
  /** Puts an option on the next SACK. */
  setOption(name: string, value: PacketOptions[string]): void;
}

/** What an SCTP receiver's guards and actions see, beside their context. */
export interface SctpReceiverWorld<Settings = Parameters> {
  readonly tcb: Readonly<SctpReceiverTcb>;
  readonly arrival: Readonly<PacketArrival>;
  readonly host: SctpReceiverCommands;
  readonly parameters: Settings;
}

/** a_rwnd */
export function roomBytes({ bufferBytes, waitingBytes, unreadBytes }: Readonly<SctpReceiverTcb>): number {
  return Math.max(0, bufferBytes - waitingBytes - unreadBytes);
}

/** Turns an SCTP receiver's guards and actions into the argument of XState's `setup()`. */
export function sctpReceiverLogic<Settings = Parameters>(): ReturnType<
  typeof logicFor<SctpReceiverWorld<Settings>, SctpReceiverEvent>
> {
  return logicFor();
}
