import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import { REPORT_VERSION, type Report } from '../../../spec/result.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Finding } from '../../invariants/property.js';
import { idleRuleWarnings } from '../../search/idle-rules.js';
import { Evidence } from './evidence.js';
import type { Target } from './protocol.js';
import { type Rules, Runner, struckIn } from './runner.js';
import { repeats } from './shrink.js';

/** One scenario, and the rules to judge it by. */
export type PlayTask = Rules & { readonly scenario: Scenario };

export interface Played {
  /** The id that the results go under. */
  readonly profile: string;
  readonly trace: readonly TraceEvent[];
  readonly findings: readonly Finding[];
  readonly report: Report;
}

const REAL_TIME_US = 30 * SECOND_US;
/** How often a counterexample must come again, unless the runs have taken this many events and ticks. */
const CONFIRMING = { runs: 5, work: 100_000 };

/** Plays one scenario against a target, and keeps its trace. */
export async function play(target: Target, task: PlayTask): Promise<Played> {
  const { scenario, strict } = task;
  const runner = new Runner(target, task);
  const run = await runner.run(scenario, REAL_TIME_US);
  if (run === null) throw new InputError('the path ran late every time; the machine is too busy');
  const { trace } = run;
  const all = run.findings.map((finding) => ({ finding, run, departure: runner.baseline.find(finding) }));
  const stands = await Promise.all(all.map((each) => repeats(runner, each)));
  const cases = all.filter((_, index) => stands[index]);
  const evidence = new Evidence(runner.role, 'scenario');
  evidence.take(run);
  for (const each of all) if (!cases.includes(each)) evidence.tally.doubted.add(each.finding.property);
  const verdicts = evidence.verdicts(formatNetwork(struckIn(run)), cases, strict);
  const warnings = [...verdicts.warnings, ...run.warnings, ...idleRuleWarnings(scenario, trace)];
  const scenarios = evidence.tally.runs;
  return {
    profile: runner.role.id,
    trace,
    findings: cases.map(({ finding }) => finding),
    report: { version: REPORT_VERSION, ...verdicts, warnings, seed: 0, scenarios, events: trace.length },
  };
}

/** Whether a scenario fails in this way every time. */
export async function recurs(
  target: Target,
  task: PlayTask & Pick<Finding, 'property' | 'kind'>,
): Promise<boolean> {
  const runner = new Runner(target, task);
  for (let runs = 0, work = 0; runs < CONFIRMING.runs && work < CONFIRMING.work; runs++) {
    const run = await runner.run(task.scenario);
    if (!run?.findings.some(({ property, kind }) => property === task.property && kind === task.kind))
      return false;
    work += run.trace.length + run.ticks;
  }
  return true;
}
