import { seqAdd, seqAfter, seqDiff, seqReaches } from '../../../../spec/sequence.js';
import { MILLISECOND_US, SECOND_US } from '../../../../spec/units.js';
import type { IcmpError } from '../../../../spec/wire/icmp.js';
import type { Datagram } from '../../../../spec/wire/ip.js';
import { ABSENT, TCP_FLAGS, type TcpHeader } from '../../../../spec/wire/tcp.js';
import type { Flows } from '../flows.js';
import type { FailedConnection } from '../report.js';
import { addressAt, Peer, reportedBy } from './peer.js';
import type { RecentPackets } from './recent-packets.js';
import { TcpFlow } from './tcp-flow.js';

const { syn: SYN, ack: ACK, fin: FIN, rst: RST } = TCP_FLAGS;
/** How far apart two sightings of one packet can be: with an IP identification to tell them by, and without. */
const COPY_WITHIN_US = 100 * MILLISECOND_US;
const NAMELESS_COPY_WITHIN_US = MILLISECOND_US;
/** Queues and cores stamp packets out of order by less than this. More is a step of the clock. */
const JITTER_US = MILLISECOND_US;
const KEEP_ALIVE_IDLE_US = 200 * MILLISECOND_US;

/** One TCP connection in a capture, with a flow for each direction that carries data. */
export class Connection {
  /** The end that was heard first, and the other. */
  readonly first: Peer;
  private readonly second: Peer;
  private fromFirst: TcpFlow | undefined = undefined;
  private fromSecond: TcpFlow | undefined = undefined;
  private clockShiftUs = 0;
  private lastTimeUs: number | undefined = undefined;
  private lastFrame = 0;
  /** What came back to a SYN, other than its answer. */
  private rebuff: FailedConnection['answer'] = 'none';
  /** Its flows have been reported, and it only waits for late packets. */
  isFinished = false;
  isClosed = false;
  /** When it was last heard, on the capture's own clock. */
  heardUs = 0;
  /** The next connection with the same key. */
  next: Connection | undefined = undefined;

  constructor(
    readonly key: number,
    datagram: Datagram,
    header: TcpHeader,
    private readonly flows: Flows,
  ) {
    this.first = new Peer(addressAt(datagram, 0), header.sourcePort);
    this.second = new Peer(addressAt(datagram, 1), header.destinationPort);
  }

  /** The end that sent a packet, if it belongs here. */
  sourceOf(datagram: Datagram, header: TcpHeader, needsSameTags: boolean): Peer | undefined {
    const { first, second } = this;
    const { addressAt: from, addressBytes } = datagram;
    const source = first.isAt(datagram, from, header.sourcePort) ? first : second;
    const target = source === first ? second : first;
    if (source === second && !second.isAt(datagram, from, header.sourcePort)) return undefined;
    if (!target.isAt(datagram, from + addressBytes, header.destinationPort)) return undefined;
    if (source.vlans !== undefined) return source.vlans === datagram.vlans ? source : undefined;
    // The way back may be tagged differently. It then has to acknowledge what went out.
    const answers = (header.flags & ACK) !== 0 && Math.abs(seqDiff(header.ack, target.seqEnd)) < 2 ** 20;
    return target.vlans === datagram.vlans || (answers && !needsSameTags) ? source : undefined;
  }

  /** Whether the capture already held this very packet. */
  isCopy(from: Peer, datagram: Datagram, header: TcpHeader, timeUs: number, recent: RecentPackets): boolean {
    const isBareAck = header.length === 0 && (header.flags & (SYN | FIN)) === 0;
    recent.note(from, datagram, header, timeUs);
    const isNamed = from.hasVaryingIds && datagram.id !== 0;
    const isNewData = header.length > 0 && seqReaches(header.seq, from.seqEnd) && from.packets > 0;
    const isNewAck =
      isBareAck &&
      from.ack !== ABSENT &&
      (seqAfter(header.ack, from.ack) || seqAfter(reportedBy(header), from.reported));
    const isNew = isNewData || isNewAck || from.isNewId(datagram.id) === true;
    const seen = isNew ? 0 : recent.countLikes(isNamed ? COPY_WITHIN_US : NAMELESS_COPY_WITHIN_US);
    if (seen === 0) {
      if (!isBareAck && from.copies === 0) from.copies = 1;
      if (isNew || header.length === 0) return false;
      const isElsewhere = datagram.tap !== from.tap;
      return (
        this.flowFrom(from)?.isRecut(header, datagram.id, isElsewhere, timeUs + this.clockShiftUs) ?? false
      );
    }
    if (isNamed || recent.firstHopLimit !== datagram.hopLimit) return true;
    // Duplicate ACKs can be alike in every bit, so they are thinned only as this end's other packets were.
    if (isBareAck) return seen % (from.copies || this.otherThan(from).copies || 1) !== 0;
    const roundTrips = this.flowFrom(from)?.analysis.diagnosis.flow.roundTrips;
    if (header.length > 0 && roundTrips && recent.sinceUs > roundTrips.minUs && from.copies === 1)
      return false;
    from.copies = Math.max(from.copies, seen + 1);
    return true;
  }

  /** Whether a packet starts another connection on the same ports. */
  isSupersededBy(from: Peer, header: TcpHeader): boolean {
    if (from.seqEnd === ABSENT || header.flags & RST) return false;
    const distance = seqDiff(header.seq, from.seqEnd);
    if ((header.flags & SYN) === 0) {
      if (Math.abs(distance) <= (this.isClosed ? 2 ** 24 : 2 ** 30)) return false;
      // After a long gap in the capture one direction has moved on. In another connection both are elsewhere.
      const { seqEnd } = this.otherThan(from);
      return this.isClosed || seqEnd === ABSENT || Math.abs(seqDiff(header.ack, seqEnd)) > 2 ** 24;
    }
    if (from.isn === ABSENT) return this.isClosed || distance >= 0 || distance < -(2 ** 16);
    return from.isn !== header.seq || (this.isClosed && (header.flags & ACK) === 0);
  }

