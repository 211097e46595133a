import { simulate } from '../../models/network/simulate.js';
import { type Profile, resolveProfile } from '../../models/profile.js';
import { InputError, unknownName } from '../../spec/errors.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../spec/experiment/outcome.js';
import type { PerformanceId } from '../../spec/experiment/performance.js';
import { formatExperiment, planOf } from '../../spec/experiment/plan.js';
import type { Result } from '../../spec/result.js';
import { falsify } from '../runtime/fast-check.js';
import { PERFORMANCE } from './properties.js';

/** A statistical miss counts only if it stays in experiments this many times as large. */
const CONFIRMATIONS = [3, 12];
/** Shrinking tries no more experiments than this. */
const MAX_SHRINKS = 12;

const IDS = Object.keys(PERFORMANCE) as PerformanceId[];

type Finder = (name: string) => Profile;

function runnerFor(profile: Profile, find: Finder = resolveProfile): (experiment: Experiment) => RunOutcome {
  return (experiment) =>
    simulate(experiment, { profileOf: (name) => (name === profile.id ? profile : find(name)) });
}

function judge(
  id: PerformanceId,
  experiment: Experiment,
  run: (experiment: Experiment) => RunOutcome,
): string | undefined {
  try {
    return PERFORMANCE[id].judge(experiment, run);
  } catch (error) {
    if (error instanceof InputError) throw error;
    return `The run ended in an error: ${error instanceof Error ? error.message : error}`;
  }
}

interface Miss {
  readonly experiment: Experiment;
  readonly message: string;
}

function resultOf(profile: Profile, id: PerformanceId, exercised: number, miss: Miss | undefined): Result {
  const result = {
    profile: profile.id,
    property: id,
    network: 'dumbbell',
    level: PERFORMANCE[id].level,
    exercised,
  };
  if (miss === undefined) return { ...result, verdict: 'holds' };
  const found = {
    ...result,
    message: miss.message,
    counterexample: formatExperiment({ property: id, ...miss.experiment }),
  };
  const reason = profile.parts.map(({ machine }) => machine.performanceLimits?.[id]).find(Boolean);
  return reason === undefined ? { ...found, verdict: 'violated' } : { ...found, verdict: 'limit', reason };
}

function search(profile: Profile, id: PerformanceId, runs: number, seed: number): Result {
  const { experiments, otherExperiments, enlarged } = PERFORMANCE[id];
  const run = runnerFor(profile);
  const isDeclared = profile.parts.some(({ machine }) => machine.performanceLimits?.[id] !== undefined);
  const sizes = enlarged !== undefined && !isDeclared ? [1, ...CONFIRMATIONS] : [1];
  let miss: Miss | undefined;
  let tried = 0;
  let shrinks = 0;
  const holds = (drawn: Experiment): boolean => {
    if (miss === undefined) tried++;
    else if (shrinks++ >= MAX_SHRINKS) return true;
    let largest: Miss | undefined;
    for (const times of sizes) {
      const experiment = enlarged?.(drawn, times) ?? drawn;
      const message = judge(id, experiment, run);
      if (message === undefined) return true;
      largest = { experiment, message };
    }
    miss = largest;
    return false;
  };
  for (const draw of [experiments, otherExperiments]) {
    if (draw === undefined || miss !== undefined) break;
    const details = falsify(() => draw(profile.id), holds, {
      numRuns: runs,
      seed,
      endOnFailure: isDeclared,
      ignoreEqualValues: true,
      unbiased: true,
    });
    if (details.failed && miss === undefined) throw details.errorInstance;
  }
  return resultOf(profile, id, tried, miss);
}

/** Judges a profile's throughput and fairness on `runs` drawn networks for each property. */
export function checkPerformance(
  profile: Profile,
  runs: number,
  seed: number,
  only: readonly PerformanceId[] = IDS,
): Result[] {
  return only
    .filter((id) => PERFORMANCE[id].appliesTo?.(profile.laws) ?? true)
    .map((id) => search(profile, id, runs, seed));
}

/** Judges an experiment by the `property` that it names, as a counterexample does. */
export function replayPerformance(experiment: Experiment, find: Finder = resolveProfile): Result {
  const plan = planOf(experiment);
  const { property = '', flows } = plan;
  const id = IDS.find((known) => known === property);
  if (id === undefined) throw unknownName('performance property', property, IDS);
  const profile = find(flows[0]?.profile ?? '');
  const { premise, appliesTo } = PERFORMANCE[id];
  if (premise?.holds(plan) === false) throw new InputError(`property: ${id} needs ${premise.says}`);
  if (appliesTo?.(profile.laws) === false)
    throw new InputError(`property: ${id} says nothing of a window like that of "${profile.id}"`);
  const message = judge(id, experiment, runnerFor(profile, find));
  return resultOf(profile, id, 1, message === undefined ? undefined : { experiment, message });
}
