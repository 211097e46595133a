import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import { ALL_CLASSES, type NetworkClass } from '../../spec/network-classes.js';
import { ACTIONS, type ActionName, type Rule } from '../../spec/scenario/rules.js';
import { PEER_OPTIONS, type PeerOption, type Scenario } from '../../spec/scenario/scenario.js';
import type { Transport } from '../../spec/sctp.js';
import { SECOND_US } from '../../spec/units.js';
import type { Corpus, Kept } from './corpus.js';
import { Dice } from './dice.js';
import { drawAssociation, drawDeadPath } from './draw-association.js';
import { drawConnection } from './draw-connection.js';
import {
  drawMoment,
  type Moment,
  type Move,
  momentOf,
  movesOf,
  RuleDrawer,
  USUAL_VERBS,
} from './draw-rules.js';
import { drawSequel, type Lengths, segmentsOf } from './draw-writes.js';
import { afterPrelude, faultsOf, preludesWithin } from './preludes.js';
import { simplerScenarios } from './shrink.js';
import { withOtherSetting, withRuleChanged } from './vary.js';

/** Whom the adversary plays against, and with what. */
export interface AdversaryOptions {
  readonly profile: string;
  /** TCP when absent. */
  readonly transport?: Transport;
  readonly needs: readonly PeerOption[];
  /** These faults and no others; null mixes all of them. */
  readonly network: readonly NetworkClass[] | null;
  /** The sender's least RTO, which delays are scaled to. */
  readonly minRtoUs: number;
  /** Habits and faults beyond the usual ones. */
  readonly provokedBy: readonly ActionName[];
  /** Situations to start some scenarios from, as lines joined by `;`. */
  readonly preludes?: readonly string[];
  /** True for someone else's sender, which chooses its own ssthresh, and is offered no option unless it is named. */
  readonly isForeign?: boolean;
  /** When absent, those for a sender that states its acts, which need little data to show. */
  readonly lengths?: Lengths;
}

const MODEL_LENGTHS: Lengths = { usual: 60, long: 600, longShare: 0.01 };
const USUAL_HABITS: readonly ActionName[] = ['peer-data', 'update-window', 'pause-reading'];
/** The plain faults set up the situations in which the exotic ones matter, so they come more often. */
const WEIGHTED_CLASSES: readonly NetworkClass[] = [
  // Marks pass by a sender without ECN, so they come only where a machine is `provokedBy` them.
  ...ALL_CLASSES.filter((name) => name !== 'mark'),
  ...new Array<NetworkClass>(5).fill('loss'),
  ...(['spike', 'spike', 'reorder', 'reorder'] as const),
];

/** How many times more a class comes up against a machine that names one of its usual verbs. */
const PROVOKED_WEIGHT = 6;
/** The share of fresh scenarios that start from a prelude, where there are any. */
const PRELUDE_SHARE = 0.25;
const MOST_RULES = 12;
/** A receive window of up to so many segments closes soon after reading stops. */
const SMALL_WINDOW = 14;

function provokedClasses(verb: ActionName): NetworkClass[] {
  const { onData = 'habit', isSpecial } = ACTIONS[verb];
  return isSpecial || onData === 'habit' ? [] : new Array<NetworkClass>(PROVOKED_WEIGHT).fill(onData);
}

class Adversary extends Arbitrary<Scenario> {
  private readonly habits: readonly Move[];
  private readonly classes: readonly NetworkClass[];
  private readonly moves: ReadonlyMap<NetworkClass, readonly Move[]>;
  private readonly preludes: readonly Scenario[];
  private readonly lengths: Lengths;

  constructor(
    private readonly options: AdversaryOptions,
    private readonly corpus: Corpus | undefined,
  ) {
    super();
    this.habits = movesOf('habit', [...USUAL_HABITS, ...options.provokedBy]);
    this.classes = options.network ?? [...WEIGHTED_CLASSES, ...options.provokedBy.flatMap(provokedClasses)];
    const verbs = [...new Set([...USUAL_VERBS, ...options.provokedBy])];
    this.moves = new Map(ALL_CLASSES.map((network) => [network, movesOf(network, verbs)]));
    this.preludes = preludesWithin(options.preludes ?? [], options.network);
    this.lengths = options.lengths ?? MODEL_LENGTHS;
  }

