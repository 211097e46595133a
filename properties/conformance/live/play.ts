import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import { REPORT_VERSION, type Report } from '../../../spec/result.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Finding } from '../../invariants/property.js';
import { idleRuleWarnings } from '../../search/idle-rules.js';
import { Evidence } from './evidence.js';
import { Examiner } from './examiner.js';
import { repeats } from './shrink.js';
import type { Target } from './target.js';
import type { SenderOptions } from './test-sender.js';

/** One scenario, and the rules to judge it by. */
export type PlayTask = Pick<SenderOptions, 'profile' | 'strict'> & { readonly scenario: Scenario };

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
export async function play(target: Target, { scenario, profile, strict }: PlayTask): Promise<Played> {
  const examiner = new Examiner(target, profile);
  const trial = await examiner.try(scenario, REAL_TIME_US);
  if (trial === null) throw new InputError('the path ran late every time; the machine is too busy');
  const { trace } = trial;
  const all = trial.charges.map((charge) => ({ charge, trial }));
  const stands = await Promise.all(all.map((each) => repeats(examiner, each)));
  const cases = all.filter((_, index) => stands[index]);
  const evidence = new Evidence(examiner, 'scenario');
  evidence.take(trial);
  for (const each of all) if (!cases.includes(each)) evidence.tally.doubted.add(each.charge.finding.property);
  const network = formatNetwork(trace.flatMap((event) => (event.type === 'fault' ? [event.network] : [])));
  const verdicts = evidence.verdicts(network, cases, strict);
  const { warnings } = verdicts;
  const mostWindow = target.lines[0]?.mostWindow ?? Infinity;
  if (scenario.window > mostWindow)
    warnings.push(
      `"window ${scenario.window}" was played as ${mostWindow}: a whole stack is offered no window scale`,
    );
  warnings.push(...idleRuleWarnings(scenario, trace));
  const scenarios = evidence.tally.trials;
  return {
    profile: evidence.profile,
    trace,
    findings: cases.map(({ charge }) => charge.finding),
    report: { version: REPORT_VERSION, ...verdicts, seed: 0, scenarios, events: trace.length },
  };
}

/** Whether a scenario fails in this way every time. */
export async function recurs(
  target: Target,
  { scenario, profile, property, kind }: PlayTask & Pick<Finding, 'property' | 'kind'>,
): Promise<boolean> {
  const examiner = new Examiner(target, profile);
  for (let run = 0; run < CONFIRMING.runs && examiner.events + examiner.ticks < CONFIRMING.work; run++) {
    const charges = (await examiner.try(scenario))?.charges ?? [];
    if (!charges.some(({ finding }) => finding.property === property && finding.kind === kind)) return false;
  }
  return true;
}
