import type { NetworkClass } from '../../spec/network-classes.js';
import { ACTIONS, type ActionName, type Rule, type Target } from '../../spec/scenario/rules.js';
import { SCENARIO_LIMITS, type Scenario } from '../../spec/scenario/scenario.js';
import type { Dice } from './dice.js';
import { segmentsOf, wholeMs } from './draw-writes.js';

/** A verb, and whether it is aimed at ACKs. */
export type Move = readonly [action: ActionName, onAck: boolean];

/** The verbs that every profile meets. */
export const USUAL_VERBS = (Object.keys(ACTIONS) as ActionName[]).filter((verb) => !ACTIONS[verb].isSpecial);

/** The moves that make one class of fault, or those of the given habits. */
export function movesOf(network: NetworkClass | 'habit', verbs: readonly ActionName[]): Move[] {
  return verbs.flatMap((action): Move[] => [
    ...(ACTIONS[action].onData === network ? [[action, false] as const] : []),
    ...(ACTIONS[action].onAck === network ? [[action, true] as const] : []),
  ]);
}

/** A moment of a run, by the next packet of each kind, and the segments that are in flight then. */
export interface Moment extends Readonly<Record<Exclude<Target, 'path'>, number>> {
  readonly flight: number;
}

/** The moment of a segment in a run that has not been played, were it in slow start from a common first window. */
export function momentOf(dice: Dice, { window, mss, ackDelayUs }: Scenario, segment: number): Moment {
  const flight = Math.min(segment + dice.pick([1, 3, 3, 9]), Math.ceil(window / mss));
  return { segment, retransmission: 1, ack: ackDelayUs > 0 ? Math.ceil(segment / 2) : segment, flight };
}

/** Early in a transfer, anywhere in it, or at the tail of one of its writes. */
export function drawMoment(dice: Dice, scenario: Scenario): Moment {
  const { writes, mss } = scenario;
  const segments = segmentsOf(scenario);
  const segment = dice.chance(writes.length > 1 ? 0.3 : 0.15)
    ? segmentsOf({ mss, writes: writes.slice(0, dice.between(1, writes.length)) }) -
      dice.pick([0, 0, 1, 1, 2, 4])
    : dice.between(1, dice.pick([Math.min(16, segments * 0.6), segments / 2, segments]));
  return momentOf(dice, scenario, Math.max(1, segment));
}

/** Draws the rules of one scenario. Faults do harm where they meet, so most fall near one moment. */
export class RuleDrawer {
  readonly rules: Rule[];

  constructor(
    private readonly dice: Dice,
    private readonly scenario: Scenario,
    private readonly rtoUs: number,
    private readonly moment: Moment,
  ) {
    this.rules = [...scenario.rules];
  }

  add([action, onAck]: Move): void {
    const { dice, rules } = this;
    // Nothing is resent until something else has gone wrong.
    const target = onAck ? 'ack' : rules.length > 0 && dice.chance(0.35) ? 'retransmission' : 'segment';
    const first = this.position(target);
    const isRun = action !== 'stall' && action !== 'pause-reading' && dice.chance(0.45);
    const last = first + (isRun ? this.length(target) - 1 : 0);
    rules.push({ action, target, first, last, copy: 1, amount: this.amount(action) });
  }

  /** A few packets, a few round trips, about one, two or three timeouts, or anything. */
  amount(action: ActionName): number {
    const { dice, rtoUs } = this;
    const { rttUs, gapUs } = this.scenario;
    const unit = ACTIONS[action].amount?.unit;
    if (unit === undefined) return 0;
    if (unit === 'count')
      return dice.chance(0.8)
        ? dice.between(action === 'divide' ? 2 : 1, 4)
        : dice.scale(3, dice.pick([12, SCENARIO_LIMITS.repeats]));
    if (unit !== 'time') return dice.between(0, unit.length - 1);
    if (dice.chance(0.04)) return wholeMs(dice.scale(rttUs / 100, 30 * rtoUs));
    if (dice.chance(action === 'delay' || action === 'repeat' ? 0.55 : 0.15))
      return wholeMs(dice.between(1, dice.pick([8 * gapUs, rttUs / 3, 2.5 * rttUs, 2.5 * rttUs, 8 * rttUs])));
    const timeoutsUs = dice.pick([1, 1, 1, 1, 3, 3, 7]) * rtoUs;
    return wholeMs(timeoutsUs + dice.between(-rttUs, dice.chance(0.7) ? 4 * rttUs : rtoUs));
  }

  /** At the moment, just after it, within its flight, at the edge of that, or anywhere. */
  private position(target: Exclude<Target, 'path'>): number {
    const { dice, moment } = this;
    if (target === 'retransmission') return moment[target] + (dice.chance(0.55) ? 0 : dice.scale(1, 8));
    if (dice.chance(0.12)) return dice.between(1, segmentsOf(this.scenario) + (target === 'ack' ? 6 : 0));
    const { flight } = moment;
    const [least, most] = dice.pick([
      [0, 0],
      [0, 1],
      [0, 1],
      [1, 4],
      [-1, flight],
      [flight - 1, flight + 2],
    ] as const);
    return Math.max(1, moment[target] + dice.between(least, most));
  }

  /** A few packets, a part of the flight, all of it, or all that is sent. */
  private length(target: Target): number {
    const { dice } = this;
    const { flight } = this.moment;
    if (dice.chance(0.55)) return dice.between(2, 4);
    if (target === 'retransmission') return dice.scale(2, 8);
    return (
      dice.pick([
        dice.between(2, flight),
        dice.between(2, flight),
        flight + dice.between(-1, 1),
        2 * flight,
      ]) || 1
    );
  }
}
