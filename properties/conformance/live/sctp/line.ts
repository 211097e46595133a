import { seqAdd, seqDiff } from '../../../../spec/sequence.js';
import { crc32c, encodeSctp } from '../../../../spec/wire/encode-sctp.js';
import { COMMON_HEADER_BYTES, decodeSctp, type SctpPacket } from '../../../../spec/wire/sctp.js';
import { PORTS } from '../packet-line.js';
import type { Input, Line, Open, Reply } from '../protocol.js';
import type { StackAnswer } from '../stack.js';
import { StackLine } from '../stack-line.js';

/** Chunks of the handshake (RFC 9260, 3.2), and the parameter that an INIT ACK must have. */
const COOKIE_ECHO = 10;
const COOKIE_ACK = [11, 0, 0, 4];
const STATE_COOKIE = [0, 7, 0, 8, 1, 2, 3, 4];
const PEER = { tag: 1, tsn: 1 };

/** The packet with more bytes at its end. If it has a chunk they are a part of that. */
function extended(packet: Uint8Array, more: readonly number[]): Uint8Array {
  const bytes = Uint8Array.from([...packet, ...more]);
  const view = new DataView(bytes.buffer);
  view.setUint16(COMMON_HEADER_BYTES + 2, bytes.length - COMMON_HEADER_BYTES);
  view.setUint32(8, 0);
  view.setUint32(8, crc32c(bytes), true);
  return bytes;
}

/** Plays the far end of an SCTP association, in packets without an IP header, as over UDP or DTLS. */
export class SctpLine extends StackLine implements Line {
  private header = { sourcePort: 0, destinationPort: 0, tag: 0, chunks: [] };
  /** The stack's first TSN, less the scenario's. */
  private shift = 0;

  async ask(input: Input, rttUs: number): Promise<Reply> {
    if (input.type === 'open') return this.open(input, rttUs);
    if (input.type === 'timer') return this.replyOf(await this.fire(input));
    const now = input.now + this.handshakeUs;
    if (input.type === 'write') return this.replyOf(await this.stack.ask({ ...input, now }));
    if (input.type === 'segment') throw new RangeError('an SCTP stack is tested as a sender');
    const moved = (tsn: number): number => seqAdd(tsn, this.shift);
    const sack = {
      ack: moved(input.ack),
      window: input.window,
      sack: (input.sack ?? []).map(([left, right]) => [moved(left), moved(right)] as const),
      duplicates: (input.duplicates ?? []).map(moved),
    };
    return this.replyOf(
      await this.stack.ask({ type: 'packet', now, data: encodeSctp({ ...this.header, sack }) }),
    );
  }

  private async open({ version, mss, seq, window, message }: Open, rttUs: number): Promise<Reply> {
    const ports = { port: PORTS.stack, peerPort: PORTS.firstPeer };
    const first = await this.stack.ask({
      type: 'open',
      now: 0,
      version,
      transport: 'sctp',
      ...ports,
      mss,
      seq,
      message,
    });
    const {
      init,
      sourcePort = 0,
      destinationPort = 0,
    } = this.packetsOf(first).find((each) => each.init) ?? {};
    if (init === undefined) throw this.blame('it sent no INIT for "open"');
    this.header = { sourcePort: destinationPort, destinationPort: sourcePort, tag: init.tag, chunks: [] };
    Object.assign(this, { shift: seqDiff(init.tsn, seq), handshakeUs: 2 * rttUs, hasQuit: false });
    await this.wait(first, 0, rttUs);
    const initAck = encodeSctp({
      ...this.header,
      init: { ...PEER, isAck: true, window, listsNrSack: false },
    });
    const echo = await this.stack.ask({ type: 'packet', now: rttUs, data: extended(initAck, STATE_COOKIE) });
    if (!echo.packets.some((packet) => packet[COMMON_HEADER_BYTES] === COOKIE_ECHO))
      throw this.blame('it sent no COOKIE ECHO for our INIT ACK');
    await this.wait(echo, rttUs, 2 * rttUs);
    const data = extended(encodeSctp(this.header), COOKIE_ACK);
    const last = await this.stack.ask({ type: 'packet', now: 2 * rttUs, data });
    return { ...this.replyOf(last), isStack: true, ownsNumbers: this.shift !== 0 };
  }

  private packetsOf({ packets }: StackAnswer): SctpPacket[] {
    return packets.map(({ buffer, byteOffset: start, length }, index) => {
      const packet = decodeSctp({ view: new DataView(buffer), start, end: start + length, length });
      if (typeof packet !== 'string') return packet;
      throw this.blame(`packet ${index + 1} is no SCTP packet in base64: ${packet}`);
    });
  }

  private replyOf(answer: StackAnswer): Reply {
    const packets = this.packetsOf(answer);
    this.hasQuit ||= packets.some(({ isLast }) => isLast);
    const send = packets.flatMap((packet) => {
      const chunks = packet.chunks.map((chunk) => ({ ...chunk, tsn: seqAdd(chunk.tsn, -this.shift) }));
      const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
      return chunks[0] === undefined ? [] : [{ seq: chunks[0].tsn, length, path: 0, chunks }];
    });
    return this.replyWith(answer, send);
  }
}
