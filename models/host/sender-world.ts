import type { Ack, PacketOptions } from '../../spec/packet.js';
import type { Range, Ranges } from '../../spec/ranges.js';
import type { Parameters } from '../machine/definition.js';
import { logicFor } from '../machine/logic.js';
import type { HostCommands } from './host.js';

/** A segment in the retransmission queue. */
export interface QueuedSegment {
  seq: number;
  length: number;
  firstSentAtUs: number;
  lastSentAtUs: number;
  /** The timestamp of the original transmission. */
  firstTsval: number;
  retransmissions: number;
}

/** The loss recovery under way: fast with an inflated cwnd, fast by the scoreboard, or after a timeout. */
export type LossRecovery = 'none' | 'inflating' | 'selective' | 'timeout';

/** What all senders share, under the names of RFC 9293 and RFC 5681. Windows are bytes. Plain data. */
export interface Tcb {
  nowUs: number;
  /** The timestamp clock now, where it started, and the length of its tick. */
  tsval: number;
  initialTsval: number;
  tickUs: number;
  smss: number;
  sack: boolean;
  timestamps: boolean;
  sndUna: number;
  /** The next byte to send, which is below `sndMax` while going back after a timeout. */
  sndNxt: number;
  /** The first byte never sent. */
  sndMax: number;
  sndWnd: number;
  unsentBytes: number;
  flightSize: number;
  cwnd: number;
  ssthresh: number;
  initialWindow: number;
  /** Duplicate ACKs, by RFC 5681, since SND.UNA last moved. */
  dupAcks: number;
  /** The duplicates that make a fast retransmit. */
  dupThresh: number;
  /** New data sent beyond cwnd since SND.UNA last moved, which no reduction counts. */
  limitedTransmitBytes: number;
  /** The most that SACKs may send beyond cwnd before a recovery. */
  limitedTransmitCapBytes: number;
  /** What the last ACK of new data acknowledged. */
  bytesAcked: number;
  /** The scoreboard, above SND.UNA. One of 256 ranges or more may begin with a few empty ones. */
  sacked: Ranges;
  sackedBytes: number;
  /** What the recovery machine last reported to be in the network. */
  pipe: number;
  /** In order. Entries before `queueHead` are acknowledged. */
  queue: QueuedSegment[];
  queueHead: number;
  lossRecovery: LossRecovery;
  /** `sndMax` when the latest recovery began. */
  recoveryPoint: number;
  /** Zero until the first sample. */
  srttUs: number;
  rttvarUs: number;
  rtoUs: number;
  /** The latest sample that the timer accepted. */
  rttSampleUs: number;
  lastSentAtUs: number;
  /** The segment that the latest `sent` or `retransmitted` speaks of. */
  lastSentSeq: number;
  lastSentLength: number;
  /** A window probe has carried the byte at `sndMax`. */
  isProbing: boolean;
  /** A machine has held the output for this input. */
  isOutputHeld: boolean;
  /** The window of the last ACK, even of one too old to use. */
  lastAckWindow: number;
  /** Options on every segment. */
  options: PacketOptions | undefined;
}

/** The ACK being handled, and what it changed; a timer acknowledges and delivers 0. The `Tcb` is up to date. */
export interface AckView {
  packet: Ack;
  /** Newly acknowledged by the cumulative ACK. */
  ackedBytes: number;
  /** SACKed for the first time. */
  sackedBytes: number;
  /** Acknowledged or SACKed, and not known to have arrived before. */
  deliveredBytes: number;
  /** By RFC 5681. */
  isDuplicate: boolean;
  /** It offers the window that the ACK before it did. */
  keepsWindow: boolean;
  dsack: Range | undefined;
  /** SND.MAX when it arrived. */
  sndMaxBefore: number;
  /** Whether nothing was SACKed before this ACK. */
  scoreboardWasEmpty: boolean;
  /** Whether any newly acknowledged byte had been resent. */
  coversRetransmission: boolean;
  /** Since the oldest newly acknowledged segment was first sent. */
  elapsedUs: number;
  /** When the highest newly acknowledged segment was last sent. */
  lastAckedSentAtUs: number;
  /** A machine has asked that this ACK not restart the retransmission timer. */
  leavesTimer: boolean;
  /** The round trip that a machine has measured in the timer's place; null where it says that there is none. */
  measuredUs: number | null | undefined;
}

