import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { Finding } from '../../invariants/property.js';
import { wayOf } from '../batch.js';
import type { Subject } from '../trial.js';
import { type Caps, CutOff, type Start, searchedScenario } from './bounds.js';
import { ChoiceRecorder } from './choice-recorder.js';
import { type Keys, keysOf } from './keys.js';
import { ChoiceNetwork } from './network.js';
import { Seen } from './seen.js';
import { Trail } from './trail.js';
import { mayBranch, type World } from './world.js';

/** The first run that failed in one way. No run with fewer faults does. */
export interface Witness {
  readonly finding: Finding;
  readonly faults: number;
  readonly picks: readonly number[];
}

/** Far more than a transfer takes. A livelock gets here, since its count of duplicates or of timers keeps it from merging. */
const MAX_STEPS = 2000;
const STEPS_BETWEEN_CLOCKS = 4096;

/** Depth-first search over every choice of the network, with one more fault allowed in each round. */
export class Explorer {
  readonly witnesses = new Map<string, Witness>();
  readonly seen = new Seen();
  readonly keys: Keys;
  readonly network: ChoiceNetwork;
  /** The most faults for which every run has been covered; -1 before the first round ends. */
  faultsCovered = -1;
  /** Why the search ended before its bounds, if it did. */
  cutOff: string | undefined = undefined;
  /** Runs that were followed to their end or into a known state. */
  runs = 0;
  private steps = 0;
  private deadlineMs = 0;
  private readonly trail = new Trail();
  private readonly scenario: Scenario;

  /** Without `merges` it enumerates every run, and only counts the states. */
  constructor(
    private readonly subject: Subject,
    private readonly bounds: Start,
    private readonly caps: Caps,
    private readonly merges = true,
  ) {
    this.scenario = bounds.prefix ?? searchedScenario(subject.profile, bounds.segments);
    this.keys = keysOf(subject, bounds.prefix !== undefined);
    this.network = this.networkOf(this.trail);
  }

  run(): this {
    this.deadlineMs = performance.now() + this.caps.timeMs;
    try {
      for (; this.faultsCovered < this.bounds.faults; this.faultsCovered++) {
        const world = this.keys.copy(this.network.opened);
        world.path.faultsLeft = this.faultsCovered + 1;
        this.explore(world, 0);
      }
    } catch (error) {
      if (error instanceof CutOff) this.cutOff = error.message;
      else this.crashed(error as Error);
    }
    return this;
  }

  /** The scenario that makes these choices, and no fault after them. */
  scenarioOf({ faults, picks }: Pick<Witness, 'faults' | 'picks'>): Scenario {
    const recorder = new ChoiceRecorder(this.scenario);
    const trail = new Trail([...picks]);
    const network = this.networkOf(trail, recorder);
    network.opened.path.faultsLeft = faults;
    try {
      for (let steps = 0; steps < MAX_STEPS && network.step(network.opened); steps++);
    } catch {
      // A machine that throws ends the scenario's own run at the same place.
    }
    return { ...this.scenario, rules: [...this.scenario.rules, ...recorder.rules] };
  }

  private networkOf(trail: Trail, recorder?: ChoiceRecorder): ChoiceNetwork {
    const { network, segments, prefix } = this.bounds;
    return new ChoiceNetwork(this.subject, this.scenario, network, trail, recorder, prefix && segments);
  }

  /** Uses `world` up. */
  private explore(world: World, depth: number): void {
    const { trail } = this;
    let steps = depth;
    while (!mayBranch(world.path)) if (!this.step(world, ++steps)) return;
    const start = trail.cursor;
    do {
      // With no fault left a step makes one choice at most, and its last branch needs no copy.
      const next = world.path.faultsLeft === 0 && trail.isLast(start) ? world : this.keys.copy(world);
      if (this.step(next, steps + 1)) this.explore(next, steps + 1);
    } while (trail.advance(start));
  }

  /** Whether the step has led anywhere new. */
  private step(world: World, depth: number): boolean {
    const { network, keys } = this;
    const goesOn = network.step(world);
    if (network.ends.judge.findings.length > 0) this.collect();
    if (depth > MAX_STEPS) throw new CutOff(`a run took over ${MAX_STEPS} steps`);
    if (++this.steps % STEPS_BETWEEN_CLOCKS === 0 && performance.now() > this.deadlineMs)
      throw new CutOff('its time ran out');
    if (goesOn) {
      keys.write(world, network.wakeUs());
      const isNew = this.seen.visit(keys.words.high, keys.words.low, world.path.faultsLeft);
      if (this.seen.size > this.caps.maxStates) throw new CutOff('it reached its cap on states');
      if (isNew || !this.merges) return true;
    }
    this.runs++;
    return false;
  }

  private collect(): void {
    for (const finding of this.network.ends.judge.findings.splice(0)) {
      const key = wayOf(finding, this.subject);
      if (this.witnesses.has(key)) continue;
      const picks = this.trail.picks.slice(0, this.trail.cursor);
      this.witnesses.set(key, { finding, faults: this.faultsCovered + 1, picks });
    }
  }

  /** A host that was left in the middle of a step cannot go on. */
  private crashed(error: Error): void {
    this.network.ends.judge.crashed(error);
    this.collect();
    this.cutOff = `a run ended in an error (${error.message})`;
  }
}
