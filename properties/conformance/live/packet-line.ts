import { seqAdd, seqBefore, seqDiff, seqMax } from '../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { encodeTcpPacket, type TcpPacket } from '../../../spec/wire/encode.js';
import { Datagram, decodeIp } from '../../../spec/wire/ip.js';
import { decodeTcp, TCP_FLAGS, TCP_PROTOCOL, TcpHeader } from '../../../spec/wire/tcp.js';
import { misspeltIn } from './answer.js';
import type { Line, Message, RealClock, Reply } from './protocol.js';
import type { Stack, StackAnswer } from './stack.js';

/** From the range that RFC 5737 keeps for documentation. */
export const ADDRESSES = { stack: [192, 0, 2, 1], peer: [192, 0, 2, 2] } as const;
export const PORTS = { stack: 5001, firstPeer: 10_000, peers: 50_000 };
const PEER_ISN = 1_000_000;
const TIMESTAMP_OPTION_BYTES = 12;
const MOST_HANDSHAKE_TIMERS = 100_000;

type Open = Extract<Message, { type: 'open' }>;

let connections = 0;

/** Plays the far end of a whole stack: the handshake, the headers and the checksums. */
export class PacketLine implements Line {
  /** No window scale is offered, so that every window is exact. */
  readonly mostWindow = 65_535;
  private peerPort = 0;
  private peerSeq = 0;
  /** The stack's first data byte, less the scenario's. */
  private shift = 0;
  private acked = 0;
  private handshakeUs = 0;
  private hasTimestamps = false;
  private hasQuit = false;

  constructor(private readonly stack: Stack) {}

  async ask(message: Message, rttUs: number): Promise<Reply> {
    if (message.type === 'open') return this.open(message, rttUs);
    const now = message.now + this.handshakeUs;
    if (message.type !== 'ack') return this.replyOf(await this.stack.ask({ ...message, now }));
    const ack = seqAdd(message.ack, this.shift);
    const sack = message.sack?.map(
      ([left, right]) => [seqAdd(left, this.shift), seqAdd(right, this.shift)] as const,
    );
    const { window, length = 0, tsecr = 0 } = message;
    if (seqDiff(ack, this.acked) < 2 ** 29) this.acked = seqMax(this.acked, ack);
    return this.replyOf(await this.send(now, tsecr, { ack, window, sack, length, flags: TCP_FLAGS.ack }));
  }

  blame(cause: string): Error {
    return this.stack.blame(cause);
  }

  get clock(): RealClock | undefined {
    const {
      stack: { clock },
      handshakeUs,
    } = this;
    return (
      clock && {
        listen: async (untilUs) => (await clock.listen(untilUs + handshakeUs)) - handshakeUs,
        isLate: () => clock.isLate(),
      }
    );
  }

