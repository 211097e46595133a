// Closed forms that the engines are held against.
import { SECOND_US } from '../../spec/units.js';

/** A path with random loss and no queue to speak of. */
export interface LossyPath {
  readonly mss: number;
  readonly rttUs: number;
  readonly loss: number;
  /** 2 with delayed ACKs. By default 1. */
  readonly segmentsPerAck?: number;
  /** By default 1 s. */
  readonly rtoUs?: number;
  /** The receive window. By default it never limits. */
  readonly windowSegments?: number;
}

/** The square-root law (Mathis, Semke, Mahdavi and Ott, 1997): periodic loss, and no timeouts. */
export function squareRootLawBps({ mss, rttUs, loss, segmentsPerAck = 1 }: LossyPath): number {
  return ((mss * 8 * SECOND_US) / rttUs) * Math.sqrt(3 / (2 * segmentsPerAck * loss));
}

/** The formula of Padhye, Firoiu, Towsley and Kurose (1998), which adds timeouts and a window limit. */
export function padhyeBps(path: LossyPath): number {
  const { mss, rttUs, loss, segmentsPerAck = 1, rtoUs = SECOND_US } = path;
  const halvingUs = rttUs * Math.sqrt((2 * segmentsPerAck * loss) / 3);
  const timeoutShare = Math.min(1, 3 * Math.sqrt((3 * segmentsPerAck * loss) / 8));
  const segmentUs = halvingUs + rtoUs * timeoutShare * loss * (1 + 32 * loss ** 2);
  const windowUs = rttUs / (path.windowSegments ?? Number.POSITIVE_INFINITY);
  return (mss * 8 * SECOND_US) / Math.max(segmentUs, windowUs);
}
