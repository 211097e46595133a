import type { Rule } from '../../spec/scenario/rules.js';
import type { PeerOption, Scenario, Write } from '../../spec/scenario/scenario.js';
import { MILLISECOND_US as MS } from '../../spec/units.js';
import type { Dice } from './dice.js';
import { drawConnection, nearWrap } from './draw-connection.js';
import type { Lengths } from './draw-writes.js';

/** Small messages that leave one to a packet, and so share one only when they are resent. */
function drawTrickle(dice: Dice, mss: number): Write[] {
  const bytes = Math.floor(mss / dice.between(3, 8));
  const gapUs = dice.pick([1, 2, 10]) * MS;
  return Array.from({ length: dice.between(2, 10) }, (_, index) => ({ bytes, atUs: index * gapUs }));
}

/** An SCTP association and its application, on a network that has no faults yet. */
export function drawAssociation(
  dice: Dice,
  profile: string,
  needs: readonly PeerOption[],
  lengths: Lengths,
): Scenario {
  const connection = drawConnection(dice, profile, needs, lengths);
  const { mss } = connection;
  const streams = dice.mostly(1, 0.4, [2, 3, 5]);
  return {
    ...connection,
    seq: connection.seq === 0 ? 0 : nearWrap(dice, 30),
    options: dice.chance(0.05) ? needs.filter(() => dice.chance(0.5)) : null,
    // An association offers room for one packet at least.
    window: Math.max(connection.window, mss),
    writes: dice.chance(0.2) ? drawTrickle(dice, mss) : connection.writes,
    paths: dice.chance(0.35) ? 2 : 1,
    messageBytes: dice.chance(0.2) ? Math.floor(mss * dice.pick([0.3, 0.45, 0.45, 0.7])) : null,
    streams,
    unordered: dice.chance(0.3) ? dice.between(1, streams) : 0,
  };
}

/** Of two paths, one may lose everything. */
export function drawDeadPath(dice: Dice, { paths }: Scenario): Rule[] {
  if (paths === 1 || dice.chance(0.7)) return [];
  const first = dice.pick([1, 2, 2]);
  return [{ action: 'lose', target: 'path', first, last: first, copy: 1, amount: 0 }];
}
