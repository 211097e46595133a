// Delivery-rate samples, as in section 4.1 of the BBR draft and under its names.
import { appended } from '../../spec/data.js';
import { covers } from '../../spec/ranges.js';
import { seqAfter, seqDiff, seqReaches } from '../../spec/sequence.js';
import { SECOND_US } from '../../spec/units.js';
import { reportedRanges } from '../recovery/scoreboard.js';
import { addTo, type Runs, takeOut, takeOutBefore } from './runs.js';
import type { AckView, Tcb } from './sender-world.js';

/** The last copy of an outstanding segment, with the connection's counts as it left. */
export interface SentPacket {
  seq: number;
  endSeq: number;
  sentAtUs: number;
  isRetransmission: boolean;
  delivered: number;
  deliveredAtUs: number;
  firstSentAtUs: number;
  lost: number;
  isAppLimited: boolean;
  /** The data in flight, this segment included. */
  txInFlight: number;
}

/** What a connection has delivered and lost, in bytes. Plain data. */
export interface Delivery {
  delivered: number;
  deliveredAtUs: number;
  /** When the packet that was delivered last had been sent. */
  firstSentAtUs: number;
  lost: number;
  /** Sent, and since then neither reported nor marked lost. */
  inflight: number;
  /** Samples are limited by the application until more than this is delivered; 0 where they are not. */
  appLimited: number;
  /** The least round trip ever; 0 before the first. */
  minRttUs: number;
  /** The packets in flight, and those that are marked lost and not yet resent. */
  packets: Runs<SentPacket>;
  lostPackets: Runs<SentPacket>;
  /** The packet that a `lost` event speaks of. */
  lostPacket: SentPacket | null;
}

/** What one ACK says of the path. All but `newlyAcked` and `rttUs` is of the last-sent packet that it reports. */
export interface RateSample {
  /** Bytes a second; 0 where the interval is too short to trust. */
  deliveryRate: number;
  /** The bytes delivered and marked lost since that packet left, and those delivered before. */
  delivered: number;
  lost: number;
  priorDelivered: number;
  txInFlight: number;
  isAppLimited: boolean;
  /** The bytes of the whole segments that this ACK is the first to report. */
  newlyAcked: number;
  /** The least round trip among them; null where all had been resent. */
  rttUs: number | null;
}

export function newDelivery(): Delivery {
  return {
    delivered: 0,
    deliveredAtUs: 0,
    firstSentAtUs: 0,
    lost: 0,
    inflight: 0,
    appLimited: 0,
    minRttUs: 0,
    packets: [],
    lostPackets: [],
    lostPacket: null,
  };
}

export const sizeOfPacket = ({ seq, endSeq }: Readonly<SentPacket>): number => seqDiff(endSeq, seq);

const always = (): boolean => true;

/** bbr/4.1.2.4/mark */
export function markAppLimited(delivery: Delivery): void {
  delivery.appLimited = Math.max(delivery.delivered + delivery.inflight, 1);
}

/** bbr/4.1.2.4/check, at the start of each input. */
export function checkIfAppLimited(delivery: Delivery, { unsentBytes, cwnd }: Readonly<Tcb>): void {
  if (unsentBytes === 0 && delivery.inflight < cwnd && delivery.lostPackets.length === 0)
    markAppLimited(delivery);
}

/** bbr/4.1.2.2/sent. A retransmission takes the place of the copy before it. */
export function noteSent(
  delivery: Delivery,
  nowUs: number,
  seq: number,
  endSeq: number,
  isRetransmission: boolean,
): void {
  if (isRetransmission) {
    takeOut(delivery.lostPackets, seq, endSeq, always);
    takeOut(delivery.packets, seq, endSeq, (packet) => {
      delivery.inflight -= sizeOfPacket(packet);
      return true;
    });
  }
  if (delivery.inflight === 0) delivery.firstSentAtUs = delivery.deliveredAtUs = nowUs;
  delivery.inflight += seqDiff(endSeq, seq);
  const { delivered, deliveredAtUs, firstSentAtUs, lost, appLimited, inflight } = delivery;
  const packet = {
    seq,
    endSeq,
    sentAtUs: nowUs,
    isRetransmission,
    delivered,
    deliveredAtUs,
    firstSentAtUs,
    lost,
    isAppLimited: appLimited !== 0,
    txInFlight: inflight,
  };
  addTo(delivery.packets, packet, always);
}

