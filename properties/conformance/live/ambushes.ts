import type { ActionName, Rule, Target } from '../../../spec/scenario/rules.js';
import type { Dice } from '../../search/dice.js';

/** Where an ambush is laid. */
export interface Ground {
  readonly dice: Dice;
  /** The segment to start at, and how many are written. */
  readonly at: number;
  readonly segments: number;
  /** The receive window in segments. */
  readonly window: number;
  readonly rttUs: number;
  /** A delay that outlasts so many timeouts. */
  outlast(timeouts: number): number;
}

/** Faults that meet where real stacks go wrong, which chance alone seldom brings together. */
export interface Ambush {
  /** The least and the most segments to write. */
  readonly size: readonly [least: number, most: number];
  /** The receive window in segments, where it matters. */
  readonly window?: readonly [least: number, most: number];
  /** Whether the application writes as much again, once the first write is acknowledged. */
  readonly writesAgain?: true;
  /** The round trips to choose from, where that matters. */
  readonly rttsMs?: readonly number[];
  lay(ground: Ground): Rule[];
}

export function rule(action: ActionName, target: Target, first: number, last = first, amount = 0): Rule {
  return { action, target, first, last, copy: 1, amount };
}

export const lose = (first: number, last = first): Rule => rule('lose', 'segment', first, last);
const some = (dice: Dice, ...rules: Rule[]): Rule[] => rules.filter(() => dice.chance(0.5));

