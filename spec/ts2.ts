import type { Ack } from './packet.js';
import { seqAdd, seqBefore, seqDiff, seqMax, seqMin } from './sequence.js';
import { SECOND_US } from './units.js';

// What TS2's two ends, and the properties that watch them, agree on.

/** The TS options with a later echo that make a loss (ts2/8.1/count). */
export const DLI_THRESH = 3;
/** ts2/6.2.1/least: for this long after it last rose, TS.RcvMin is valid. */
export const PAWS_IDLE_US = 1200 * SECOND_US;
/** Timestamps that are this far apart compare the wrong way round. */
export const HALF_CIRCLE_US = 2 ** 31;
/** ts2/6.2.2/most */
export const PAWS_DEVIATION_US = 60 * SECOND_US;

/** Whether an ACK carries TS2's TS option, and not OTS. */
export function hasFreshEcho({ options }: Pick<Ack, 'options'>): boolean {
  return options?.ts2 === true && options.ots !== true;
}

/** Whether this very ACK has a SACK of any byte from `left` to `right`. The scoreboard may be older than the probe. */
export function sacksAny({ sack }: Pick<Ack, 'sack'>, left: number, right: number): boolean {
  return sack.some(([from, to]) => seqBefore(seqMax(from, left), seqMin(to, right)));
}

/** TS2_SLID_BTS: halfway from the target to the probe. */
export function borderTs(targetTs: number, probeTs: number): number {
  return seqAdd(targetTs, seqDiff(probeTs, targetTs) >> 1);
}
