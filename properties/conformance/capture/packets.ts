import { CaptureReader } from '../../../spec/wire/capture-reader.js';
import { Datagram, protocolName } from '../../../spec/wire/ip.js';
import { decodeFrame } from '../../../spec/wire/link.js';
import type { ValidationReport } from './report.js';

/** Takes the packets of one transport protocol. */
export interface Transport {
  /** `timeUs` counts from the capture's first packet. Returns why the packet was left out, or nothing. */
  take(datagram: Datagram, timeUs: number, frame: number): string | undefined;
  end(): void;
}

/** What reading a file came to. */
export type Reading = Pick<ValidationReport, 'format' | 'packets' | 'skipped' | 'warnings'>;

/** Reads a capture, and hands each packet to the transport with its IP protocol number. */
export async function readCapture(
  chunks: AsyncIterable<Uint8Array>,
  transports: ReadonlyMap<number, Transport>,
): Promise<Reading> {
  const datagram = new Datagram();
  const skipped = new Map<string, number>();
  let packets = 0;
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
    }
    if (reason !== undefined) skipped.set(reason, (skipped.get(reason) ?? 0) + 1);
  });
  for await (const chunk of chunks) reader.push(chunk);
  const warning = reader.end();
  for (const transport of transports.values()) transport.end();
  return {
    format: 'capture',
    packets,
    skipped: Object.fromEntries(skipped),
    warnings: warning ? [warning] : [],
  };
}
