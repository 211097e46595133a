import { resolveProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import { REPORT_VERSION } from '../../../spec/result.js';
import { PEER_OPTIONS } from '../../../spec/scenario/scenario.js';
import { Evidence } from './evidence.js';
import { type Charge, Examiner } from './examiner.js';
import { type Draw, scenariosFor } from './scenarios.js';
import { withSequel } from './sequel.js';
import { type Case, repeats, shrink, wayOf } from './shrink.js';
import { survey } from './survey.js';
import type { Target } from './target.js';
import type { TestOptions, TestReport } from './test-sender.js';

/** What a search is told. It is plain data, so that a thread can take it. */
export type SearchTask = Pick<TestOptions, 'profile' | 'strict' | 'runs' | 'network'> & {
  readonly seed: number;
};

const RUNS = { virtual: 1000, real: 60 };
/** Once the test has failed, a sender that storms or only ticks is not played on beyond these. */
const AFTER_FAILURE = { events: 1_000_000, ticks: 200_000 };
/** On a real clock, how many scenarios are tried for each way of failing. */
const CHANCES = 3;

class Search {
  unrepeated = 0;
  /** Scenarios whose path ran late at every try. */
  neverInTime = 0;
  private done = 0;
  private atFailure: typeof AFTER_FAILURE | undefined;
  /** For each way of failing, the shortest few cases. */
  private readonly found = new Map<string, Case[]>();

  constructor(
    private readonly examiner: Examiner,
    private readonly evidence: Evidence,
    private readonly strict: boolean,
  ) {}

  async play(scenarios: Iterable<Draw>, onDone: (done: number) => void): Promise<void> {
    const { examiner, found, evidence } = this;
    const isFailure = ({ finding, excuse }: Charge): boolean =>
      excuse === undefined && (this.strict || finding.clause.level === 'must');
    for (const { scenario, sequel } of scenarios) {
      const before = { events: examiner.events, ticks: examiner.ticks };
      const first = await examiner.try(scenario);
      const goesOn = sequel !== undefined && first?.cut === null && !examiner.target.isRealTime;
      const trial = goesOn ? await examiner.try(withSequel(first, sequel)) : first;
      onDone(++this.done);
      if (trial === null) {
        this.neverInTime++;
        continue;
      }
      evidence.take(trial);
      for (const charge of trial.charges) {
        const cases = [...(found.get(wayOf(charge)) ?? []), { charge, trial }];
        cases.sort((a, b) => a.charge.finding.eventIndex - b.charge.finding.eventIndex);
        found.set(wayOf(charge), cases.slice(0, CHANCES));
      }
      if (trial.charges.some(isFailure) || evidence.hasUnexcusedCut) this.atFailure ??= before;
      if (this.hasSeenEnough()) return;
    }
  }

  async conclude(): Promise<Case[]> {
    const { examiner, found } = this;
    const width = Math.ceil(examiner.target.lines.length / Math.max(1, found.size));
    const settle = async (cases: readonly Case[]): Promise<Case[]> => {
      for (const each of cases)
        if (await repeats(examiner, each)) return [await shrink(examiner, each, width)];
      this.unrepeated++;
      for (const { charge } of cases) this.evidence.tally.doubted.add(charge.finding.property);
      return [];
    };
    return (await Promise.all([...found.values()].map(settle))).flat();
  }

  private hasSeenEnough(): boolean {
    const { examiner, atFailure } = this;
    // On a real clock, a finding may yet fail to repeat.
    if (atFailure === undefined || examiner.target.isRealTime) return false;
    return (['events', 'ticks'] as const).some((key) => examiner[key] - atFailure[key] > AFTER_FAILURE[key]);
  }
}

/** Plays the adversary against a target, and shrinks what it finds. */
export async function search(
  target: Target,
  task: SearchTask,
  onProgress: TestOptions['onProgress'],
): Promise<TestReport> {
  const { profile, network = null, seed, strict = false } = task;
  const runs = task.runs ?? (target.isRealTime ? RUNS.real : RUNS.virtual);
  const examiner = new Examiner(target, profile);
  const { appears, rtoUs, showsWindow } = await survey(examiner);
  const named = profile === undefined ? [...examiner.claims] : [profile];
  const needs = PEER_OPTIONS.filter((option) =>
    named.some((id) => resolveProfile(id).needs.includes(option)),
  );
  const scenarios = scenariosFor({ needs, rtoUs, network }, seed, runs);
  const evidence = new Evidence(examiner, network ?? []);
  const hunt = new Search(examiner, evidence, strict);
  await Promise.all(target.lines.map(() => hunt.play(scenarios, (done) => onProgress?.(done, runs))));
  if (hunt.neverInTime === runs)
    throw new InputError('the path ran late in every scenario; the machine is too busy');
  const { events } = examiner;
  const cases = await hunt.conclude();
  const verdicts = evidence.verdicts(network ? formatNetwork(network) : 'any', cases, strict);
  return {
    version: REPORT_VERSION,
    ...verdicts,
    seed,
    scenarios: evidence.tally.trials,
    events,
    claims: [...examiner.claims],
    appears,
    showsWindow,
    undos: evidence.tally.undos,
    cutShort: evidence.cutShort + hunt.neverInTime,
    lateRuns: examiner.lateRuns,
    unrepeated: hunt.unrepeated,
  };
}
