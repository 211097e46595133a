// Stacks that speak in IP packets, for `--packets`. They listen, and their first data byte is the one that is asked for.
import { encodeTcpPacket } from '../../../spec/wire/encode.js';
import { Datagram, decodeIp } from '../../../spec/wire/ip.js';
import { decodeTcp, TCP_FLAGS, TcpHeader } from '../../../spec/wire/tcp.js';

function headerOf(data) {
  const [bytes, datagram, header] = [Buffer.from(data, 'base64'), new Datagram(), new TcpHeader()];
  datagram.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  decodeIp(datagram, 0, bytes.length, bytes.length);
  decodeTcp(datagram, header);
  return header;
}

/** `connect` gets the `open` message, the peer's SYN and a function that sends. It returns the connection's own answers. */
function listening(connect, synFields) {
  let [open, connection, packets] = [];
  const send = (fields) => {
    const from = { address: open.address.split('.').map(Number), port: open.port };
    const to = { address: open.peerAddress.split('.').map(Number), port: open.peerPort };
    const usual = { from, to, id: 0, seq: open.seq, flags: TCP_FLAGS.ack, window: 30_000, length: 0 };
    const packet = Buffer.from(encodeTcpPacket({ ...usual, ...fields }));
    if (fields.ect) packet[1] |= 2;
    packets.push(packet.toString('base64'));
  };
  return (message) => {
    packets = [];
    const header = message.type === 'packet' ? headerOf(message.data) : undefined;
    if (message.type === 'open') [open, connection] = [message, undefined];
    else if (connection !== undefined) return { ...connection(message, header), packets };
    else {
      const ends = { seq: (open.seq - 1) >>> 0, ack: (header.seq + 1) >>> 0 };
      send({ ...ends, flags: TCP_FLAGS.syn | TCP_FLAGS.ack, ...synFields(header) });
      connection = connect(open, header, send);
    }
    return { packets };
  };
}

/** A sender behind real headers, with no options but the window scale and ECN. `readsScale` false is a fault. */
export function stackOf(sender, { hasScale = true, readsScale = true, hasEcn = false } = {}) {
  const connect = (open, syn, send) => {
    let isOpen = false;
    const shift = hasScale ? syn.windowScale + Number(!readsScale) : 0;
    return (message, header) => {
      const window = header && header.window << shift;
      const input = header
        ? {
            type: 'ack',
            now: message.now,
            ack: header.ack,
            window,
            length: header.length,
            ece: (header.flags & TCP_FLAGS.ece) > 0,
          }
        : message;
      const answer = sender(
        isOpen ? input : { ...open, now: message.now, window, sack: false, timestamps: false },
      );
      isOpen = true;
      for (const segment of answer.send ?? [])
        send({
          ...segment,
          flags: TCP_FLAGS.ack | (segment.cwr ? TCP_FLAGS.cwr : 0),
          ack: (syn.seq + 1) >>> 0,
        });
      return { ...answer, send: undefined };
    };
  };
  return listening(connect, (syn) => ({
    windowScale: hasScale ? 0 : undefined,
    flags: TCP_FLAGS.syn | TCP_FLAGS.ack | (hasEcn ? syn.flags & TCP_FLAGS.ece : 0),
  }));
}

/** A receiver written from RFC 5681, 2018, 2883 and 7323, correct unless it is given a fault. */
export function receiverStack(fault = null) {
  const connect = (_, syn, send) => {
    const first = (syn.seq + 1) >>> 0;
    const held = new Set();
    let [next, acked, echo, wake] = [0, 0, syn.tsval, null];
    const runAt = (offset, isIn = (at) => held.has(at)) => {
      let [left, right] = [offset, offset];
      while (isIn(left - 1)) left--;
      while (isIn(right)) right++;
      return [left, right];
    };
    const acknowledge = (blocks = []) => {
      const sack = syn.sackPermitted ? blocks.map((block) => block.map((at) => (first + at) >>> 0)) : [];
      const claimed = fault === 'acks-over-holes' ? Math.max(next, blocks[0]?.[1] ?? 0) : next;
      send({ ack: (first + claimed) >>> 0, sack, timestamps: syn.hasTimestamps ? [1, echo] : undefined });
      [acked, wake] = [next, null];
    };
    return ({ now }, header) => {
      if (header === undefined) acknowledge();
      if (!header?.length) return { wake };
      const left = (header.seq - first) | 0;
      const bytes = Array.from({ length: header.length }, (_, index) => left + index);
      const old = bytes.find((at) => held.has(at));
      const exact =
        old === undefined ? [] : [runAt(old, (at) => at >= left && at < left + bytes.length && held.has(at))];
      const dsack =
        fault === 'dsacks-whole-segment' && old !== undefined ? [[left, left + bytes.length]] : exact;
      const isPlain = left === next && held.size === next;
      if (left <= acked || fault === 'echoes-latest') echo = header.tsval;
      for (const at of bytes) held.add(at);
      while (held.has(next)) next++;
      const run = fault === 'sacks-segment-alone' ? [left, left + bytes.length] : runAt(left);
      const waits = (isPlain || (fault === 'delays-duplicates' && left > next)) && wake === null;
      if (waits) wake = now + (fault === 'delays-for-long' ? 600_000 : 200_000);
      else acknowledge([...dsack, ...(left > next ? [run] : [])]);
      return { wake };
    };
  };
  return listening(connect, (syn) => ({
    sackPermitted: syn.sackPermitted,
    timestamps: syn.hasTimestamps ? [1, syn.tsval] : undefined,
  }));
}