  private async open({ version, mss, seq, window, sack, timestamps }: Open, rttUs: number): Promise<Reply> {
    this.peerPort = PORTS.firstPeer + (connections++ % PORTS.peers);
    this.peerSeq = PEER_ISN;
    this.handshakeUs = rttUs;
    this.hasQuit = false;
    const { peerPort } = this;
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
      ...ends,
      mss,
      seq,
      sack,
      timestamps,
    });
    const offer = (hasSack: boolean): Partial<TcpPacket> => ({
      mss: mss + (this.hasTimestamps ? TIMESTAMP_OPTION_BYTES : 0),
      sackPermitted: hasSack,
    });
    const isActive = this.synIn(opening) !== undefined;
    this.hasTimestamps = timestamps && opening.timestamps !== false;
    const first = isActive
      ? opening
      : await this.send(0, 0, { ...offer(sack), ack: 0, window, flags: TCP_FLAGS.syn });
    const syn = this.synIn(first);
    if (syn === undefined) throw this.blame('it sent no SYN for "open", and did not answer ours');
    const hasSack = sack && syn.sackPermitted;
    this.hasTimestamps &&= syn.hasTimestamps;
    this.acked = seqAdd(syn.seq, 1);
    this.shift = seqDiff(this.acked, seq);
    await this.wait(first, rttUs);
    const flags = TCP_FLAGS.ack | (isActive ? TCP_FLAGS.syn : 0);
    const last = await this.send(rttUs, syn.tsval, {
      ...(isActive && offer(hasSack)),
      ack: this.acked,
      window,
      flags,
    });
    return {
      ...this.replyOf(last),
      implements: opening.implements,
      misspelt: misspeltIn(opening),
      sack: hasSack,
      timestamps: this.hasTimestamps,
      ownsNumbers: this.shift !== 0,
    };
  }

  private async wait(answer: StackAnswer, untilUs: number): Promise<void> {
    let [now, { wake }] = [0, answer];
    for (let timers = 0; wake != null && wake < untilUs; timers++) {
      if (timers > MOST_HANDSHAKE_TIMERS)
        throw this.blame(`"wake" has not moved past ${now} in the handshake`);
      now = Math.max(now, Math.ceil(wake));
      ({ wake } = await this.stack.ask({ type: 'timer', now }));
    }
  }

  /** The peer's timestamp is taken on arrival, or the stack would drop an overtaken ACK that the trace holds. */
  private send(
    now: number,
    tsecr: number,
    fields: Partial<TcpPacket> & Pick<TcpPacket, 'ack' | 'window' | 'flags'>,
  ): Promise<StackAnswer> {
    const data = encodeTcpPacket({
      from: { address: ADDRESSES.peer, port: this.peerPort },
      to: { address: ADDRESSES.stack, port: PORTS.stack },
      id: 0,
      seq: this.peerSeq,
      length: 0,
      timestamps: this.hasTimestamps ? [1 + Math.floor(now / MILLISECOND_US), tsecr] : undefined,
      ...fields,
    });
    this.peerSeq = seqAdd(this.peerSeq, fields.flags & TCP_FLAGS.syn ? 1 : (fields.length ?? 0));
    return this.stack.ask({ type: 'packet', now, data });
  }

  /** The TCP headers of this connection. Anything else that is IP is passed over. */
  private headersOf({ packets }: StackAnswer): TcpHeader[] {
    return packets.flatMap((packet, index) => {
      const [datagram, header] = [new Datagram(), new TcpHeader()];
      datagram.view = new DataView(packet.buffer, packet.byteOffset, packet.length);
      const failure =
        decodeIp(datagram, 0, packet.length, packet.length) ??
        (datagram.protocol === TCP_PROTOCOL ? decodeTcp(datagram, header) : undefined);
      if (failure !== undefined)
        throw this.blame(`packet ${index + 1} is no IP packet in base64: ${failure}`);
      return header.destinationPort === this.peerPort ? [header] : [];
    });
  }

  private synIn(answer: StackAnswer): TcpHeader | undefined {
    return this.headersOf(answer).find(({ flags }) => flags & TCP_FLAGS.syn);
  }

  private replyOf(answer: StackAnswer): Reply {
    const { wake, cwnd, ssthresh, meanwhile } = answer;
    const headers = this.headersOf(answer);
    this.hasQuit ||= headers.some(({ flags }) => flags & TCP_FLAGS.rst);
    // An empty segment below the ACK is a window probe. Any other is a plain ACK.
    const isSegment = ({ flags, length, seq }: TcpHeader): boolean =>
      !(flags & (TCP_FLAGS.syn | TCP_FLAGS.rst)) && (length > 0 || seqBefore(seq, this.acked));
    return {
      send: headers
        .filter(isSegment)
        .map(({ seq, length, tsval }) => ({ seq: seqAdd(seq, -this.shift), length, tsval })),
      wake: wake == null ? null : wake - this.handshakeUs,
      cwnd,
      ssthresh,
      meanwhile: meanwhile && this.replyOf(meanwhile),
      hasQuit: this.hasQuit,
    };
  }
}
