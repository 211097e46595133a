import { InputError } from '../errors.js';
import { seqAdd, seqAfter, seqMin } from '../sequence.js';
import type { AckEvent, OpenEvent, ReplyEvent, SendEvent, TraceEvent } from '../trace.js';
import { MILLISECOND_US, SECOND_US } from '../units.js';
import { type Endpoint, encodePcap, encodeTcpPacket, type TcpPacket } from './encode.js';
import { sctpPackets } from './sctp-to-pcap.js';
import { TCP_FLAGS } from './tcp.js';

/** How a trace is written as a capture. */
export interface PcapOptions {
  /** Where the capture is taken; the sender by default. The receiver's needs `fate` and `reply` events. */
  readonly side?: 'sender' | 'receiver';
  /** The round trip of the handshake. By default the shortest that the trace shows. */
  readonly rttUs?: number;
  /** Keeps only so many bytes of each packet. */
  readonly snapBytes?: number;
}

/** A packet of the capture, with the event that it stands for, unless it belongs to the handshake. */
export interface TracePacket extends TcpPacket {
  readonly timeUs: number;
  readonly event?: TraceEvent;
}

// Addresses set aside for documentation (RFC 5737).
const FORWARD = {
  from: { address: [192, 0, 2, 1], port: 5001 } satisfies Endpoint,
  to: { address: [198, 51, 100, 1], port: 49152 } satisfies Endpoint,
};
const BACKWARD = { from: FORWARD.to, to: FORWARD.from };
const EPOCH_US = 1_700_000_000 * SECOND_US;
const MAX_WINDOW = 0xffff;

/** Writes a trace as a classic pcap file that Wireshark reads, with a handshake and right checksums. */
export function traceToPcap(events: readonly TraceEvent[], options: PcapOptions = {}): Uint8Array {
  const [open] = events;
  const packets =
    open?.type === 'open' && open.association !== undefined
      ? sctpPackets(open, events, options.rttUs ?? MILLISECOND_US)
      : traceToPackets(events, options).map((packet) => ({ ...packet, bytes: encodeTcpPacket(packet) }));
  return encodePcap(
    packets.map(({ timeUs, bytes }) => ({ timeUs: EPOCH_US + timeUs, bytes })),
    options.snapBytes,
  );
}

/** The packets of `traceToPcap`, in order: frame 1 is the first. */
export function traceToPackets(events: readonly TraceEvent[], options: PcapOptions = {}): TracePacket[] {
  const [open] = events;
  if (open?.type !== 'open') throw new InputError('a trace must start with an "open" event');
  const atSender = options.side !== 'receiver';
  const dialogue = new Dialogue(open, events);
  const packets = dialogue.handshake(options.rttUs ?? shortestRttUs(events), atSender);
  const sent = new Map<number, TracePacket>();
  for (const event of events) {
    if (event.type === 'send') sent.set(event.id, dialogue.data(event));
    if (event.type === 'ack') dialogue.senderHears(event);
    if (event.type === (atSender ? 'ack' : 'reply')) packets.push(dialogue.ack(event as AckEvent));
    const isSeen = atSender ? event.type === 'send' : event.type === 'fate' && event.fate === 'delivered';
    const packet = isSeen && 'id' in event ? sent.get(event.id) : undefined;
    if (packet) packets.push({ ...packet, timeUs: event.timeUs });
  }
  return packets;
}

function shortestRttUs(events: readonly TraceEvent[]): number {
  const sentUs = new Map<number, number>();
  const firstSentUs = new Map<number, number>();
  let shortestUs = Number.POSITIVE_INFINITY;
  for (const event of events) {
    let rttUs = Number.NaN;
    if (event.type === 'send') {
      sentUs.set(event.id, event.timeUs);
      const right = seqAdd(event.seq, event.length);
      if (!firstSentUs.has(right)) firstSentUs.set(right, event.timeUs);
    } else if (event.type === 'ack') rttUs = event.timeUs - (firstSentUs.get(event.ack) ?? Number.NaN);
    else if (event.type === 'fate' && event.fate === 'delivered')
      rttUs = 2 * (event.timeUs - (sentUs.get(event.id) ?? Number.NaN));
    if (rttUs < shortestUs) shortestUs = rttUs;
  }
  return Number.isFinite(shortestUs) ? shortestUs : 100 * MILLISECOND_US;
}

/** Fills in what a trace leaves out: the receiver's own sequence numbers and clock, and the window scale. */
class Dialogue {
  private scale = 0;
  private firstTsval: number | undefined;
  private firstPeerTsval: number | undefined;
  private peerSeq = 1;
  private heardSeq = 1;
  private heardTsval: number;

