import { Arbitrary, type Random, Stream, Value } from 'fast-check';
import type { NetworkClass } from '../../../spec/network-classes.js';
import { classOf } from '../../../spec/scenario/rules.js';
import {
  DEFAULT_SCENARIO,
  PEER_OPTIONS,
  type PeerOption,
  type Scenario,
} from '../../../spec/scenario/scenario.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { sample } from '../../draw.js';
import { adversary } from '../../search/adversary.js';
import { Dice } from '../../search/dice.js';
import { AMBUSHES } from './ambushes.js';
import type { Sequel } from './sequel.js';

/** What the scenarios are fitted to. */
export interface Quarry {
  /** The options that its claims need. */
  readonly needs: readonly PeerOption[];
  readonly rtoUs: number;
  /** These faults and no others; null mixes all of them. */
  readonly network: readonly NetworkClass[] | null;
}

/** A scenario, and what follows it. */
export interface Draw {
  readonly scenario: Scenario;
  readonly sequel?: Sequel;
}

const AMBUSH_SHARE = 0.5;
const SEQUEL_SHARE = 0.4;
const BATCH = 100;
/** In segments. */
const USUAL_WINDOW = 64;

/** The usual adversary, with ambushes mixed in. A sender's first ssthresh is its own. */
class LiveAdversary extends Arbitrary<Draw> {
  private readonly usual: Arbitrary<Scenario>;

  constructor(private readonly quarry: Quarry) {
    super();
    const { needs, network, rtoUs } = quarry;
    this.usual = adversary({
      profile: DEFAULT_SCENARIO.profile,
      needs,
      network,
      minRtoUs: rtoUs,
      provokedBy: [],
    });
  }

  generate(random: Random): Value<Draw> {
    const dice = new Dice(random);
    const { needs } = this.quarry;
    const usual = this.usual.generate(random, undefined).value;
    const options = usual.options ?? dice.pick([needs, needs, PEER_OPTIONS, []]);
    const scenario = { ...usual, options: options.length > 0 ? options : null, ssthresh: null };
    const isAmbush = dice.chance(AMBUSH_SHARE);
    const drawn = isAmbush ? this.ambush(scenario, dice) : scenario;
    if (!dice.chance(SEQUEL_SHARE) || drawn.window < USUAL_WINDOW * drawn.mss)
      return new Value({ scenario: drawn }, undefined);
    const pauseUs = dice.chance(0.75)
      ? MILLISECOND_US
      : dice.between(4, 40) * Math.max(this.quarry.rtoUs, drawn.rttUs);
    return new Value({ scenario: drawn, sequel: { segments: dice.between(30, 90), pauseUs } }, undefined);
  }

  canShrinkWithoutContext(_: unknown): _ is Draw {
    return false;
  }

  shrink(): Stream<Value<Draw>> {
    return Stream.nil();
  }

  private ambush(scenario: Scenario, dice: Dice): Scenario {
    const { mss } = scenario;
    const { rtoUs, network } = this.quarry;
    const { size, window: windows, writesAgain, rttsMs, lay } = dice.pick(Object.values(AMBUSHES));
    const rttUs = rttsMs === undefined ? scenario.rttUs : dice.pick(rttsMs) * MILLISECOND_US;
    const segments = dice.between(...size);
    const window = windows === undefined ? USUAL_WINDOW : dice.between(...windows);
    const outlast = (timeouts: number): number =>
      Math.round(((2 ** timeouts - 1) * rtoUs + dice.between(rttUs, 3 * rttUs)) / MILLISECOND_US) *
      MILLISECOND_US;
    const at = dice.between(1, Math.min(16, segments * 0.6));
    const rules = lay({ dice, segments, window, at, rttUs, outlast });
    const isAllowed = rules.every(
      (rule) => network === null || [...network, 'habit'].includes(classOf(rule) ?? ''),
    );
    if (!isAllowed) return scenario;
    const writes = [0, ...(writesAgain ? [outlast(1)] : [])].map((atUs) => ({ bytes: segments * mss, atUs }));
    return {
      ...scenario,
      rttUs,
      rules,
      writes,
      window: window * mss,
    };
  }
}

/** That many scenarios, the same for the same seed. */
export function* scenariosFor(quarry: Quarry, seed: number, runs: number): Generator<Draw> {
  const arbitrary = new LiveAdversary(quarry);
  for (let done = 0; done < runs; done += BATCH)
    yield* sample(() => arbitrary, {
      seed: Math.imul(seed, 0x9e3779b1) + done,
      numRuns: Math.min(BATCH, runs - done),
    });
}
