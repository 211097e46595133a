import type { Ack } from '../../../spec/packet.js';
import { seqAdd, seqAfter, seqBefore, seqDiff, seqMax } from '../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { encodeTcpPacket, type TcpPacket } from '../../../spec/wire/encode.js';
import { Datagram, decodeIp } from '../../../spec/wire/ip.js';
import { ABSENT, decodeTcp, TCP_FLAGS, TCP_PROTOCOL, TcpHeader } from '../../../spec/wire/tcp.js';
import { misspeltIn } from './answer.js';
import type { Input, Line, Open, Reply } from './protocol.js';
import type { StackAnswer } from './stack.js';
import { StackLine } from './stack-line.js';

/** From the range that RFC 5737 keeps for documentation. */
export const ADDRESSES = { stack: [192, 0, 2, 1], peer: [192, 0, 2, 2] } as const;
export const PORTS = { stack: 5001, firstPeer: 10_000, peers: 50_000 };
const ECN_FLAGS = TCP_FLAGS.ece | TCP_FLAGS.cwr;
const PEER_ISN = 1_000_000;
const TIMESTAMP_OPTION_BYTES = 12;
/** The largest window field, and the largest shift (RFC 7323, 2.3). */
const [MOST_WINDOW, MOST_SCALE] = [65_535, 14];

type Fields = Partial<TcpPacket> & Pick<TcpPacket, 'ack' | 'window' | 'flags'>;

class Header extends TcpHeader {
  ect = false;
}

function ackOf({ ack, window, sack, length, hasTimestamps, tsval, tsecr }: TcpHeader): Ack {
  return hasTimestamps ? { ack, window, sack, length, tsval, tsecr } : { ack, window, sack, length };
}

let connections = 0;

/** Plays the far end of a whole TCP: the handshake, the headers and the checksums. */
export class PacketLine extends StackLine implements Line {
  private peerPort = 0;
  private peerSeq = 0;
  /** The stack's first data byte, less the scenario's. */
  private shift = 0;
  private acked = 0;
  private sent = 0;
  private scale = 0;
  /** The peer's sequence number and window in the latest ACK that nothing had overtaken. */
  private latest = { seq: 0, window: 0 };
  private hasTimestamps = false;
  /** For a stack that receives: the peer's timestamp, which the scenario sets, and the stack's own latest. */
  private tsval: number | undefined = undefined;
  private stackTsval = 0;
  private receives = false;
  private readonly datagram = new Datagram();

  async ask(input: Input, rttUs: number): Promise<Reply> {
    if (input.type === 'open') return this.open(input, rttUs);
    if (input.type === 'timer') return this.replyOf(await this.fire(input));
    const now = input.now + this.handshakeUs;
    if (input.type === 'write')
      return this.replyOf(await this.stack.ask({ type: 'write', now, bytes: input.bytes }));
    const flags = TCP_FLAGS.ack | ('ece' in input && input.ece ? TCP_FLAGS.ece : 0);
    if (input.type === 'segment') {
      const { seq, length } = input;
      this.tsval = input.tsval;
      return this.replyOf(
        await this.send(now, this.stackTsval, { seq, length, ack: this.acked, window: MOST_WINDOW, flags }),
      );
    }
    const ack = seqAdd(input.ack, this.shift);
    const sack = input.sack?.map(
      ([left, right]) => [seqAdd(left, this.shift), seqAdd(right, this.shift)] as const,
    );
    const { length = 0, tsecr = 0 } = input;
    // The peer's data is numbered on arrival. That must not make the window of an overtaken ACK look like the newest.
    const isOvertaken = seqBefore(ack, this.acked);
    const { window } = isOvertaken && this.peerSeq !== this.latest.seq ? this.latest : input;
    if (!isOvertaken) this.latest = { seq: this.peerSeq, window };
    if (!seqAfter(ack, this.sent)) this.acked = seqMax(this.acked, ack);
    return this.replyOf(
      await this.send(now, tsecr, { ack, window: window >> this.scale, sack, length, flags }),
    );
  }

  /** The largest window up to this one that the connection can carry. */
  carried(window: number): number {
    return Math.min(window >> this.scale, MOST_WINDOW) << this.scale;
  }

