import type { Ack, PacketOptions } from '../../../spec/packet.js';
import type { Range } from '../../../spec/ranges.js';
import type { Parameters } from '../../machine/definition.js';
import { logicFor } from '../../machine/logic.js';
import type { HostCommands } from '../host.js';
import type { Association, Destination, QueuedChunk } from './association.js';

/** The SACK being handled, and what it changed. The `Association` is up to date. */
export interface SackView {
  packet: Ack;
  duplicates: readonly number[];
  /** Before it: `sndUna`, and whether nothing above that was reported. */
  previousUna: number;
  scoreboardWasEmpty: boolean;
  /** The highest TSN newly acknowledged; without one, `sndUna`. */
  htna: number;
  /** What an earlier SACK reported and this one does not. */
  reneged: readonly Range[];
  /** The chunks that `countMisses` has counted a miss for, in order. */
  missing: QueuedChunk[];
}

/** What the machines of an association can be told. A name with a dot is a signal between machines of your own. */
export type AssociationEvent =
  | 'open'
  /** Any SACK that is neither out of date nor for unsent data. */
  | 'sack'
  /** This machine's own timer is due. */
  | 'timer'
  /** The retransmission timer of `lossPath` has expired. */
  | 'expired'
  /** Data waits, nothing is outstanding, and the peer has no room. */
  | 'blocked'
  /** A packet of new chunks, or of old, has left. */
  | 'sent'
  | 'resent'
  /** A reduction is about to be made. `tcb.lossRecovery` still says what went before. */
  | 'fastRetransmit'
  | 'timeout'
  /** A detector's verdict on the latest recovery. */
  | 'spurious'
  /** A response has called the recovery off. */
  | 'resume'
  /** The timer of `sampledPath` took a sample, and is about to compute its RTO. */
  | 'rttSample'
  | `${string}.${string}`;

/** What a window or a timer machine can be told of its own path. Each path runs one of each. */
export type PathEvent =
  | 'open'
  | 'timer'
  /** A packet has left on it. */
  | 'departed'
  /** A SACK has acknowledged chunks that were last sent on it, or has come by it with duplicates. */
  | 'acknowledged'
  /** After that, nothing is outstanding on it. */
  | 'emptied'
  /** Chunks are in its flight again, without having been sent: reneged on, or no longer marked. */
  | 'regained'
  /** It has lost a chunk, by the misses or by the timer. */
  | 'missed'
  | 'timedOut';

type Path = Readonly<Destination>;

/** What an SCTP sender's machine can ask of its host. Each takes effect at once. */
export interface AssociationCommands extends HostCommands<AssociationEvent> {
  setCwnd(path: Path, bytes: number): void;
  /** Sets both. cwnd then does not grow on this SACK. */
  setWindow(path: Path, cwnd: number, ssthresh: number): void;
  allowOnePacket(path: Path): void;
  setActive(path: Path, isActive: boolean): void;
  setRtt(path: Path, srttUs: number, rttvarUs: number): void;
  setRto(path: Path, rtoUs: number): void;
  /** Announces the path's round-trip sample. */
  reportSample(path: Path): void;
  /** Announces that the path's retransmission timer has expired. */
  expire(path: Path): void;
  /** Tells each path what this SACK did for it, so that its window grows and its timer moves. */
  creditPaths(): void;
  /** Counts a miss for each chunk in flight that lies below this TSN or was reneged on, unless it is ineligible. */
  countMisses(belowTsn: number): void;
  /** Announces a fast retransmit, so that the paths of these chunks reduce their windows. */
  beginFastRecovery(lost: readonly QueuedChunk[]): void;
  /** Announces a timeout, so that `lossPath` reduces its window. */
  beginTimeoutRecovery(): void;
  endRecovery(): void;
  /** Marks chunks to be resent on the path that they last took, and makes them ineligible for another fast retransmit. */
  markLost(lost: readonly QueuedChunk[]): void;
  /** Marks all that is outstanding on `lossPath`, to be resent on another path if there is one. */
  markTimedOut(): void;
  /** Resends one packet of the earliest marked chunks, whatever cwnd says: after a timeout, those of `lossPath`. */
  resendEarliest(cause: 'fast' | 'timeout'): void;
  /** Calls any recovery off: marked chunks are in flight again. */
  resume(): void;
  /** Sends one new chunk, whatever rwnd says. */
  sendProbe(): void;
  endProbing(): void;
  /** Takes the payload of reported chunks out of the queue, for good. */
  free(blocks: readonly Range[]): void;
  /** Puts a timestamp chunk in every packet from now on. */
  useTimestamps(): void;
  setResendOption(name: string, value: PacketOptions[string] | undefined): void;
}

/** What the guards and actions of an SCTP sender see, beside their context. */
export interface AssociationWorld<Settings = Parameters> {
  readonly tcb: Readonly<Association>;
  readonly sack: Readonly<SackView>;
  readonly host: AssociationCommands;
  readonly parameters: Settings;
}

/** What a window or a timer machine sees. */
export interface PathWorld<Settings = Parameters> extends AssociationWorld<Settings> {
  readonly path: Path;
}

/** Turns the guards and actions of an SCTP sender's machine into the argument of XState's `setup()`. */
export function associationLogic<Settings = Parameters>(): ReturnType<
  typeof logicFor<AssociationWorld<Settings>, AssociationEvent>
> {
  return logicFor();
}

/** The same for a window or a timer machine. */
export function pathLogic<Settings = Parameters>(): ReturnType<
  typeof logicFor<PathWorld<Settings>, PathEvent>
> {
  return logicFor();
}