export const AMBUSHES: Readonly<Record<string, Ambush>> = {
  'window updates and peer data among duplicates': {
    size: [8, 30],
    lay: ({ dice, at }) => {
      const habit = dice.pick(['peer-data', 'update-window'] as const);
      return [
        ...some(dice, lose(at)),
        rule(habit, 'segment', at + 1, at + dice.between(1, 2), dice.between(1, 4)),
      ];
    },
  },
  'several holes in a flight': {
    size: [20, 60],
    lay: ({ dice, at }) => [
      lose(at),
      lose(at + dice.between(1, 3)),
      ...some(dice, lose(at + dice.between(4, 8)), rule('lose', 'retransmission', dice.between(1, 3))),
    ],
  },
  'a second loss at the recovery point': {
    size: [30, 60],
    lay: ({ dice, at }) => [lose(at), lose(2 * at + dice.pick([0, 3, 9]) + dice.between(0, 3))],
  },
  'timeout upon timeout': {
    size: [2, 8],
    lay: ({ dice, at, segments }) => {
      const timeouts = dice.between(1, 6);
      return [
        lose(at, segments),
        rule('lose', 'retransmission', 1, timeouts),
        rule('lose', 'retransmission', timeouts + 2, timeouts + dice.between(2, 3)),
      ];
    },
  },
  'a timeout in a large flight': {
    size: [30, 70],
    lay: ({ dice, at }) => [
      lose(at, dice.pick([at, 2 * at + 12])),
      rule('lose', 'retransmission', 1, dice.between(1, 2)),
    ],
  },
  'a whole flight lost': {
    size: [30, 70],
    lay: ({ at }) => [lose(at, 2 * at + 2)],
  },
  'a loss beside a late segment': {
    size: [70, 110],
    lay: ({ dice, at, rttUs }) => {
      const late = at + 8 + dice.between(1, 4);
      return [lose(at + 8), rule('delay', 'segment', late, late, Math.ceil(rttUs * dice.pick([1.5, 2, 3])))];
    },
  },
  'a retransmission that outlasts the next timeout': {
    size: [2, 20],
    lay: ({ dice, at, segments, outlast }) => [
      lose(at, dice.pick([at, at + 1, segments])),
      rule(dice.pick(['stall', 'delay'] as const), 'retransmission', 1, 1, outlast(dice.between(1, 2))),
    ],
  },
  'a spike, and the duplicates of going back': {
    size: [10, 60],
    lay: ({ dice, at, outlast }) => [
      rule('stall', dice.pick(['segment', 'ack'] as const), at, at, outlast(dice.pick([1, 1, 2]))),
    ],
  },
  'a spike that hides a loss': {
    size: [6, 40],
    lay: ({ dice, at, outlast }) => [
      rule('stall', 'segment', at, at, outlast(1)),
      lose(at + dice.between(0, 3)),
      ...some(dice, lose(at + dice.between(1, 5))),
    ],
  },
  'a loss in too small a window for duplicates': {
    size: [8, 20],
    window: [2, 5],
    lay: ({ dice, at }) => [lose(at, at + dice.between(0, 2))],
  },
  'a whole flight of ACKs lost': {
    size: [3, 30],
    lay: ({ dice, at, segments }) => [rule('lose', 'ack', at, dice.pick([segments, 2 * at + 2, 2 * at + 8]))],
  },
  'divided ACKs': {
    size: [12, 40],
    lay: ({ dice, at }) => [
      rule('divide', 'ack', at, at + dice.between(0, 12), dice.between(2, 8)),
      ...some(dice, lose(at)),
    ],
  },
  'a window that closes in recovery': {
    size: [16, 40],
    window: [4, 12],
    lay: ({ dice, at, outlast }) => [
      lose(at + dice.between(0, 3)),
      rule('pause-reading', 'segment', at, at, outlast(1)),
      ...some(dice, rule('lose', 'ack', at + dice.between(3, 12), at + 14)),
    ],
  },
  'a lost window update': {
    size: [16, 30],
    window: [2, 6],
    lay: ({ dice, at, window, outlast }) => {
      const update = at + dice.mostly(window, 0.3, [2 * window, Math.ceil(window / 2)]);
      return [
        rule('pause-reading', 'segment', at, at, outlast(1)),
        rule('lose', 'ack', update, update + dice.between(0, 2)),
      ];
    },
  },
  'an ACK overtaken while the window closes': {
    size: [16, 30],
    window: [3, 8],
    lay: ({ dice, at, window, outlast, rttUs }) => [
      rule('pause-reading', 'segment', at, at, outlast(1)),
      rule('delay', 'ack', at, at + dice.between(0, window / 2), dice.between(1, 3) * rttUs),
    ],
  },
  'duplicates with nothing outstanding': {
    size: [4, 8],
    writesAgain: true,
    lay: ({ dice, segments, rttUs }) => [
      rule('duplicate', 'segment', segments, segments, dice.between(1, 4)),
      rule('delay', 'segment', segments + 1, segments + 1, rttUs),
    ],
  },
  'a long transfer': {
    size: [80, 400],
    window: [64, 256],
    rttsMs: [20, 100, 400, 800],
    lay: ({ dice }) => (dice.chance(0.75) ? [lose(dice.between(2, 30))] : []),
  },
  'a lost or late tail': {
    size: [12, 70],
    lay: ({ dice, segments, rttUs }) => {
      const late = rule('stall', 'ack', segments - dice.between(0, 3), segments, dice.between(2, 4) * rttUs);
      const lost = lose(segments - dice.between(1, 4));
      return dice.pick([
        [lose(segments)],
        [lose(segments), lose(dice.between(8, 24))],
        [late, lost],
        [lose(segments - 2, segments)],
      ]);
    },
  },
  'a loss that a needless probe brings out': {
    size: [12, 40],
    rttsMs: [20, 100],
    lay: ({ dice, segments, rttUs }) => [
      lose(segments - 1),
      rule('delay', 'segment', segments, segments, dice.between(5, 7) * rttUs),
    ],
  },
  'a burst of losses': {
    size: [40, 70],
    lay: ({ dice, at }) => [lose(at + 12, at + 12 + dice.between(4, 14))],
  },
  'a lost retransmission': {
    size: [24, 60],
    rttsMs: [10, 100],
    lay: ({ at }) => [lose(at + 12), rule('lose', 'retransmission', 1)],
  },
  'reordering, again and again': {
    size: [30, 60],
    lay: ({ dice, at, rttUs }) =>
      [at, at + dice.between(10, 20)].map((segment) =>
        rule('delay', 'segment', segment, segment, Math.ceil((rttUs * dice.between(1, 8)) / 40)),
      ),
  },
};
