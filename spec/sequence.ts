// Sequence numbers and timestamps are unsigned 32-bit values on a circle (RFC 9293, 3.4; RFC 7323, 5.2).
// Two of them can be compared only while they are less than 2^31 apart.
// None of these functions calls another, so each is small enough for V8 to inline wherever it stands.

/** `value` moved on by `distance`, which may be negative. */
export function seqAdd(value: number, distance: number): number {
  return (value + distance) >>> 0;
}

/** How far `a` lies after `b`; negative when it lies before. */
export function seqDiff(a: number, b: number): number {
  return (a - b) | 0;
}

/** Whether `a` comes before `b`. */
export function seqBefore(a: number, b: number): boolean {
  return ((a - b) | 0) < 0;
}

/** Whether `a` comes after `b`. */
export function seqAfter(a: number, b: number): boolean {
  return ((a - b) | 0) > 0;
}

/** Whether `a` is `b` or comes after it. */
export function seqReaches(a: number, b: number): boolean {
  return ((a - b) | 0) >= 0;
}

/** The later of the two. */
export function seqMax(a: number, b: number): number {
  return ((a - b) | 0) > 0 ? a : b;
}

/** The earlier of the two. */
export function seqMin(a: number, b: number): number {
  return ((a - b) | 0) < 0 ? a : b;
}
