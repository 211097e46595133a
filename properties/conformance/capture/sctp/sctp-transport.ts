import type { DataChunk } from '../../../../spec/sctp.js';
import type { OpenEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { type Datagram, formatEndpoint } from '../../../../spec/wire/ip.js';
import { decodeSctp, type Init, type SctpPacket } from '../../../../spec/wire/sctp.js';
import type { Checklist } from '../checklist.js';
import type { Flows } from '../flows.js';
import type { Transport } from '../packets.js';
import type { Vantage } from '../report.js';
import { isNear } from '../tcp/vantage.js';
import { MOST_PATHS, SctpFlow } from './sctp-flow.js';

/** Beyond this many, the oldest is given up. */
const MOST_ENDS = 100_000;
/** A capture does not show the PMTU, so no packet counts as too large. */
const ANY_MSS = 2 ** 16;
const ANY_WINDOW = 2 ** 32;

/** One end of an association. Its addresses may vary; its ports and the tag on its packets do not. */
interface End {
  readonly keys: string[];
  peer?: End;
  init?: Init;
  /** When its INIT or INIT ACK passed, and how long it took to answer the other's. */
  initUs?: number;
  answerUs?: number;
  flow?: SctpFlow;
  last?: { readonly mark: string; readonly timeUs: number };
}

function endpointOf({ view, addressAt, addressBytes }: Datagram, place: 0 | 1, port: number): string {
  const words: number[] = [];
  for (let at = 0; at < addressBytes; at += 4)
    words.push(view.getUint32(addressAt + place * addressBytes + at));
  return formatEndpoint(words, port);
}

function vantageOf({ answerUs: toSenderUs, peer }: End): Vantage {
  const toReceiverUs = peer?.answerUs;
  if (toSenderUs === undefined || toReceiverUs === undefined) return 'unknown';
  if (isNear(toSenderUs, toReceiverUs)) return 'sender';
  if (isNear(toReceiverUs, toSenderUs)) return 'receiver';
  return toSenderUs + toReceiverUs < MILLISECOND_US ? 'unknown' : 'between';
}

/** Whether a second interface or a mirror port has shown this very packet a moment ago. */
function isCopy(end: End, { chunks, sack }: SctpPacket, { id, length }: Datagram, timeUs: number): boolean {
  const mark = `${id} ${length} ${chunks[0]?.tsn} ${sack?.ack} ${sack?.window} ${sack?.sack} ${sack?.duplicates}`;
  const { last } = end;
  end.last = { mark, timeUs };
  return chunks.length > 0 && last?.mark === mark && timeUs - last.timeUs < MILLISECOND_US;
}

/** Sorts SCTP packets into associations, and lets each go when it has ended. */
export class SctpTransport implements Transport {
  /** By ports and tag; and the latest by its addresses, to pair the ends where the handshake was not captured. */
  private readonly ends = new Map<string, End>();

  constructor(
    private readonly flows: Flows,
    private readonly checklist: Checklist,
  ) {}

  take(datagram: Datagram, timeUs: number, frame: number): string | undefined {
    const packet = decodeSctp(datagram);
    if (typeof packet === 'string') return packet;
    const from = endpointOf(datagram, 0, packet.sourcePort);
    const to = endpointOf(datagram, 1, packet.destinationPort);
    const end = this.endOf(packet, from, to);
    const { peer } = end;
    if (isCopy(end, packet, datagram, timeUs)) return 'captured twice';
    if (peer?.initUs !== undefined && (packet.init?.isAck ?? true)) end.answerUs ??= timeUs - peer.initUs;
    if (packet.init !== undefined) Object.assign(end, { init: packet.init, initUs: timeUs });
    if (packet.sack !== undefined) peer?.flow?.onSack(packet.sack, timeUs, frame);
    if (packet.chunks.length > 0) {
      end.flow ??= this.open(
        end,
        packet.chunks[0] as DataChunk,
        { sender: from, receiver: to },
        timeUs,
        frame,
      );
      end.flow.onData(packet.chunks, to, timeUs, frame);
    }
    if (packet.isCut)
      for (const each of [end, peer]) each?.flow?.cannotJudge('the snap length cut off some of its chunks');
    if (packet.isLast) this.close(end);
    return undefined;
  }

  end(): void {
    for (const end of this.ends.values()) this.close(end);
  }

  private endOf({ sourcePort, destinationPort, tag, init }: SctpPacket, from: string, to: string): End {
    const { ends } = this;
    const key = `${sourcePort} ${destinationPort} ${init?.isAck === false ? `init ${init.tag}` : tag}`;
    const end = ends.get(key) ?? this.file({ keys: [] }, key);
    if (end.peer !== undefined) return end;
    const other = ends.get(init?.isAck ? `${destinationPort} ${sourcePort} init ${tag}` : `${to} ${from}`);
    if (other === undefined || other.peer !== undefined || init?.isAck === false)
      return this.file(end, `${from} ${to}`);
    end.peer = other;
    other.peer = end;
    if (init?.isAck) this.file(other, `${destinationPort} ${sourcePort} ${init.tag}`);
    return end;
  }

  private file(end: End, key: string): End {
    const { ends } = this;
    if (ends.get(key) === end) return end;
    ends.set(key, end);
    end.keys.push(key);
    if (ends.size <= MOST_ENDS) return end;
    this.flows.warnings.add(
      'too many SCTP associations were open at once, so old ones may appear as two flows',
    );
    this.close(ends.values().next().value as End);
    return end;
  }

  private open(
    { init, peer }: End,
    first: DataChunk,
    ends: { sender: string; receiver: string },
    timeUs: number,
    frame: number,
  ): SctpFlow {
    const nrSack = init?.listsNrSack === true && peer?.init?.listsNrSack === true;
    const open: OpenEvent = {
      type: 'open',
      timeUs,
      frame,
      seq: init?.tsn ?? first.tsn,
      mss: ANY_MSS,
      window: peer?.init?.window ?? ANY_WINDOW,
      sack: true,
      timestamps: false,
      knows: [],
      association: { paths: MOST_PATHS, messageBytes: first.length, nrSack },
    };
    const { names, recording } = this.flows.enrol(ends);
    return new SctpFlow(open, names, this.checklist, recording, peer?.answerUs);
  }

  private close(one: End): void {
    for (const end of one.peer === undefined ? [one] : [one, one.peer]) {
      for (const key of end.keys) if (this.ends.get(key) === end) this.ends.delete(key);
      if (end.flow !== undefined) this.flows.file(end.flow.finish(vantageOf(end)));
      delete end.flow;
    }
  }
}
