import {
  DEFAULT_SCENARIO,
  PEER_OPTIONS,
  type PeerOption,
  type Scenario,
} from '../../spec/scenario/scenario.js';
import { MILLISECOND_US as MS } from '../../spec/units.js';
import type { Dice } from './dice.js';
import { drawWrites, type Lengths, segmentsOf } from './draw-writes.js';

/** Where a window or a count of bytes outgrows its field. */
const BOUNDARY_BYTES = [2 ** 15, 2 ** 16 - 1, 2 ** 16, 2 ** 17, 2 ** 20, 2 ** 24, 2 ** 30];

/** A long transfer mostly gets room to grow in. Others get a few segments, a part of one, or plenty. */
function drawWindow(dice: Dice, mss: number, isLong: boolean): number {
  if (dice.chance(isLong ? 0.75 : 0.06))
    return Math.max(mss, dice.chance(0.5) ? dice.pick(BOUNDARY_BYTES) : dice.scale(16, 2000) * mss);
  // Forty leave room for window updates where there is no scale.
  if (isLong || dice.chance(0.7)) return dice.pick([64, 64, 40]) * mss;
  return dice.scale(1, 14) * mss + dice.mostly(0, 0.3, [1, -1, mss >> 1, -(mss >> 1)]);
}

function drawOptions(dice: Dice, needs: readonly PeerOption[]): PeerOption[] | null {
  if (dice.chance(0.65)) return null;
  const keepsNeeds = dice.chance(0.9);
  const usual = PEER_OPTIONS.filter((option) => (keepsNeeds && needs.includes(option)) || dice.chance(0.5));
  return keepsNeeds && needs.includes('ecn') ? [...usual, 'ecn'] : usual;
}

/** Just before the place where a 32-bit number wraps, unsigned or signed. */
export function nearWrap(dice: Dice, span: number): number {
  return (dice.mostly(2 ** 32, 0.3, [2 ** 31]) - dice.between(0, span)) >>> 0;
}

/** A connection and its application, on a network that has no faults yet. */
export function drawConnection(
  dice: Dice,
  profile: string,
  needs: readonly PeerOption[],
  lengths: Lengths,
): Scenario {
  const usual = DEFAULT_SCENARIO;
  const mss = dice.mostly(usual.mss, 0.2, [100, 536, 1095, 1448, 1460, 2191, 4000, 8948]);
  const rttUs = dice.mostly(
    usual.rttUs,
    0.3,
    [2, 10, 20, 250, 400, 800].map((ms) => ms * MS),
  );
  const writes = drawWrites(dice, { mss, rttUs }, lengths);
  const tickUs = dice.mostly(usual.tickUs, 0.2, [100, 10 * MS, 100 * MS, 500 * MS, 1000 * MS]);
  const wraps = dice.chance(0.3);
  const bytes = writes.reduce((sum, write) => sum + write.bytes, 0);
  return {
    ...usual,
    profile,
    mss,
    writes,
    tickUs,
    rttUs,
    gapUs: dice.mostly(usual.gapUs, 0.25, [0, 100, 5 * MS]),
    window: drawWindow(dice, mss, segmentsOf({ writes, mss }) > lengths.usual),
    ssthresh: dice.chance(0.3) ? dice.between(2, 12) * mss : null,
    seq: wraps ? nearWrap(dice, bytes) : usual.seq,
    tsval:
      wraps && dice.chance(0.7) ? nearWrap(dice, (dice.pick([500, 1500, 4000]) * MS) / tickUs) : usual.tsval,
    options: drawOptions(dice, needs),
    ackDelayUs: dice.mostly(0, 0.3, [40 * MS, 200 * MS]),
    echoDuplicates: dice.chance(0.15),
  };
}
