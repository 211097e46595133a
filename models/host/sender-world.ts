import type { Ack, PacketOptions } from '../../spec/packet.js';
import type { Range, Ranges } from '../../spec/ranges.js';
import type { Parameters } from '../machine/definition.js';
import { logicFor } from '../machine/logic.js';
import type { Delivery, RateSample } from './delivery-rate.js';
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
  ecn: boolean;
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
  /** The most that is left of cwnd after an idle time, where that is more than the initial window. */
  restartWindow: number;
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
  /** `sndMax` at a reduction for a mark, until that is acknowledged. A loss below it costs no second one. */
  cwrPoint: number | null;
  /** Whether the latest recovery's reduction stands for a mark as well, and so must not be undone. */
  wasMarked: boolean;
  /** Zero until the first sample. */
  srttUs: number;
  rttvarUs: number;
  rtoUs: number;
  /** When the retransmission timer is due. */
  rtoAtUs: number | null;
  /** How much of the RTO counts as gone if the ACK in hand restarts the timer. */
  rtoOffsetUs: number;
  /** The latest sample that the timer accepted. */
  rttSampleUs: number;
  lastSentAtUs: number;
  /** The segment that the latest `sent` or `retransmitted` speaks of. */
  lastSentSeq: number;
  lastSentLength: number;
  /** A window probe has carried the byte at `sndMax`. */
  isProbing: boolean;
  /** Bytes a second; 0 where the sender is not paced. So many bytes may leave together. */
  pacingRate: number;
  burstBytes: number;
  /** What had been sent ahead of that rate at `pacedAtUs`. */
  bucketBytes: number;
  pacedAtUs: number;
  /** When the pace lets the next segment leave, if one may be waiting. */
  nextSendAtUs: number | null;
  /** Kept only if a machine listens for `rateSample`. */
  delivery: Delivery | null;
  /** The window of the last ACK, even of one too old to use. */
  lastAckWindow: number;
  /** Options on every segment. */
  options: PacketOptions | undefined;
}

/** The ACK being handled, and what it changed; any other input acknowledges and delivers 0. The `Tcb` is up to date. */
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
  /** Whether nothing was SACKed before this ACK. */
  scoreboardWasEmpty: boolean;
  /** Whether any newly acknowledged byte had been resent. */
  coversRetransmission: boolean;
  /** Since the oldest newly acknowledged segment was first sent. */
  elapsedUs: number;
  /** When the highest newly acknowledged segment was last sent. */
  lastAckedSentAtUs: number;
  /** Null unless it completes a segment, and a machine listens for `rateSample`. */
  rateSample: RateSample | null;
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
  /**
   * A segment may leave: which? The first machine to take a transition decides, by `retransmit`, `sendNew` or
   * neither. If none does, the next in order leaves, within cwnd and the receive window.
   */
  | 'nextSegment'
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
  /** For the window machine: cut ssthresh for a mark. One that does not listen gets `fastRetransmit`. */
  | 'mark'
  /** ssthresh has been cut with no recovery. */
  | 'reduced'
  /** All machines have seen an ACK that has a `rateSample`. */
  | 'rateSample'
  /** `tcb.delivery.lostPacket` has been marked lost. */
  | 'lost'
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

/** The variables of the `Tcb` that few machines need to set. */
export type SenderVariable =
  | 'sndNxt'
  | 'restartWindow'
  | 'limitedTransmitBytes'
  | 'limitedTransmitCapBytes'
  | 'lastSentAtUs'
  | 'rtoOffsetUs'
  | 'tickUs'
  | 'tsval';

/** What a sender's machine can ask of its host. Segments leave once all machines have heard the event in hand. */
export interface SenderCommands extends HostCommands<SenderEvent> {
  /** Sets the congestion window. If another than the window machine does, this ACK does not grow it as well. */
  setCwnd(bytes: number): void;
  /** Sets the slow-start threshold. */
  setSsthresh(bytes: number): void;
  /** Sets the first window, and cwnd with it. */
  setInitialWindow(bytes: number): void;
  /** Sets how many duplicates make a fast retransmit. */
  setDupThresh(count: number): void;
  /** Spaces segments out, in bursts of one segment unless `burstBytes` is given. 0 ends the pacing. */
  setPacingRate(bytesPerSecond: number, burstBytes?: number): void;
  /** Sets the round-trip estimators. */
  setRtt(srttUs: number, rttvarUs: number): void;
  /** Sets the retransmission timeout. */
  setRto(rtoUs: number): void;
  /** Puts an option on every segment from now on, or with `undefined` takes it off. */
  setOption(name: string, value: PacketOptions[string] | undefined): void;
  /** Sets one of the rarer variables. */
  set(variable: SenderVariable, value: number): void;

  /** Lets the window machine grow cwnd for this ACK. */
  grow(): void;
  /** This ACK may add no more than this to cwnd. Of several limits the least holds. */
  limitGrowth(bytes: number): void;
  /** Has the window machine cut ssthresh, for a loss that needs no recovery or for ECN's mark. */
  reduceWindow(cause?: 'loss' | 'mark'): void;
  /** Announces a fast retransmit, so that the window machine cuts ssthresh. */
  beginFastRecovery(style: 'inflating' | 'selective'): void;
  /** Marks the fast recovery as over. */
  endFastRecovery(): void;
  /** Announces a timeout, forgets the scoreboard, and goes back to SND.UNA. */
  beginTimeoutRecovery(): void;
  /** Calls any recovery off, with the segments that it has named, and goes on with new data. */
  resume(): void;

  /** Names the queued segment that holds `seq`. Outside `nextSegment` it waits for neither cwnd nor the pace. */
  retransmit(seq: number): void;
  /** Likewise for new data, within the receive window. If that is closed and nothing is outstanding, it is probed. */
  sendNew(): void;

  /** Tells the other machines how much is thought to be in the network. */
  reportPipe(bytes: number): void;
  /** Takes what is in flight between two sequence numbers for lost, in `tcb.delivery`. */
  markLost(left: number, right: number): void;
  /** Takes the rate samples of the next round trip for limited by the sender. */
  markAppLimited(): void;
  /** Gives the timer this ACK's round trip, or with null keeps it from taking one. */
  measure(rttUs: number | null): void;
  /** Announces a round-trip sample. */
  reportSample(rttUs: number): void;
  /** Takes this ACK for no duplicate, and sets the count of those before it. */
  discountDuplicate(dupAcks: number): void;
  /** During `arriving`, throws the ACK away. */
  refuse(): void;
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