  private async open(open: Open, rttUs: number): Promise<Reply> {
    const { version, mss, seq, sack, timestamps, ecn, role } = open;
    const receives = role === 'receiver';
    const peerPort = PORTS.firstPeer + (connections++ % PORTS.peers);
    Object.assign(this, { peerPort, receives, handshakeUs: rttUs, hasQuit: false, scale: 0 });
    this.peerSeq = receives ? seqAdd(seq, -1) : PEER_ISN;
    this.tsval = receives ? open.tsval : undefined;
    const ends = {
      address: ADDRESSES.stack.join('.'),
      port: PORTS.stack,
      peerAddress: ADDRESSES.peer.join('.'),
      peerPort,
    };
    const opening = await this.stack.ask({
      type: 'open',
      now: 0,
      version,
      role,
      ...ends,
      mss,
      seq,
      sack,
      timestamps,
      ecn,
    });
    // A small scale keeps windows nearly exact, and this one lets them double. A receiver's own windows stay exact without one.
    const scale = Math.min(MOST_SCALE, Math.max(0, 32 - Math.clz32(open.window) - 15));
    const synOf = (other?: TcpHeader): Partial<TcpPacket> & Pick<TcpPacket, 'window'> => ({
      mss: mss + (this.hasTimestamps ? TIMESTAMP_OPTION_BYTES : 0),
      sackPermitted: sack && (other?.sackPermitted ?? true),
      windowScale: receives || other?.windowScale === ABSENT ? undefined : scale,
      // It must not promise the odd bytes that a scaled window then takes back.
      window: Math.min((open.window >> scale) << scale, MOST_WINDOW),
    });
    const isActive = this.synIn(opening) !== undefined;
    this.hasTimestamps = timestamps && opening.timestamps !== false;
    const first = isActive
      ? opening
      : await this.send(0, 0, { ...synOf(), ack: 0, flags: TCP_FLAGS.syn | (ecn ? ECN_FLAGS : 0) });
    const syn = this.synIn(first);
    if (syn === undefined) throw this.blame('it sent no SYN for "open", and did not answer ours');
    // Our SYN has left room for timestamps that the stack may not want.
    const roomBytes = !isActive && this.hasTimestamps && !syn.hasTimestamps ? TIMESTAMP_OPTION_BYTES : 0;
    this.hasTimestamps &&= syn.hasTimestamps;
    this.scale = receives || syn.windowScale === ABSENT ? 0 : scale;
    this.acked = this.sent = seqAdd(syn.seq, 1);
    // RFC 3168, 6.1.1: a SYN asks with both flags, and a SYN-ACK agrees with ECE alone.
    const hasEcn = ecn === true && (syn.flags & ECN_FLAGS) === (isActive ? ECN_FLAGS : TCP_FLAGS.ece);
    this.stackTsval = syn.tsval;
    this.shift = seqDiff(this.acked, seq);
    await this.wait(first, 0, rttUs);
    const window = this.carried(open.window);
    const ack = { ack: this.acked, window: window >> this.scale, flags: TCP_FLAGS.ack };
    let last = await this.send(
      rttUs,
      syn.tsval,
      isActive
        ? { ...ack, ...synOf(syn), flags: TCP_FLAGS.syn | TCP_FLAGS.ack | (hasEcn ? TCP_FLAGS.ece : 0) }
        : ack,
    );
    // The window of a SYN is not scaled.
    if (isActive && window > MOST_WINDOW) last = await this.send(rttUs, syn.tsval, ack);
    const reply = this.replyOf(last);
    return {
      ...reply,
      implements: opening.implements,
      misspelt: misspeltIn(opening),
      sack: sack && syn.sackPermitted,
      timestamps: this.hasTimestamps,
      ecn: hasEcn,
      mss: mss + roomBytes,
      isStack: true,
      ownsNumbers: this.shift !== 0,
      window: reply.acks?.at(-1)?.window ?? syn.window,
    };
  }

  /** The peer's timestamp is taken on arrival, or the stack would drop an overtaken ACK that the trace holds. */
  private send(now: number, tsecr: number, fields: Fields): Promise<StackAnswer> {
    const {
      seq = this.peerSeq,
      ack,
      flags,
      window,
      length = 0,
      sack,
      mss,
      windowScale,
      sackPermitted,
    } = fields;
    const tsval = this.tsval ?? 1 + Math.floor(now / MILLISECOND_US);
    const data = encodeTcpPacket({
      from: { address: ADDRESSES.peer, port: this.peerPort },
      to: { address: ADDRESSES.stack, port: PORTS.stack },
      id: 0,
      seq,
      ack,
      flags,
      window,
      length,
      mss,
      windowScale,
      sackPermitted,
      timestamps: this.hasTimestamps ? [tsval, tsecr] : undefined,
      sack,
    });
    this.peerSeq = seqAdd(this.peerSeq, flags & TCP_FLAGS.syn ? 1 : length);
    return this.stack.ask({ type: 'packet', now, data });
  }

  /** The TCP headers of this connection. Anything else that is IP is passed over. */
  private headersOf({ packets }: StackAnswer): Header[] {
    const { datagram } = this;
    const headers: Header[] = [];
    for (const [index, packet] of packets.entries()) {
      const header = new Header();
      datagram.view = new DataView(packet.buffer, packet.byteOffset, packet.length);
      const failure =
        decodeIp(datagram, 0, packet.length, packet.length) ??
        (datagram.protocol === TCP_PROTOCOL ? decodeTcp(datagram, header) : undefined);
      if (failure !== undefined)
        throw this.blame(
          `packet ${index + 1} is no IP packet in base64: ${failure}; for SCTP add --profile sctp`,
        );
      // The ECN field is the low two bits of IPv4's second byte.
      header.ect = ((packet[1] as number) & 3) !== 0;
      if (header.destinationPort === this.peerPort) headers.push(header);
    }
    return headers;
  }

  private synIn(answer: StackAnswer): TcpHeader | undefined {
    return this.headersOf(answer).find(({ flags }) => flags & TCP_FLAGS.syn);
  }

  private replyOf(answer: StackAnswer): Reply {
    const send: NonNullable<Reply['send']>[number][] = [];
    const acks: Ack[] = [];
    for (const header of this.headersOf(answer)) {
      const { seq, length, tsval, ect, flags } = header;
      this.hasQuit ||= (flags & TCP_FLAGS.rst) !== 0;
      if (flags & (TCP_FLAGS.syn | TCP_FLAGS.rst)) continue;
      this.sent = seqMax(this.sent, seqAdd(seq, length));
      this.stackTsval = tsval;
      if (this.receives) acks.push(ackOf(header));
      // An empty segment below the ACK is a window probe. Any other is a plain ACK.
      if (length > 0 || seqBefore(seq, this.acked))
        send.push({ seq: seqAdd(seq, -this.shift), length, tsval, ect, cwr: (flags & TCP_FLAGS.cwr) !== 0 });
    }
    return this.replyWith(answer, send, acks, answer.meanwhile && this.replyOf(answer.meanwhile));
  }
}
