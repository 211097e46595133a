import type { Scenario, Write } from '../../spec/scenario/scenario.js';
import { writesOf } from '../../spec/scenario/series.js';
import { MILLISECOND_US as MS, SECOND_US } from '../../spec/units.js';
import type { Dice } from './dice.js';

/** How many segments a transfer has. Long ones are dear, so they are rare. */
export interface Lengths {
  /** The most of a usual one, and of a long one. */
  readonly usual: number;
  readonly long: number;
  readonly longShare: number;
}

type Path = Pick<Scenario, 'mss' | 'rttUs'>;

export const wholeMs = (durationUs: number): number => Math.max(1, Math.round(durationUs / MS)) * MS;

/** Exact for a sender that neither splits nor joins writes. */
export function segmentsOf({ writes, mss }: Pick<Scenario, 'writes' | 'mss'>): number {
  return writes.reduce((sum, { bytes }) => sum + Math.ceil(bytes / mss), 0);
}

function drawSegments(dice: Dice, { usual, long, longShare }: Lengths): number {
  if (dice.chance(longShare)) return dice.scale(usual, long);
  return dice.chance(0.15) ? dice.between(1, 5) : dice.scale(5, usual);
}

/** From less than a packet's time to many timeouts. */
export function drawPauseUs(dice: Dice): number {
  if (dice.chance(0.4)) return dice.pick([1, 10, 30, 100, 300, 1000, 1500, 4000]) * MS;
  return wholeMs(dice.chance(0.6) ? dice.scale(MS, 3 * SECOND_US) : dice.scale(SECOND_US, 60 * SECOND_US));
}

function drawBulk(dice: Dice, { mss }: Path, segments: number, atUs: number): Write {
  return { bytes: segments * mss - (dice.chance(0.2) ? dice.between(0, mss - 1) : 0), atUs };
}

/** An application that is slower than the path, so that the window is seldom full. */
function drawTrickle(dice: Dice, { mss, rttUs }: Path, segments: number, atUs: number): Write[] {
  const bytes = dice.pick([dice.between(1, mss), mss, mss, 2 * mss]);
  const everyUs = wholeMs(rttUs * dice.pick([0.02, 0.2, 0.5, 0.9, 0.9, 1.5, 3]));
  return writesOf({ bytes, atUs, everyUs, times: Math.ceil(segments / Math.ceil(bytes / mss)) });
}

function drawPhase(dice: Dice, path: Path, segments: number, atUs: number): Write[] {
  if (dice.chance(0.2)) return drawTrickle(dice, path, segments, atUs);
  return [
    dice.chance(0.2) ? { bytes: dice.between(1, path.mss), atUs } : drawBulk(dice, path, segments, atUs),
  ];
}

/** One bulk transfer, or a few bursts, small writes and trickles with pauses between them. */
export function drawWrites(dice: Dice, path: Path, lengths: Lengths): Write[] {
  const segments = drawSegments(dice, lengths);
  if (dice.chance(0.68)) return [drawBulk(dice, path, segments, 0)];
  const phases = dice.pick([2, 2, 2, 3, 3, 4, 6]);
  const writes: Write[] = [];
  for (let phase = 0; phase < phases; phase++) {
    const last = writes.at(-1);
    const atUs = last === undefined ? 0 : last.atUs + drawPauseUs(dice);
    writes.push(...drawPhase(dice, path, dice.between(1, 1 + (2 * segments) / phases), atUs));
  }
  return writes;
}

/** More data once all is delivered. What a sender then sends shows the window that it has been left with. */
export function drawSequel(dice: Dice, path: Path, doneUs: number, { usual }: Lengths): Write[] {
  const atUs = wholeMs(doneUs + (dice.chance(0.6) ? MS : drawPauseUs(dice)));
  const trickle = dice.chance(0.25) ? drawTrickle(dice, path, dice.scale(usual / 6, usual), atUs) : [];
  const bulkAtUs = (trickle.at(-1)?.atUs ?? atUs - MS) + MS;
  return [...trickle, drawBulk(dice, path, dice.between(usual / 6, usual * 0.7), bulkAtUs)];
}
