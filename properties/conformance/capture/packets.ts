import { CaptureReader } from '../../../spec/wire/capture-reader.js';
import { Datagram, protocolName, UDP_PROTOCOL } from '../../../spec/wire/ip.js';
import { decodeFrame } from '../../../spec/wire/link.js';
import type { ValidationReport } from './report.js';
import { refuseUndecoded } from './unjudged.js';

/** Takes the packets of one transport protocol. */
export interface Transport {
  /** `timeUs` counts from the capture's first packet. Returns why the packet was left out, or nothing. */
  take(datagram: Datagram, timeUs: number, frame: number): string | undefined;
  end(): void;
}

/** What reading a file came to. */
export type Reading = Pick<ValidationReport, 'format' | 'packets' | 'skipped' | 'undecoded' | 'warnings'>;

/** The reasons for leaving a packet out that are no failure to decode it. */
const UNDERSTOOD =
  /^(captured twice|ARP|LACP|LLDP|EAPOL|PPPoE discovery|ICMP|ICMPv6|IGMP|OSPF|UDP|SCTP|.*not IP|.*no packet)$/;

/** Tunnels use the ports above those of the system's own services, such as DNS and DHCP. */
function isOtherUdp({ protocol, view, start, end }: Datagram): boolean {
  if (protocol !== UDP_PROTOCOL) return false;
  return end - start < 4 || Math.min(view.getUint16(start), view.getUint16(start + 2)) >= 1024;
}

/** Reads a capture, and hands each packet to the transport with its IP protocol number. */
export async function readCapture(
  chunks: AsyncIterable<Uint8Array>,
  transports: ReadonlyMap<number, Transport>,
): Promise<Reading> {
  const datagram = new Datagram();
  const skipped = new Map<string, number>();
  let packets = 0;
  let taken = 0;
  let otherUdp = 0;
  let firstUs = 0;
  const reader = new CaptureReader((frame) => {
    packets = frame.number;
    if (packets === 1) firstUs = frame.timeUs;
    let reason = decodeFrame(frame, datagram);
    if (reason === undefined) {
      const transport = transports.get(datagram.protocol);
      // Whole already, but V8 would keep it as a float, and box it in every record that is made from it.
      const timeUs = Math.trunc(frame.timeUs - firstUs);
      reason = transport ? transport.take(datagram, timeUs, frame.number) : protocolName(datagram.protocol);
      if (!transport && isOtherUdp(datagram)) otherUdp++;
    }
    if (reason === undefined) taken++;
    else skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
  });
  for await (const chunk of chunks) reader.push(chunk);
  const warning = reader.end();
  for (const transport of transports.values()) transport.end();
  let undecoded = 0;
  for (const [reason, count] of skipped) if (!UNDERSTOOD.test(reason)) undecoded += count;
  const reading: Reading = {
    format: 'capture',
    packets,
    skipped: Object.fromEntries(skipped),
    undecoded,
    warnings: warning ? [warning] : [],
  };
  refuseUndecoded(reading, taken, otherUdp);
  return reading;
}
