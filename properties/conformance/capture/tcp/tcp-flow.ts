import type { PacketOptions } from '../../../../spec/packet.js';
import { seqAdd, seqAfter, seqDiff } from '../../../../spec/sequence.js';
import type { OpenEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { ABSENT, TCP_FLAGS, type TcpHeader } from '../../../../spec/wire/tcp.js';
import { revealGap } from '../diagnosis/take-send.js';
import type { FlowAnalysis } from '../flow-analysis.js';
import type { Flows } from '../flows.js';
import { MISSED } from '../inferred-steps.js';
import type { Vantage } from '../report.js';
import type { Peer } from './peer.js';
import type { Sighting } from './sighting.js';
import { answerUs, vantageOf } from './vantage.js';

const DEFAULT_MSS = 536;
const LEAST_MSS = 48;
const ETHERNET_MSS = 1460;
const TIMESTAMP_BYTES = 12;
const UNKNOWN_WINDOW_BYTES = 2 ** 30;
/** With no round trip to go by, a gap that fills within this is taken for reordering. */
const LEAST_FULL_RTT_US = 3 * MILLISECOND_US;

function segmentBytes(sender: Peer, receiver: Peer, hasTimestamps: boolean): number {
  const offered = receiver.mss !== ABSENT ? receiver.mss : receiver.hasOffer ? DEFAULT_MSS : ETHERNET_MSS;
  const mss = sender.mss === ABSENT ? offered : Math.min(offered, sender.mss);
  return Math.max(mss - (hasTimestamps ? TIMESTAMP_BYTES : 0), LEAST_MSS);
}

function flagsOf({ flags }: TcpHeader): PacketOptions | undefined {
  const { syn, fin, ece } = TCP_FLAGS;
  if ((flags & (syn | fin | ece)) === 0) return undefined;
  return { syn: (flags & syn) !== 0, fin: (flags & fin) !== 0, ece: (flags & (ece | syn)) === ece };
}

/** Turns the packets of one direction of a connection into the events of a trace. */
export class TcpFlow {
  readonly analysis: FlowAnalysis;
  private readonly firstTsval: number | undefined;
  private readonly isFirstCut: boolean;
  private sends = 0;

  /** `header` is the first packet with data. */
  constructor(
    private readonly sender: Peer,
    private readonly receiver: Peer,
    header: TcpHeader,
    place: Pick<OpenEvent, 'timeUs' | 'frame'>,
    vlans: readonly number[] | undefined,
    flows: Flows,
  ) {
    this.firstTsval = header.hasTimestamps ? header.tsval : undefined;
    this.isFirstCut = header.optionsCut;
    const isAckNear = receiver.ack !== ABSENT && Math.abs(seqDiff(header.seq, receiver.ack)) < 2 ** 24;
    const joinedAt = isAckNear ? receiver.ack : header.seq;
    const open: OpenEvent = {
      type: 'open',
      ...place,
      seq: sender.isn === ABSENT ? joinedAt : seqAdd(sender.isn, 1),
      mss: segmentBytes(sender, receiver, header.hasTimestamps),
      window: receiver.packets > 0 ? receiver.windowBytes : UNKNOWN_WINDOW_BYTES,
      sack: receiver.sackPermitted && (sender.sackPermitted || !sender.hasOffer),
      timestamps: header.hasTimestamps,
      knows: [],
    };
    this.analysis = flows.open(open, { sender: sender.name, receiver: receiver.name, vlans }, 'capture');
    const { flow } = this.analysis.diagnosis;
    flow.hasAcks = isAckNear;
    if (Number.isFinite(receiver.handshakeUs)) flow.roundTrip.sampleHandshake(receiver.handshakeUs);
    if (header.flags & TCP_FLAGS.syn) this.analysis.cannotJudge('data came with the SYN (Fast Open)');
    else if (!sender.hasOffer || !receiver.hasOffer)
      this.analysis.cannotJudge('the handshake was not captured in full');
  }

  get vantage(): Vantage {
    return vantageOf(this.sender, this.receiver, this.analysis.diagnosis.flow.roundTrip.minUs);
  }

  get sighting(): Sighting {
    const { open, sentMax, resends, roundTrip } = this.analysis.diagnosis.flow;
    return {
      names: this.analysis.names,
      seq: open.seq,
      bytes: sentMax,
      receiverIsn: this.receiver.isn,
      tsvals: this.firstTsval === undefined ? undefined : [this.firstTsval, this.sender.tsval],
      hasCutOptions: this.isFirstCut,
      hasResends: resends.length > 0,
      vantage: this.vantage,
      toReceiverUs: Math.min(answerUs(this.receiver), roundTrip.minUs),
      hopLimit: this.sender.hopLimit,
    };
  }

  onData(header: TcpHeader, timeUs: number, frame: number): void {
    const { analysis, sender, receiver } = this;
    const { flow } = analysis.diagnosis;
    const seq = header.flags & TCP_FLAGS.syn ? seqAdd(header.seq, 1) : header.seq;
    const tsval = header.hasTimestamps ? header.tsval : undefined;
    // It echoes a packet that the capture lacks, and which may have opened the window.
    const echoesUnseen =
      receiver.tsval !== ABSENT && header.tsecr !== 0 && seqAfter(header.tsecr, receiver.tsval);
    if (echoesUnseen) analysis.cannotJudge(MISSED);
    let fullRttUs = 0;
    if (flow.positionOf(seq) < flow.sentMax && this.vantage !== 'sender') {
      const toSenderUs = Number.isFinite(answerUs(sender)) ? answerUs(sender) : LEAST_FULL_RTT_US;
      fullRttUs = Math.max(toSenderUs + Math.min(flow.roundTrip.knownUs, answerUs(receiver)), 1);
    }
    analysis.onSend(
      { type: 'send', timeUs, frame, id: ++this.sends, seq, length: header.length, tsval },
      sender.countingId,
      fullRttUs,
    );
  }

  /** A packet from the sender with no data of its own. */
  onEmpty({ seq, flags, hasTimestamps, tsval }: TcpHeader, timeUs: number, isKeepAlive: boolean): void {
    const { flow } = this.analysis.diagnosis;
    if (isKeepAlive || flags & (TCP_FLAGS.syn | TCP_FLAGS.fin)) flow.excusedAcks++;
    // Its sequence number shows how much has been sent. One more is a FIN, which may not have been captured.
    const position = flow.positionOf(seq);
    if (position > flow.sentMax + 1)
      revealGap(flow, position, {
        timeUs,
        tsval: hasTimestamps ? tsval : undefined,
        ipId: this.sender.countingId,
      });
  }

  onAck(header: TcpHeader, timeUs: number, frame: number): void {
    const { analysis, sender } = this;
    const { hasTimestamps } = header;
    if (header.optionsCut) {
      analysis.diagnosis.flow.hasCutOptions = true;
      analysis.cannotJudge('the snap length cut TCP options');
    }
    // A trace knows no FIN, so its ACK is that of the last byte, and is marked as no duplicate.
    const isOfFin = header.ack === sender.finEnd;
    analysis.onAck({
      type: 'ack',
      timeUs,
      frame,
      ack: isOfFin ? seqAdd(header.ack, -1) : header.ack,
      window: this.receiver.windowBytes,
      sack: header.sack,
      length: header.length,
      tsval: hasTimestamps ? header.tsval : undefined,
      tsecr: hasTimestamps ? header.tsecr : undefined,
      options: isOfFin ? { ...flagsOf(header), fin: true } : flagsOf(header),
    });
  }
}