  constructor(
    private readonly open: OpenEvent,
    events: readonly TraceEvent[],
  ) {
    for (const event of events) {
      while ('window' in event && event.window > MAX_WINDOW * 2 ** this.scale && this.scale < 14)
        this.scale++;
      if (event.type === 'send') this.firstTsval ??= event.tsval;
      if (event.type !== 'ack' && event.type !== 'reply') continue;
      if (this.firstPeerTsval === undefined && event.tsecr !== undefined)
        this.firstTsval = seqMin(this.firstTsval ?? event.tsecr, event.tsecr);
      // Its clock at the opening, so that the handshake does not give away when an ACK left that was lost.
      const sinceOpenMs = Math.floor((event.timeUs - open.timeUs) / MILLISECOND_US);
      this.firstPeerTsval ??= seqAdd(this.peerTsval(event), -sinceOpenMs);
    }
    this.heardTsval = this.firstPeerTsval ?? 1;
  }

  /** The receiver connects, as for a download: its last ACK can then carry a first window over 64 KiB. */
  handshake(rttUs: number, atSender: boolean): TracePacket[] {
    const { open, heardTsval, firstTsval = 1 } = this;
    const { syn, ack } = TCP_FLAGS;
    const sideUs = open.timeUs - (atSender ? 0 : Math.round(rttUs / 2));
    const offer = {
      id: 1,
      length: 0,
      mss: Math.min(open.mss + (open.timestamps ? 12 : 0), 0xffff),
      windowScale: this.scale,
      sackPermitted: open.sack,
      window: Math.min(open.window, MAX_WINDOW),
    };
    return [
      {
        ...BACKWARD,
        ...offer,
        timeUs: sideUs - rttUs,
        seq: 0,
        ack: 0,
        flags: syn,
        timestamps: this.stamps(heardTsval, 0),
      },
      {
        ...FORWARD,
        ...offer,
        timeUs: atSender ? sideUs - rttUs : sideUs,
        seq: seqAdd(open.seq, -1),
        ack: 1,
        flags: syn | ack,
        window: MAX_WINDOW,
        timestamps: this.stamps(firstTsval, heardTsval),
      },
      {
        ...BACKWARD,
        timeUs: sideUs,
        id: 0,
        seq: 1,
        ack: open.seq,
        flags: ack,
        length: 0,
        window: this.scaled(open.window),
        timestamps: this.stamps(heardTsval, firstTsval),
      },
    ];
  }

  data(event: SendEvent): TracePacket {
    return {
      ...FORWARD,
      event,
      timeUs: event.timeUs,
      id: event.id + 1,
      seq: event.seq,
      ack: this.heardSeq,
      flags: TCP_FLAGS.ack | (event.options?.cwr ? TCP_FLAGS.cwr : 0),
      window: MAX_WINDOW,
      length: event.length,
      timestamps: this.stamps(event.tsval ?? 0, this.heardTsval),
    };
  }

  ack(event: AckEvent | ReplyEvent): TracePacket {
    const seq = this.peerSeq;
    this.peerSeq = seqAdd(seq, event.length);
    return {
      ...BACKWARD,
      event,
      timeUs: event.timeUs,
      // A trace does not tell how many ACKs were lost before this one, which a counter would.
      id: 0,
      seq,
      ack: event.ack,
      flags: TCP_FLAGS.ack | (event.options?.ece ? TCP_FLAGS.ece : 0),
      window: this.scaled(event.window),
      length: event.length,
      sack: event.sack,
      timestamps: this.stamps(this.peerTsval(event), event.tsecr ?? 0),
    };
  }

  senderHears(event: AckEvent): void {
    this.heardSeq = seqAdd(this.heardSeq, event.length);
    if (seqAfter(this.peerTsval(event), this.heardTsval)) this.heardTsval = this.peerTsval(event);
  }

  private peerTsval(event: AckEvent | ReplyEvent): number {
    return event.tsval ?? seqAdd(2, Math.floor(event.timeUs / MILLISECOND_US));
  }

  private stamps(tsval: number, tsecr: number): [number, number] | undefined {
    return this.open.timestamps ? [tsval, tsecr] : undefined;
  }

  /** Rounds up, so that a sender that kept to the window still does. */
  private scaled(windowBytes: number): number {
    return Math.min(Math.ceil(windowBytes / 2 ** this.scale), MAX_WINDOW);
  }
}
