import type { Range } from '../../../../spec/ranges.js';
import { seqAfter, seqReaches } from '../../../../spec/sequence.js';
import { type Datagram, formatEndpoint } from '../../../../spec/wire/ip.js';
import { ABSENT, TCP_FLAGS, type TcpHeader } from '../../../../spec/wire/tcp.js';
import { NO_ID } from '../diagnosis/resend.js';

/** Where the handshake does not tell. */
export const ETHERNET_MSS = 1460;
/** A counter that other connections share can jump this far between two packets. */
const ID_STEP = 1024;

/** A packet's source address (0) or destination address (1), as 32-bit words. */
export function addressAt({ view, addressAt: start, addressBytes }: Datagram, which: 0 | 1): number[] {
  const at = start + which * addressBytes;
  return addressBytes === 4 ? [view.getInt32(at)] : [0, 4, 8, 12].map((offset) => view.getInt32(at + offset));
}

const stepOf = (id: number, before: number): number => ((id - before) << 16) >> 16;

/** The first block is the newest (RFC 2018, 4). */
export function reportedBy({ ack, sack }: TcpHeader): number {
  return (sack.length > 0 ? (sack[0] as Range)[1] : ack) | 0;
}

/** What one end of a connection has said. */
export class Peer {
  packets = 0;
  lastNoted = 0;
  /** The last word of its address, which for IPv4 is all of it. */
  private readonly word: number;
  private readonly addressBytes: number;
  private endpoint: string | undefined = undefined;
  vlans: number | undefined = undefined;
  /** Its SYN: `ABSENT` until seen. */
  isn = ABSENT;
  /** Its first SYN and its last, and its first ACK. */
  firstSynUs = 0;
  firstSynFrame = 0;
  synTimeUs = 0;
  synFrame = 0;
  firstAckUs = Number.POSITIVE_INFINITY;
  syns = 0;
  mss = ABSENT;
  windowScale = ABSENT;
  sackPermitted = false;
  /** The SYN was seen, with all of its options. */
  hasOffer = false;

  /** The end of its sequence numbers so far, and its highest ACK. */
  seqEnd = ABSENT;
  ack = ABSENT;
  ackedUs = 0;
  /** The highest that it has acknowledged or SACKed. */
  reported = 0;
  /** As on the wire, and scaled where the scale is known. */
  window = 0;
  windowBytes = 0;
  largestBytes = 0;
  finEnd: number | undefined = undefined;
  hopLimit = 0;
  /** The interface and direction on which its first packet was seen. */
  tap = 0;

  /** How long it took to answer the other end's SYN, as seen from the capture's place. */
  handshakeUs = Number.POSITIVE_INFINITY;
  /** The shortest time in which it echoed a timestamp. It may have had nothing to send sooner. */
  echoUs = Number.POSITIVE_INFINITY;
  /** Its newest timestamp. */
  tsval = ABSENT;
  private awaitedTsval = ABSENT;
  private awaitedSinceUs = 0;

  /** How many times the capture holds each of its packets; 0 until one has shown it. */
  copies = 0;
  private id = 0;
  private steadyIds = 0;
  private erraticIds = 0;
  /** The last identification that its newest packet took up on the wire, and how often the next one followed. */
  private newestId = 0;
  private consecutiveIds = 0;
  /** Whether the capture lacks a packet of this end's just before its latest, if it numbers them one by one. */
  followsLoss: boolean | undefined = undefined;
  hasVaryingIds = true;

  constructor(
    readonly address: readonly number[],
    readonly port: number,
  ) {
    this.word = address.at(-1) ?? 0;
    this.addressBytes = 4 * address.length;
  }

  get name(): string {
    this.endpoint ??= formatEndpoint(this.address, this.port);
    return this.endpoint;
  }

  /** The last packet's IP identification, if this end counts its packets with it. */
  get countingId(): number {
    return this.id !== 0 && this.steadyIds >= 3 * this.erraticIds ? this.id : NO_ID;
  }

  /** Whether a packet with this identification left after all that were seen, if identifications tell. */
  isNewId(id: number): boolean | undefined {
    return this.countingId === NO_ID || this.steadyIds === 0 ? undefined : stepOf(id, this.newestId) > 0;
  }

  /** Whether a packet with its address at `addressAt` could be from or to this end. */
  isAt({ view, addressBytes }: Datagram, addressAt: number, port: number): boolean {
    if (port !== this.port || addressBytes !== this.addressBytes) return false;
    if (view.getInt32(addressAt + addressBytes - 4) !== this.word) return false;
    for (let at = 0; at < addressBytes - 4; at += 4)
      if (view.getInt32(addressAt + at) !== this.address[at / 4]) return false;
    return true;
  }

