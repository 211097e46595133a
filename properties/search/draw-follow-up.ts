import type { Arbitrary } from 'fast-check';
import type { NetworkClass } from '../../spec/network-classes.js';
import { type ActionName, classOf, type Rule } from '../../spec/scenario/rules.js';
import type { Scenario } from '../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../spec/trace.js';
import { type Dice, drawnWith } from './dice.js';
import { wholeMs } from './draw-writes.js';
import { type Landmark, type Landmarks, landmarksOf } from './landmarks.js';

/** A packet of some kind, in the latest of the simplest runs that have one. */
interface Entry {
  readonly scenario: Scenario;
  readonly landmark: Landmark;
  readonly run: Landmarks;
  /** The follow-ups of this kind so far, and those before the present round of faults. After a round any run takes over. */
  uses: number;
  readonly usesBefore: number;
}

const ON_ACKS: readonly ActionName[] = ['lose', 'delay', 'duplicate', 'stall'];
const ON_DATA: readonly ActionName[] = ['lose', 'peer-data', 'delay', 'update-window'];
/** The share of a search, once there is something to follow up. */
const SHARE = 0.25;
/** A longer run is too dear to play again and again. */
const MOST_EVENTS = 600;

/** Plays earlier scenarios again with one fault more, so that each kind of packet meets each plain fault in turn. */
export class FollowUps {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly network: readonly NetworkClass[] | null,
    private readonly rtoUs: number,
  ) {}

  learn(scenario: Scenario, trace: readonly TraceEvent[]): void {
    if (trace.length > MOST_EVENTS) return;
    const run = landmarksOf(trace);
    for (const [kind, landmark] of run.byKind) {
      const entry = this.entries.get(kind);
      const uses = entry?.uses ?? 0;
      const isSpent = entry === undefined || uses - entry.usesBefore >= ON_ACKS.length;
      if (isSpent || scenario.rules.length <= entry.scenario.rules.length)
        this.entries.set(kind, {
          scenario,
          landmark,
          run,
          uses,
          usesBefore: isSpent ? uses : entry.usesBefore,
        });
    }
  }

  among(others: Arbitrary<Scenario>): Arbitrary<Scenario> {
    return drawnWith(others, (dice) => {
      const [entry] = [...this.entries.values()].sort((a, b) => a.uses - b.uses);
      return entry !== undefined && dice.chance(SHARE) ? this.followUp(dice, entry) : undefined;
    });
  }

  private allows(rule: Rule): boolean {
    const name = classOf(rule);
    return name === 'habit' || (this.network?.some((each) => each === name) ?? true);
  }

  private followUp(dice: Dice, entry: Entry): Scenario | undefined {
    const { scenario, landmark, run } = entry;
    const actions = landmark.target === 'ack' ? ON_ACKS : ON_DATA;
    const fault = this.faultAt(
      dice,
      scenario,
      landmark,
      actions[entry.uses++ % actions.length] as ActionName,
    );
    if (!this.allows(fault)) return undefined;
    const faulty = { ...scenario, rules: [...scenario.rules, fault] };
    const doneUs =
      run.doneUs + scenario.rttUs + (fault.action === 'delay' || fault.action === 'stall' ? fault.amount : 0);
    if (doneUs < (scenario.writes.at(-1)?.atUs ?? 0)) return faulty;
    // More data shows what the sender has wrongly kept. Its first two segments swap places, which must change nothing.
    const first = run.segments + 1;
    const swap = {
      ...fault,
      action: 'delay',
      target: 'segment',
      first,
      last: first,
      amount: wholeMs(1.4 * scenario.gapUs) + 1000,
    } as const;
    return {
      ...faulty,
      writes: [...scenario.writes, { bytes: dice.between(4, 16) * scenario.mss, atUs: wholeMs(doneUs) }],
      rules: this.allows(swap) ? [...faulty.rules, swap] : faulty.rules,
    };
  }

  /** Sized so that it matters: a delay lets later packets overtake, and duplicates stop just under the threshold or at it. */
  private faultAt(dice: Dice, { rttUs }: Scenario, { target, number }: Landmark, action: ActionName): Rule {
    const rule = { action, target, first: number, last: number, copy: 1, amount: 0 };
    if (action === 'lose') return { ...rule, last: number + dice.pick([0, 1, 3]) };
    if (action === 'delay') return { ...rule, amount: wholeMs(dice.between(0.6 * rttUs, 2.5 * rttUs)) };
    if (action === 'stall') return { ...rule, amount: wholeMs(this.rtoUs + dice.between(rttUs, 4 * rttUs)) };
    if (action === 'duplicate') return { ...rule, amount: dice.pick([2, 2, 3]) };
    return { ...rule, last: number + dice.pick([0, 64, 64]), amount: 1 };
  }
}