/** What a sender's machine can be told. A name with a dot is a signal between machines of your own. */
export type SenderEvent =
  | 'open'
  /** `ack.packet` has arrived and is not yet taken: the moment to discard it. */
  | 'arriving'
  /** Any ACK that is not for unsent data. */
  | 'ack'
  /** This machine's own timer is due. */
  | 'timer'
  /** The host is about to send what the windows allow. */
  | 'output'
  /** Data waits, nothing is outstanding, and the receive window is closed. */
  | 'blocked'
  /** A segment of new data, or a window probe, is about to leave: the moment to set options on it. */
  | 'sending'
  /** A segment of new data, or of old, has left. */
  | 'sent'
  | 'retransmitted'
  /** The segment at `lastSentSeq` is about to be resent: the moment to set options on it. */
  | 'retransmitting'
  /** This ACK counts towards the growth of cwnd. */
  | 'grow'
  /** A loss recovery is about to start. `tcb.lossRecovery` still says what went before. */
  | 'fastRetransmit'
  | 'timeout'
  /** The recovery machine has estimated `tcb.pipe`, and is about to hold cwnd against it. */
  | 'pipe'
  /** The retransmission timer is to start again, with its present timeout. */
  | 'rearm'
  /** A detector's verdict: early from the ACK of an original, late from that of a retransmission. */
  | 'spuriousTimeout'
  | 'lateSpuriousTimeout'
  | 'spuriousFastRetransmit'
  | 'lateSpuriousFastRetransmit'
  /** A detector that is its own response has given a reduction back. */
  | 'undone'
  /** A response has called the recovery off. */
  | 'resume'
  /** The timer took a sample; someone else set the estimators. */
  | 'rttSample'
  | 'rttReset'
  | `${string}.${string}`;

/** What a sender's machine can ask of its host. Each takes effect at once. */
export interface SenderCommands extends HostCommands<SenderEvent> {
  /** Sets the congestion window. */
  setCwnd(bytes: number): void;
  /** Sets cwnd, which then does not grow on this ACK. */
  settleCwnd(bytes: number): void;
  /** Sets the slow-start threshold. */
  setSsthresh(bytes: number): void;
  /** Sets the first window, and cwnd with it. */
  setInitialWindow(bytes: number): void;
  /** Sets how many duplicates make a fast retransmit. */
  setDupThresh(count: number): void;
  /** Takes this ACK for no duplicate, and sets the count of those before it. */
  discountDuplicate(dupAcks: number): void;
  /** Sets the most that SACKs may send beyond cwnd before a recovery. */
  capLimitedTransmit(bytes: number): void;
  /** Lets the window machine grow cwnd for this ACK. */
  grow(): void;
  /** Announces a fast retransmit, so that the window machine cuts ssthresh. */
  beginFastRecovery(style: 'inflating' | 'selective'): void;
  /** Marks the fast recovery as over. */
  endFastRecovery(): void;
  /** Has the window machine cut ssthresh for a loss that needs no recovery. No other machine is told. */
  reduceWindow(): void;
  /** Until SND.UNA moves, a reduction starts from this much of the flight. */
  countFlight(bytes: number): void;
  /** Tells the other machines how much is thought to be in the network. */
  reportPipe(bytes: number): void;
  /** Keeps the host from going back after a timeout, for a machine that picks what to resend itself. */
  skipAhead(): void;
  /** Announces a timeout, forgets the scoreboard, and goes back to SND.UNA. */
  beginTimeoutRecovery(): void;
  /** Calls any recovery off, and goes on with new data. */
  resume(): void;
  /** Resends the queued segment that holds `seq`, whatever the windows say. */
  retransmit(seq: number): void;
  /** Sends a new segment if the receive window allows, whatever cwnd says. */
  sendNew(): void;
  /** Sends one byte into a closed receive window. */
  sendWindowProbe(): void;
  /** Keeps the host from sending by itself until the next input. */
  holdOutput(): void;
  /** Keeps this ACK from restarting the retransmission timer. */
  leaveTimer(): void;
  /** Counts the time until now as not idle. */
  markActive(): void;
  /** Sets the round-trip estimators. */
  setRtt(srttUs: number, rttvarUs: number): void;
  /** Sets the retransmission timeout. */
  setRto(rtoUs: number): void;
  /** Gives the timer this ACK's round trip, or with null keeps it from taking one. */
  measure(rttUs: number | null): void;
  /** Sets the length of the timestamp clock's tick. */
  setTick(tickUs: number): void;
  /** Sets the timestamp of the segment that is about to leave. */
  setTsval(tsval: number): void;
  /** During `arriving`, throws the ACK away. */
  refuse(): void;
  /** Announces a round-trip sample. */
  reportSample(rttUs: number): void;
  /** Puts an option on every segment from now on, or with `undefined` takes it off. */
  setOption(name: string, value: PacketOptions[string] | undefined): void;
}

/** What a sender's guards and actions see, beside their context. */
export interface SenderWorld<Settings = Parameters> {
  readonly tcb: Readonly<Tcb>;
  readonly ack: Readonly<AckView>;
  readonly host: SenderCommands;
  readonly parameters: Settings;
}

/** Turns a sender's guards and actions into the argument of XState's `setup()`. */
export const senderLogic = logicFor<SenderWorld, SenderEvent>();

/** As `senderLogic`, for a machine with parameters of this type. */
export function senderLogicWith<Settings>(): ReturnType<typeof logicFor<SenderWorld<Settings>, SenderEvent>> {
  return logicFor();
}
