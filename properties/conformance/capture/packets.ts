import { InputError } from '../../../spec/errors.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { CaptureReader } from '../../../spec/wire/capture-reader.js';
import type { Frame } from '../../../spec/wire/frame.js';
import { Datagram, protocolName, UDP_PROTOCOL } from '../../../spec/wire/ip.js';
import { decodeFrame } from '../../../spec/wire/link.js';
import type { ValidationReport } from './report.js';
import { refuseUndecoded } from './unjudged.js';

/** Takes the packets of one transport protocol. */
export interface Transport {
  /** `timeUs` counts from the capture's first packet. Returns why the packet was left out, or nothing. */
  take(datagram: Datagram, timeUs: number, frame: number): string | undefined;
  end?(): void;
}

/** What reading a file came to. */
export type Reading = Pick<
  ValidationReport,
  'format' | 'packets' | 'skipped' | 'undecoded' | 'warnings' | 'files'
>;

/** The reasons for leaving a packet out that are no failure to decode it. */
const UNDERSTOOD =
  /^(captured twice|ARP|LACP|LLDP|EAPOL|PPPoE discovery|ICMP|ICMPv6|IGMP|OSPF|UDP|SCTP|damaged .*|.*not IP|.*no packet)$/;
/** Queues and cores stamp packets out of order by less than this. */
const OVERLAP_US = 10 * MILLISECOND_US;

/** Tunnels use the ports above those of the system's own services, such as DNS and DHCP. */
function isOtherUdp({ protocol, view, start, end }: Datagram): boolean {
  if (protocol !== UDP_PROTOCOL) return false;
  return end - start < 4 || Math.min(view.getUint16(start), view.getUint16(start + 2)) >= 1024;
}

/** The time of a capture's first packet; infinite if it has none. */
export async function firstTimeOf(chunks: AsyncIterable<Uint8Array>): Promise<number> {
  let firstUs: number | undefined;
  const reader = new CaptureReader(({ timeUs }) => {
    firstUs ??= timeUs;
  });
  for await (const chunk of chunks) {
    reader.push(chunk);
    if (firstUs !== undefined) return firstUs;
  }
  reader.end();
  return firstUs ?? Number.POSITIVE_INFINITY;
}

/** Reads the files of one capture in turn, and hands each packet to the transport with its IP protocol number. */
export class PacketReader {
  packets = 0;
  private readonly datagram = new Datagram();
  private readonly skipped = new Map<string, number>();
  private readonly byProtocol = new Array<Transport | undefined>(256).fill(undefined);
  private taken = 0;
  private otherUdp = 0;
  private firstUs = 0;
  private lastUs = 0;

  constructor(private readonly transports: ReadonlyMap<number, Transport>) {
    for (const [protocol, transport] of transports) this.byProtocol[protocol] = transport;
  }

  /** Returns a warning if the file is cut short. */
  async read(chunks: AsyncIterable<Uint8Array>): Promise<string | undefined> {
    const reader = new CaptureReader((frame) => this.take(frame));
    for await (const chunk of chunks) reader.push(chunk);
    return reader.end();
  }

  end(warnings: readonly string[]): Reading {
    for (const transport of this.transports.values()) transport.end?.();
    let undecoded = 0;
    for (const [reason, count] of this.skipped) if (!UNDERSTOOD.test(reason)) undecoded += count;
    const skipped = Object.fromEntries(this.skipped);
    const reading: Reading = { format: 'capture', packets: this.packets, skipped, undecoded, warnings };
    refuseUndecoded(reading, this.taken, this.otherUdp);
    return reading;
  }

  private take(frame: Frame): void {
    const { datagram, skipped } = this;
    if (frame.number === 1) this.startFile(frame.timeUs);
    // Whole already, but V8 would keep it as a float, and box it in every record that is made from it.
    const timeUs = Math.trunc(frame.timeUs - this.firstUs);
    this.packets++;
    this.lastUs = timeUs;
    let reason = decodeFrame(frame, datagram);
    if (reason === undefined) {
      const transport = this.byProtocol[datagram.protocol];
      reason = transport ? transport.take(datagram, timeUs, this.packets) : protocolName(datagram.protocol);
      if (!transport && isOtherUdp(datagram)) this.otherUdp++;
    }
    if (reason === undefined) this.taken++;
    else skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
  }

  private startFile(timeUs: number): void {
    if (this.packets === 0) this.firstUs = timeUs;
    else if (timeUs - this.firstUs < this.lastUs - OVERLAP_US)
      throw new InputError(
        "it begins before another of the files ends, so they are not parts of one capture; give the receiver's end with --receiver, or join interfaces with mergecap",
      );
  }
}