  generate(random: Random): Value<Scenario> {
    const dice = new Dice(random);
    const kept = this.corpus?.pick(dice);
    return new Value(kept === undefined ? this.fresh(dice) : this.varied(dice, kept), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Scenario {
    return typeof value === 'object' && value !== null && 'rules' in value;
  }

  shrink(scenario: Scenario): Stream<Value<Scenario>> {
    return new Stream(simplerScenarios(scenario)).map((simpler) => new Value(simpler, undefined));
  }

  private connection(dice: Dice): Scenario {
    const { profile, needs, transport } = this.options;
    const drawn = (transport === 'sctp' ? drawAssociation : drawConnection)(
      dice,
      profile,
      needs,
      this.lengths,
    );
    if (!this.options.isForeign) return drawn;
    const options = drawn.options ?? dice.pick([needs, needs, needs, needs, PEER_OPTIONS, []]);
    return { ...drawn, options: options.length > 0 ? options : null, ssthresh: null };
  }

  private fresh(dice: Dice): Scenario {
    const connection = this.connection(dice);
    if (this.preludes.length > 0 && dice.chance(PRELUDE_SHARE / (this.options.isForeign ? 2 : 1))) {
      const start = afterPrelude(connection, dice.pick(this.preludes));
      const moment = momentOf(dice, start, start.rules.at(-1)?.first ?? 1);
      return { ...start, rules: this.withMoreRules(dice, start, moment, dice.pick([0, 0, 1, 1, 1, 2, 3])) };
    }
    // A sender's first RTO is a second, whatever its floor.
    const rtoUs = dice.mostly(this.options.minRtoUs, 0.3, [SECOND_US]);
    const drawer = new RuleDrawer(dice, connection, rtoUs, drawMoment(dice, connection));
    const { rules } = drawer;
    if (connection.window <= SMALL_WINDOW * connection.mss && dice.chance(0.3))
      drawer.add(['pause-reading', false]);
    const classes = this.drawClasses(dice);
    for (const network of classes) drawer.add(this.moveOf(dice, network));
    while (classes.length > 0 && rules.length < MOST_RULES && dice.chance(0.5))
      drawer.add(this.moveOf(dice, dice.pick(classes)));
    while (dice.chance(0.33)) drawer.add(dice.pick(this.habits));
    if (classes.includes('loss')) rules.push(...drawDeadPath(dice, connection));
    return { ...connection, rules };
  }

  /** Goes on from a state that is seldom reached: with more faults at that moment, with more data, or a little differently. */
  private varied(dice: Dice, { scenario, moment, doneUs }: Kept): Scenario {
    const { lengths } = this;
    const { rules, writes } = scenario;
    const mayGoOn = doneUs >= (writes.at(-1)?.atUs ?? 0) && segmentsOf(scenario) < 2 * lengths.usual;
    if (mayGoOn && dice.chance(0.3)) {
      const longer = { ...scenario, writes: [...writes, ...drawSequel(dice, scenario, doneUs, lengths)] };
      // Whatever the sender has wrongly kept from before then meets a fault.
      const first = momentOf(dice, scenario, segmentsOf(scenario) + dice.scale(1, 16));
      return { ...longer, rules: this.withMoreRules(dice, longer, first, dice.pick([0, 0, 1])) };
    }
    if (dice.chance(0.12)) return withOtherSetting(dice, scenario, this.connection(dice));
    const near = moment ?? drawMoment(dice, scenario);
    if (rules.length >= MOST_RULES || (rules.length > 0 && dice.chance(0.3)))
      return withRuleChanged(dice, scenario, new RuleDrawer(dice, scenario, this.options.minRtoUs, near));
    return { ...scenario, rules: this.withMoreRules(dice, scenario, near, dice.pick([1, 1, 1, 2])) };
  }

  /** Some are of the classes that it has, since a guarantee is tested only where those of its limits are absent. */
  private withMoreRules(dice: Dice, scenario: Scenario, moment: Moment, count: number): Rule[] {
    const drawer = new RuleDrawer(dice, scenario, this.options.minRtoUs, moment);
    const had = faultsOf(scenario);
    for (let added = 0; added < count; added++) {
      const classes = had.length > 0 && dice.chance(0.3) ? had : this.classes;
      const isHabit = classes.length === 0 || dice.chance(0.2);
      drawer.add(isHabit ? dice.pick(this.habits) : this.moveOf(dice, dice.pick(classes)));
    }
    return drawer.rules;
  }

  private moveOf(dice: Dice, network: NetworkClass): Move {
    return dice.pick(this.moves.get(network) ?? []);
  }

  /** Each scenario switches on a few classes, since faults of one class can keep those of another from mattering. */
  private drawClasses(dice: Dice): NetworkClass[] {
    const choices = [...this.classes];
    const isAll = this.options.network !== null && choices.length <= 4 && dice.chance(0.6);
    const few = dice.chance(0.03) ? 0 : dice.pick([1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 6]);
    const classes: NetworkClass[] = [];
    for (let left = Math.min(choices.length, isAll ? choices.length : few); left > 0; left--)
      classes.push(choices.splice(dice.between(0, choices.length - 1), 1)[0] as NetworkClass);
    return classes;
  }
}

/**
 * Scenarios that pick the fate of each packet sent, and shrink to a few lines. Given a corpus that is told how each
 * went, it also varies those that have reached a rare state.
 */
export function adversary(options: AdversaryOptions, corpus?: Corpus): Arbitrary<Scenario> {
  return new Adversary(options, corpus);
}