  /** Takes note of a packet from this end to `other`. */
  hear(datagram: Datagram, header: TcpHeader, timeUs: number, frame: number, other: Peer): void {
    const { flags, seq } = header;
    const isSyn = (flags & TCP_FLAGS.syn) !== 0;
    if (isSyn) this.hearSyn(header, timeUs, frame);
    else this.hearId(datagram.id, header, other);
    if (header.length > this.largestBytes) this.largestBytes = header.length;
    const end = (seq + header.length + (isSyn ? 1 : 0) + (flags & TCP_FLAGS.fin)) >>> 0;
    if (this.seqEnd === ABSENT || seqAfter(end, this.seqEnd)) this.seqEnd = end;
    if (flags & TCP_FLAGS.fin) this.finEnd = end;
    if (flags & TCP_FLAGS.ack) {
      const reported = reportedBy(header);
      if (this.ack === ABSENT || seqAfter(reported, this.reported)) this.reported = reported;
      if (this.ack === ABSENT) this.firstAckUs = timeUs;
      if (this.ack === ABSENT && other.syns === 1 && this.syns <= 1 && seqAfter(header.ack, other.isn))
        this.handshakeUs = timeUs - other.synTimeUs;
      if (this.ack === ABSENT || seqAfter(header.ack, this.ack)) {
        this.ack = header.ack;
        this.ackedUs = timeUs;
      }
    }
    this.window = header.window;
    this.windowBytes = isSyn ? header.window : header.window << (this.scaleWith(other) ?? 0);
    if (header.hasTimestamps) this.hearTimestamps(header, timeUs, other);
    this.vlans = datagram.vlans;
    this.hopLimit = datagram.hopLimit;
    if (this.packets++ === 0) this.tap = datagram.tap;
  }

  /** Its window scale, if the SYNs tell. */
  scaleWith(other: Peer): number | undefined {
    if (other.hasOffer && other.windowScale === ABSENT) return 0;
    return this.hasOffer ? Math.max(this.windowScale, 0) : undefined;
  }

  private hearSyn(header: TcpHeader, timeUs: number, frame: number): void {
    if (this.syns++ === 0) {
      this.firstSynUs = timeUs;
      this.firstSynFrame = frame;
    }
    this.synFrame = frame;
    this.isn = header.seq;
    this.synTimeUs = timeUs;
    this.mss = header.mss;
    this.windowScale = header.windowScale;
    this.sackPermitted = header.sackPermitted;
    this.hasOffer = !header.optionsCut;
  }

  private hearId(id: number, { length, optionBytes }: TcpHeader, other: Peer): void {
    const step = this.id === 0 ? 0 : stepOf(id, this.newestId);
    if (Math.abs(step) > ID_STEP) this.erraticIds++;
    else if (step > 0) this.steadyIds++;
    if (step === 1) this.consecutiveIds++;
    const isOneByOne =
      this.consecutiveIds >= 2 && 2 * this.consecutiveIds >= this.steadyIds + this.erraticIds;
    this.followsLoss = isOneByOne && step > 0 ? step > 1 : undefined;
    if (step >= 0 || step < -ID_STEP || this.id === 0) {
      // An offloaded segment takes one for each packet that it is cut into.
      const mss =
        Math.max(other.mss === ABSENT ? ETHERNET_MSS : other.mss, 2 * optionBytes + 1) - optionBytes;
      this.newestId = length > mss ? id + Math.ceil(length / mss) - 1 : id;
    }
    this.hasVaryingIds = id !== this.id;
    this.id = id;
  }

  private hearTimestamps({ tsval, tsecr }: TcpHeader, timeUs: number, other: Peer): void {
    if (other.awaitedTsval !== ABSENT && this.ack !== ABSENT && seqReaches(tsecr, other.awaitedTsval)) {
      if (tsecr === other.awaitedTsval) this.echoUs = Math.min(this.echoUs, timeUs - other.awaitedSinceUs);
      other.awaitedTsval = ABSENT;
    }
    if (this.awaitedTsval === ABSENT && this.tsval !== ABSENT && seqAfter(tsval, this.tsval)) {
      this.awaitedTsval = tsval;
      this.awaitedSinceUs = timeUs;
    }
    if (this.tsval === ABSENT || seqAfter(tsval, this.tsval)) this.tsval = tsval;
  }
}
