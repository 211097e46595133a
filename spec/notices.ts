// The packet options by which gateways and receivers tell a sender why data is missing.
import type { PacketOptions } from './packet.js';
import type { Range } from './ranges.js';

/** A segment or an ACK, which may carry options. */
interface Carrier {
  readonly options?: PacketOptions | undefined;
}

/** The first byte of the segment that an ACK reports as damaged (caiad/3.1/corruption-option). */
export function corruptedSeqOf({ options }: Carrier): number | undefined {
  return options?.corrupted as number | undefined;
}

/** Whether an ACK carries ECN-Echo. */
export function hasEcnEcho({ options }: Carrier): boolean {
  return options?.ece === true;
}

/** caiad/3.1/no-congestion */
export function saysNoCongestion({ options }: Carrier): boolean {
  return options?.noCongestion === true;
}

/** The bytes among which gateways have dropped some (rn-tcp/3.3/insert). */
export function droppedRangeOf({ options }: Carrier): Range | undefined {
  return options?.dropped as Range | undefined;
}

/** How far the EPDN-TTL has fallen behind the TTL: the gateways passed that lack EPDN (rn-tcp/3.4/ttl). */
export function ttlDifferenceOf({ options }: Carrier): number {
  return (options?.ttlDifference as number | undefined) ?? 0;
}

/** Whether an ACK says that its first missing segment is only late (rn-tcp/4.1/drop-negative). */
export function isDropNegative({ options }: Carrier): boolean {
  return options?.dropNegative === true;
}