  take(from: Peer, datagram: Datagram, header: TcpHeader, capturedUs: number, frame: number): void {
    const { flags, length } = header;
    this.lastFrame = frame;
    const timeUs = this.steadyTime(capturedUs);
    if (flags & RST) {
      if (from === this.second) this.rebuff = 'reset';
      this.close();
      return;
    }
    const to = this.otherThan(from);
    const isKeepAlive = length <= 1 && this.isKeepAlive(from, to, header, timeUs);
    from.hear(datagram, header, timeUs, frame, to);
    const isFirst = from === this.first;
    let outgoing = isFirst ? this.fromFirst : this.fromSecond;
    // A receiver that has closed takes no copy, however late it comes.
    if (length > 0 && this.isClosed && from.finEnd === to.ack && outgoing?.isRemote) return;
    if (length > 0 && !isKeepAlive) {
      outgoing ??= new TcpFlow(from, to, header, { timeUs, frame }, vlanIds(from.vlans), this.flows);
      if (isFirst) this.fromFirst = outgoing;
      else this.fromSecond = outgoing;
      outgoing.onData(header, timeUs, frame);
    } else outgoing?.onEmpty(header, timeUs, isKeepAlive);
    if (isKeepAlive) return;
    if (flags & ACK) (isFirst ? this.fromSecond : this.fromFirst)?.onAck(header, timeUs, frame);
    if (from.ack !== to.finEnd || to.ack !== from.finEnd) return;
    this.close();
    // Only a retransmission can still get news from a late packet.
    if (!this.fromFirst?.hasResends && !this.fromSecond?.hasResends) this.finish(timeUs);
  }

  /** An ICMP error quotes a packet of `from`. */
  takeIcmp(from: Peer, error: IcmpError, capturedUs: number, frame: number): void {
    const timeUs = this.steadyTime(capturedUs);
    this.lastFrame = frame;
    if (error.kind === 'unreachable') this.rebuff = 'unreachable';
    this.flowFrom(from)?.onIcmp(error, timeUs, frame);
  }

  /** Reports its flows. The capture has come to `nowUs`. */
  finish(nowUs: number): void {
    const { first, second, rebuff, lastTimeUs = 0 } = this;
    if (this.isFinished) return;
    this.isFinished = true;
    const hasData = this.fromFirst !== undefined;
    for (const flow of [this.fromFirst, this.fromSecond]) {
      flow?.finish(lastTimeUs);
      if (flow) this.flows.close(flow.analysis, flow.vantage, () => flow.sighting);
    }
    this.fromFirst = this.fromSecond = undefined;
    const isUnanswered = first.syns === first.packets && first.ack === ABSENT && second.packets === 0;
    // The capture may have ended before the answer to one SYN was due.
    const hasFailed = first.syns > 1 || rebuff !== 'none' || nowUs - this.heardUs > SECOND_US;
    if (first.syns === 0 || hasData || !isUnanswered || !hasFailed) return;
    this.flows.failed.push({
      sender: first.name,
      receiver: second.name,
      firstFrame: first.firstSynFrame,
      lastFrame: this.lastFrame,
      durationUs: lastTimeUs - first.firstSynUs,
      syns: first.syns,
      answer: rebuff,
    });
  }

  private flowFrom(peer: Peer): TcpFlow | undefined {
    return peer === this.first ? this.fromFirst : this.fromSecond;
  }

  private close(): void {
    this.isClosed = true;
    this.fromFirst?.analysis.onClose();
    this.fromSecond?.analysis.onClose();
  }

  private otherThan(peer: Peer): Peer {
    return peer === this.first ? this.second : this.first;
  }

  /** A keep-alive repeats the last acknowledged sequence number, with one byte or none. So does Linux's window probe. */
  private isKeepAlive(from: Peer, to: Peer, header: TcpHeader, timeUs: number): boolean {
    if (header.flags & (SYN | FIN) || seqAdd(header.seq, 1) !== to.ack) return false;
    if (header.length === 0) return true;
    const isAllAcked = from.seqEnd === ABSENT || seqReaches(to.ack, from.seqEnd);
    return isAllAcked && (from.packets === 0 || timeUs - to.ackedUs >= KEEP_ALIVE_IDLE_US);
  }

  /** Time in a trace never goes back. */
  private steadyTime(capturedUs: number): number {
    this.lastTimeUs ??= capturedUs;
    const backUs = this.lastTimeUs - capturedUs - this.clockShiftUs;
    if (backUs <= 0) this.lastTimeUs -= backUs;
    else if (backUs > JITTER_US) {
      this.clockShiftUs += backUs;
      this.fromFirst?.analysis.onClockStep();
      this.fromSecond?.analysis.onClockStep();
      this.first.synTimeUs = Number.NEGATIVE_INFINITY;
      this.second.synTimeUs = Number.NEGATIVE_INFINITY;
    }
    return this.lastTimeUs;
  }
}

function vlanIds(vlans = 0): number[] | undefined {
  const ids: number[] = [];
  for (let rest = vlans; rest > 0; rest = Math.floor(rest / 4096)) ids.unshift(rest % 4096);
  return ids.length > 0 ? ids : undefined;
}
