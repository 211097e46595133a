// Short ways to write the trials of a claim.
import { type SimulateOptions, simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { MEASURES, type Trial } from './claim.js';
import { claimProfile } from './departures.js';

/** An experiment without its flows. */
export type SetUp = Omit<Experiment, 'flows'>;

/** The least RTO of Linux, and of ns-2 in the years of most papers. Add it to a profile. */
export const SHORT_TIMER = '+rto[minRtoUs=200000]';

/** The timer of Linux since 2.4. Add it to a profile. */
export const LINUX_TIMER = '+linux-2-4-timer+linux-rto-floor';

/** Runs an experiment whose profiles may name departures. */
export function runOn(experiment: Experiment, seed: number, options: SimulateOptions = {}): RunOutcome {
  return simulate({ ...experiment, seed }, { ...options, profileOf: claimProfile });
}

/** One flow of a profile. */
export function alone(
  profile: string,
  setUp: SetUp,
  measure: (outcome: RunOutcome) => number = MEASURES.goodputMbps,
): Trial {
  return { experiment: { ...setUp, flows: [{ profile }] }, measure };
}

/** The goodput of one flow of a profile, on one seed. */
export function goodputBps(profile: string, setUp: SetUp, seed: number): number {
  return runOn({ ...setUp, flows: [{ profile }] }, seed).goodputBps;
}

/** A baseline that is known without a run, such as the 0 of a subject that is itself a difference. */
export function constant(value: number): Trial {
  return { run: () => value };
}
