import type { OpenEvent, TraceEvent } from '../trace.js';
import { encodeIpHeader, type TimedPacket } from './encode.js';
import { encodeSctp } from './encode-sctp.js';
import { type Init, SCTP_PROTOCOL, type SctpPacket } from './sctp.js';

// Addresses set aside for documentation (RFC 5737). Each path has a pair.
const SENDER = { network: [192, 0, 2], port: 5001, tag: 1 };
const RECEIVER = { network: [198, 51, 100], port: 49152, tag: 2 };

type Content = Partial<Pick<SctpPacket, 'init' | 'sack' | 'chunks'>>;

function packetOf(timeUs: number, isForward: boolean, path: number, content: Content, id = 0): TimedPacket {
  const [from, to] = isForward ? [SENDER, RECEIVER] : [RECEIVER, SENDER];
  const tag = content.init?.isAck === false ? 0 : to.tag;
  const sctp = encodeSctp({ sourcePort: from.port, destinationPort: to.port, tag, chunks: [], ...content });
  const ip = encodeIpHeader(
    [...from.network, path + 1],
    [...to.network, path + 1],
    id & 0xffff,
    SCTP_PROTOCOL,
    sctp.length,
  );
  const bytes = new Uint8Array(ip.length + sctp.length);
  bytes.set(ip);
  bytes.set(sctp, ip.length);
  return { timeUs, bytes };
}

/**
 * The packets that a capture at an SCTP sender would hold, after an INIT and its answer. The timestamp chunk
 * and the retransmit bit are left out, since no number was ever assigned to them.
 */
export function sctpPackets(open: OpenEvent, events: readonly TraceEvent[], rttUs: number): TimedPacket[] {
  const init: Omit<Init, 'isAck' | 'tag'> = {
    window: open.window,
    tsn: open.seq,
    listsNrSack: open.association?.nrSack ?? false,
  };
  const packets = [
    packetOf(open.timeUs - rttUs, true, 0, { init: { ...init, isAck: false, tag: SENDER.tag } }),
    packetOf(open.timeUs, false, 0, { init: { ...init, isAck: true, tag: RECEIVER.tag } }),
  ];
  for (const event of events) {
    const { timeUs, path = 0 } = event;
    if (event.type === 'send')
      packets.push(packetOf(timeUs, true, path, { chunks: [...(event.chunks ?? [])] }, event.id));
    else if (event.type === 'ack') packets.push(packetOf(timeUs, false, path, { sack: event }));
  }
  return packets;
}
