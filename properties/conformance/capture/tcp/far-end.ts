import type { Range } from '../../../../spec/ranges.js';
import { seqAdd, seqDiff, seqMax, seqReaches } from '../../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { type Datagram, formatEndpoint } from '../../../../spec/wire/ip.js';
import { decodeTcp, TCP_FLAGS, TcpHeader } from '../../../../spec/wire/tcp.js';
import { Arrivals } from '../diagnosis/arrivals.js';
import { NO_ID } from '../diagnosis/resend.js';
import type { FlowAnalysis } from '../flow-analysis.js';
import { addressAt } from './peer.js';
import { type ConnectionEnd, RecentPackets } from './recent-packets.js';

/** A flow of the first capture, and how far it has come in the second. */
interface Match extends ConnectionEnd {
  readonly analysis: FlowAnalysis;
  position: number;
  /** The receiver's highest ACK, when it sent its latest, and that one's blocks. */
  ack: number | undefined;
  ackedUs: number;
  blocks: readonly Range[];
  echo: number | undefined;
  /** The end of the receiver's FIN. Once that is acknowledged, it takes nothing more. */
  finEnd: number | undefined;
  isClosed: boolean;
}

/** Reads the capture from the receiver's end, and tells the first capture's flows what arrived. */
export class FarEnd {
  private readonly header = new TcpHeader();
  private readonly recent = new RecentPackets();
  private readonly byRoute = new Map<string, Match[]>();
  private readonly byFirstSeq = new Map<number, Match>();

  constructor(analyses: readonly FlowAnalysis[]) {
    for (const analysis of analyses) {
      const match = {
        analysis,
        position: 0,
        lastNoted: 0,
        ack: undefined,
        ackedUs: 0,
        blocks: [],
        echo: undefined,
        finEnd: undefined,
        isClosed: false,
      };
      this.route(`${analysis.names.sender} ${analysis.names.receiver}`, match);
      this.byFirstSeq.set(analysis.diagnosis.flow.firstSeq >>> 0, match);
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
    if (answered) {
      answered.ack = seqMax(answered.ack ?? header.ack, header.ack);
      answered.ackedUs = timeUs;
      answered.blocks = header.sack.map(([left, right]): Range => [left, right]);
      if (header.hasTimestamps) answered.echo = header.tsecr;
      if (header.flags & TCP_FLAGS.fin) answered.finEnd = seqAdd(header.seq, header.length + 1);
    }
    const match = this.find(`${from} ${to}`, seq);
    if (
      match &&
      header.ack === match.finEnd &&
      positionIn(match, match.ack ?? 0) > match.analysis.diagnosis.flow.ledger.max
    )
      match.isClosed = true;
    if (!match || header.length === 0 || match.isClosed) return undefined;
    this.recent.note(match, datagram, header, timeUs);
    if (this.recent.countLikes(MILLISECOND_US) === 0) this.arrive(match, seq, datagram.id, timeUs);
    return undefined;
  }

  private arrive(match: Match, seq: number, id: number, timeUs: number): void {
    const { length, hasTimestamps, tsval } = this.header;
    const { diagnosis } = match.analysis;
    const left = positionIn(match, seq);
    const right = left + length;
    match.position = Math.max(match.position, right);
    diagnosis.arrivals ??= new Arrivals(diagnosis.flow);
    // The bytes at the cumulative ACK are missing, and so are those at either end of a block.
    const isMissing =
      match.ack === seq || match.blocks.some(([from, to]) => to === seq || from === seqAdd(seq, length));
    diagnosis.arrivals.onPacket(
      { left, right, timeUs, tsval: hasTimestamps ? tsval : undefined, ipId: id || NO_ID },
      match.ack !== undefined && seqReaches(match.ack, seqAdd(seq, length)),
      isMissing ? match.ackedUs : undefined,
      // Linux lets one tick pass.
      hasTimestamps && seqDiff(match.echo ?? tsval, tsval) > 1,
    );
  }

  private route(route: string, match: Match): void {
    const matches = this.byRoute.get(route) ?? [];
    if (!matches.includes(match)) this.byRoute.set(route, [...matches, match]);
  }

  private find(route: string, seq: number): Match | undefined {
    return this.byRoute.get(route)?.find((match) => {
      const position = positionIn(match, seq);
      return position >= 0 && position <= match.analysis.diagnosis.flow.ledger.max + 1;
    });
  }
}

function positionIn({ analysis, position }: Match, seq: number): number {
  return position + seqDiff(seq, analysis.diagnosis.flow.firstSeq + position);
}
