import { seqAdd, seqDiff, seqMax, seqReaches } from '../../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { type Datagram, formatEndpoint } from '../../../../spec/wire/ip.js';
import { decodeTcp, TCP_FLAGS, TcpHeader } from '../../../../spec/wire/tcp.js';
import { Arrivals } from '../diagnosis/arrivals.js';
import { NO_ID } from '../diagnosis/resend.js';
import type { FlowAnalysis } from '../flow-analysis.js';
import { addressAt } from './peer.js';
import { RecentPackets } from './recent-packets.js';

/** A flow of the first capture, and how far it has come in the second. */
interface Match {
  readonly analysis: FlowAnalysis;
  position: number;
  ack: number | undefined;
}

/** Reads the capture from the receiver's end, and tells the first capture's flows what arrived. */
export class FarEnd {
  private readonly header = new TcpHeader();
  private readonly recent = new RecentPackets();
  private readonly byRoute = new Map<string, Match[]>();
  private readonly byFirstSeq = new Map<number, Match>();

  constructor(analyses: readonly FlowAnalysis[]) {
    for (const analysis of analyses) {
      const match = { analysis, position: 0, ack: undefined };
      this.route(`${analysis.names.sender} ${analysis.names.receiver}`, match);
      this.byFirstSeq.set(analysis.diagnosis.flow.open.seq, match);
    }
  }

  take(datagram: Datagram, timeUs: number): string | undefined {
    const { header } = this;
    const failure = decodeTcp(datagram, header);
    if (failure !== undefined) return failure;
    const from = formatEndpoint(addressAt(datagram, 0), header.sourcePort);
    const to = formatEndpoint(addressAt(datagram, 1), header.destinationPort);
    const seq = header.flags & TCP_FLAGS.syn ? seqAdd(header.seq, 1) : header.seq;
    // An address translator changes the names, but not the first sequence number.
    const translated = header.flags & TCP_FLAGS.syn ? this.byFirstSeq.get(seq) : undefined;
    if (translated) this.route(`${from} ${to}`, translated);
    const answered = header.flags & TCP_FLAGS.ack ? this.find(`${to} ${from}`, header.ack) : undefined;
    if (answered) answered.ack = seqMax(answered.ack ?? header.ack, header.ack);
    const match = header.length > 0 ? this.find(`${from} ${to}`, seq) : undefined;
    if (match && this.recent.note(0, datagram, header, timeUs, MILLISECOND_US) === 0)
      this.arrive(match, seq, datagram.id);
    return undefined;
  }

  private arrive(match: Match, seq: number, id: number): void {
    const { length, hasTimestamps, tsval } = this.header;
    const { diagnosis } = match.analysis;
    const left = positionIn(match, seq);
    const right = left + length;
    match.position = Math.max(match.position, right);
    diagnosis.arrivals ??= new Arrivals(diagnosis.flow);
    diagnosis.arrivals.onPacket(
      { left, right, tsval: hasTimestamps ? tsval : undefined, ipId: id || NO_ID },
      match.ack !== undefined && seqReaches(match.ack, seqAdd(seq, length)),
    );
  }

  private route(route: string, match: Match): void {
    const matches = this.byRoute.get(route) ?? [];
    if (!matches.includes(match)) this.byRoute.set(route, [...matches, match]);
  }

  private find(route: string, seq: number): Match | undefined {
    return this.byRoute.get(route)?.find((match) => {
      const position = positionIn(match, seq);
      return position >= 0 && position <= match.analysis.diagnosis.flow.sentMax;
    });
  }
}

function positionIn({ analysis, position }: Match, seq: number): number {
  return position + seqDiff(seq, analysis.diagnosis.flow.open.seq + position);
}
