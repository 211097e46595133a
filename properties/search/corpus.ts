import type { Scenario } from '../../spec/scenario/scenario.js';
import type { Dice } from './dice.js';
import type { Moment } from './draw-rules.js';
import type { Visits } from './visits.js';

/** The cheapest scenario that reaches a state. */
export interface Kept {
  scenario: Scenario;
  /** When it gets there, if that is known, and when its last data is acknowledged. */
  moment: Moment | null;
  doneUs: number;
}

interface Entry extends Kept {
  cost: number;
  /** The scenarios that have reached the state, and those that were drawn from this one. */
  uses: number;
}

/** The entry that is varied is the least used of so many. */
const CANDIDATES = 4;
/** Before so many scenarios, every state is rare. */
const LEAST_SCENARIOS = 20;
/** What a run costs beside its events, and how many times more with each rule. Most bugs take few faults. */
const COST = { events: 200, rule: 3 };

/** For each state of the judge that a search has reached, a scenario that reaches it. */
export class Corpus {
  private readonly byState = new Map<number, Entry>();
  private readonly entries: Entry[] = [];
  private scenarios = 0;

  /** `share` of the scenarios that are drawn vary one of its own. */
  constructor(private readonly share = 0.4) {}

  learn(scenario: Scenario, { states, doneUs }: Pick<Visits, 'states' | 'doneUs'>, events: number): void {
    const cost = (events + COST.events) * COST.rule ** scenario.rules.length;
    this.scenarios++;
    for (const [state, moment] of states) {
      const entry = this.byState.get(state);
      if (entry === undefined) {
        const first = { scenario, moment, doneUs, cost, uses: 1 };
        this.byState.set(state, first);
        this.entries.push(first);
        continue;
      }
      entry.uses++;
      if (cost >= entry.cost) continue;
      entry.scenario = scenario;
      entry.moment = moment;
      entry.doneUs = doneUs;
      entry.cost = cost;
    }
  }

  /** A scenario that is cheap and reaches a rare state; none where a fresh one is due. */
  pick(dice: Dice): Kept | undefined {
    if (this.scenarios < LEAST_SCENARIOS || this.entries.length === 0 || !dice.chance(this.share))
      return undefined;
    let best = dice.pick(this.entries);
    for (let tries = 1; tries < CANDIDATES; tries++) {
      const other = dice.pick(this.entries);
      if (other.uses * other.cost < best.uses * best.cost) best = other;
    }
    best.uses++;
    return best;
  }
}
