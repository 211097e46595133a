import { formatRule, formatScenario } from '../../../spec/scenario/format.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import { simplerScenarios } from '../../search/shrink.js';
import type { Charge, Examiner, Trial } from './examiner.js';

/** A charge, and the trial that shows it. */
export interface Case {
  readonly charge: Charge;
  readonly trial: Trial;
}

/** A sender that storms, or only ticks, would otherwise take for ever to shrink. */
const MOST_EVENTS = 400_000;
/** On a real clock: how long shrinking may go on, and how often a finding must repeat. */
const REAL_TIME = { shrinkMs: 12_000, repeats: 2 };

export const wayOf = ({ finding, excuse }: Charge): string =>
  `${finding.property} ${finding.kind} ${excuse === undefined}`;

async function retry(examiner: Examiner, known: Case, scenario: Scenario): Promise<Case | undefined> {
  // On a real clock, nothing is gained by playing on far past the place.
  const untilUs = 1.5 * known.charge.finding.timeUs + 3 * Math.max(scenario.rttUs, 100_000);
  const trial = await examiner.try(scenario, untilUs);
  const charge = trial?.charges.find((each) => wayOf(each) === wayOf(known.charge));
  return trial && charge ? { charge, trial } : undefined;
}

/** Whether a finding is the sender's, and not the work of a real clock. */
export async function repeats(examiner: Examiner, known: Case): Promise<boolean> {
  const runs = examiner.target.isRealTime ? REAL_TIME.repeats : 0;
  const cases = await Promise.all(
    Array.from({ length: runs }, () => retry(examiner, known, known.trial.scenario)),
  );
  return cases.every((each) => each !== undefined);
}

/** Bold steps come first: one segment and no fault, only the faults that had struck, and only the usual settings. */
function* candidatesOf({ charge, trial: { scenario, trace } }: Case): Generator<Scenario> {
  const struck = trace
    .slice(0, charge.finding.eventIndex)
    .flatMap((event) => (event.type === 'fault' ? [event.note] : []));
  const rules = scenario.rules.filter((rule) => struck.includes(formatRule(rule)));
  const { mss, writes } = scenario;
  const usual = { ...DEFAULT_SCENARIO, mss, writes, options: scenario.options };
  const bold = [
    { ...DEFAULT_SCENARIO, writes: [{ bytes: DEFAULT_SCENARIO.mss, atUs: 0 }] },
    { ...usual, rules },
    { ...scenario, rules },
    { ...usual, rules: scenario.rules },
  ];
  yield* bold.filter((each) => formatScenario(each) !== formatScenario(scenario));
  yield* simplerScenarios(scenario);
  const options = scenario.options ?? [];
  for (const index of options.length > 1 ? options.keys() : [])
    yield { ...scenario, options: options.toSpliced(index, 1) };
}

/** The simplest scenario that still fails in the same way, trying `width` candidates at a time. */
export async function shrink(examiner: Examiner, first: Case, width: number): Promise<Case> {
  const deadlineMs = examiner.target.isRealTime ? performance.now() + REAL_TIME.shrinkMs : Infinity;
  const tried = new Set<string>();
  let [best, events] = [first, 0];
  let candidates = [...candidatesOf(first)];
  while (candidates.length > 0 && events < MOST_EVENTS && performance.now() < deadlineMs) {
    const batch = candidates.splice(0, width).filter((each) => !tried.has(formatScenario(each)));
    const cases = await Promise.all(batch.map((each) => retry(examiner, best, each)));
    for (const each of batch) tried.add(formatScenario(each));
    events += batch.length * (best.trial.trace.length + best.trial.ticks / 2);
    const simpler = cases.find((each) => each !== undefined);
    if (simpler === undefined) continue;
    best = simpler;
    candidates = [...candidatesOf(best)];
  }
  return best === first || (await repeats(examiner, best)) ? best : first;
}