/** Takes the packets from `left` to `right` out of the flight, in order, and shows each to `onLost`. */
export function noteLost(delivery: Delivery, left: number, right: number, onLost: () => void): void {
  const lost: SentPacket[] = [];
  takeOut(delivery.packets, left, right, (packet) => lost.push(packet) > 0);
  for (const packet of lost.sort((one, other) => seqDiff(one.seq, other.seq))) {
    addTo(delivery.lostPackets, packet, always);
    delivery.inflight -= sizeOfPacket(packet);
    delivery.lost += sizeOfPacket(packet);
    delivery.lostPacket = packet;
    onLost();
  }
  delivery.lostPacket = null;
}

/** What was marked lost is taken to be in flight after all. */
export function unmarkLost(delivery: Delivery, { sndMax }: Readonly<Tcb>): void {
  takeOutBefore(delivery.lostPackets, sndMax, (packet) => {
    addTo(delivery.packets, packet, always);
    delivery.inflight += sizeOfPacket(packet);
    return true;
  });
}

/** Takes out the packets that this ACK is the first to report, and adds them to `reported`. */
function takeReported(
  runs: Runs<SentPacket>,
  tcb: Readonly<Tcb>,
  ack: Readonly<AckView>,
  reported?: SentPacket[],
): SentPacket[] | undefined {
  let all = reported;
  const isReported = (packet: SentPacket): boolean => {
    const { seq, endSeq } = packet;
    // A block at SND.UNA is one that the receiver has reneged on.
    const isIn = seqAfter(seq, tcb.sndUna) ? covers(tcb.sacked, seq, endSeq) : seqReaches(tcb.sndUna, endSeq);
    if (isIn) all = appended(all, packet);
    return isIn;
  };
  takeOutBefore(runs, tcb.sndUna, isReported);
  for (const range of reportedRanges(tcb, ack)) takeOut(runs, range[0], range[1], isReported);
  return all;
}

const addSize = (bytes: number, packet: SentPacket): number => bytes + sizeOfPacket(packet);

const isNewer = (packet: SentPacket, than: SentPacket): boolean =>
  packet.sentAtUs > than.sentAtUs ||
  (packet.sentAtUs === than.sentAtUs && seqAfter(packet.endSeq, than.endSeq));

/** bbr/4.1.2.3/sample. Null for an ACK that completes no packet. */
export function sampleRate(
  delivery: Delivery,
  tcb: Readonly<Tcb>,
  ack: Readonly<AckView>,
): RateSample | null {
  let reported = takeReported(delivery.packets, tcb, ack);
  delivery.inflight -= reported?.reduce(addSize, 0) ?? 0;
  if (delivery.lostPackets.length > 0) reported = takeReported(delivery.lostPackets, tcb, ack, reported);
  if (reported === undefined) return null;

  const newlyAcked = reported.reduce(addSize, 0);
  let newest = reported[0] as SentPacket;
  const { nowUs } = tcb;
  let rttUs: number | null = null;
  for (const packet of reported) {
    if (isNewer(packet, newest)) newest = packet;
    if (!packet.isRetransmission) rttUs = Math.min(rttUs ?? nowUs, nowUs - packet.sentAtUs); // bbr/4.2/rtt
  }
  if (rttUs !== null) delivery.minRttUs = Math.min(delivery.minRttUs || rttUs, rttUs);
  delivery.delivered += newlyAcked;
  delivery.deliveredAtUs = nowUs;
  delivery.firstSentAtUs = newest.sentAtUs;
  if (delivery.delivered > delivery.appLimited) delivery.appLimited = 0;

  const delivered = delivery.delivered - newest.delivered;
  const intervalUs = Math.max(newest.sentAtUs - newest.firstSentAtUs, nowUs - newest.deliveredAtUs);
  const isReliable = delivery.minRttUs > 0 && intervalUs >= delivery.minRttUs;
  return {
    deliveryRate: isReliable ? (delivered * SECOND_US) / intervalUs : 0,
    delivered,
    lost: delivery.lost - newest.lost,
    priorDelivered: newest.delivered,
    txInFlight: newest.txInFlight,
    isAppLimited: newest.isAppLimited,
    newlyAcked,
    rttUs,
  };
}
