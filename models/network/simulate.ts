import { at, InputError } from '../../spec/errors.js';
import type { Experiment, Plan } from '../../spec/experiment/experiment.js';
import { type RunOutcome, sum } from '../../spec/experiment/outcome.js';
import { everyPart, type Part } from '../../spec/experiment/parts.js';
import { packetTimeUs, planOf } from '../../spec/experiment/plan.js';
import { EXPERIMENT_LIMITS } from '../../spec/experiment/quantities.js';
import { parseCount } from '../../spec/units.js';
import { type Profile, resolveProfile } from '../profile.js';
import { fluidOutcome, solutionSteps } from './fluid/ensemble.js';
import { checkFluidPlan } from './fluid/validity.js';
import { refuseIdleSettings } from './idle-settings.js';
import { measure } from './measure.js';
import { type Observer, packetRun } from './packet/engine.js';

/** How to run an experiment, and what to record beside its outcome. */
export interface SimulateOptions {
  /** How many evenly spaced samples of the windows and the queue to take. */
  readonly samples?: number | undefined;
  /** Takes the flows' traces. The packet engine only. */
  readonly observe?: Observer | undefined;
  /** Finds the profile that a flow names, for profiles outside the catalogue. */
  readonly profileOf?: ((name: string) => Profile) | undefined;
}

const MAX_SAMPLES = 1_000_000;

/** The share of the size limit that one run takes. */
function sizeOf(plan: Plan): number {
  if (plan.engine === 'fluid') return solutionSteps(plan) / EXPERIMENT_LIMITS.fluidSteps;
  const rates = [
    plan.rate,
    ...[...plan.traffic, ...plan.streams].map(({ rate }) => rate),
    ...plan.flows.map(writtenBps),
  ];
  const packetsPerUs = 1 / packetTimeUs({ mss: plan.mss, rate: sum(rates) });
  const changes = sum(everyPart([...plan.forward, ...plan.reverse]).map(changesPerUs));
  return (plan.duration * (packetsPerUs + changes)) / EXPERIMENT_LIMITS.packets;
}

/** A part that changes its state by the clock does that work with or without packets. */
function changesPerUs(part: Part): number {
  if (part.type === 'gilbert') return 2 / (part.good + part.bad);
  const stalls = part.type === 'spikes' ? part : 'spikes' in part ? part.spikes : undefined;
  return stalls?.gap === undefined ? 0 : 2 / sum([...stalls.gap, ...stalls.length]);
}

function writtenBps({ writeRate = 0, count }: Plan['flows'][number]): number {
  return writeRate * count;
}

/** Refuses, before any of them starts, runs that cannot be made or that together are past the size limit. Returns the share of that limit that they take. */
export function checkPlans(plans: readonly Plan[], find: (name: string) => Profile = resolveProfile): number {
  for (const plan of plans) {
    refuseIdleSettings(plan, find);
    if (plan.engine === 'fluid') checkFluidPlan(plan, find);
  }
  const size = sum(plans.map(sizeOf));
  if (size <= 1) return size;
  const { packets, fluidSteps } = EXPERIMENT_LIMITS;
  const limit =
    plans[0]?.engine === 'fluid'
      ? `${fluidSteps / 1e9} billion steps of a flow`
      : `${packets / 1e9} billion packets`;
  throw new InputError(
    `this is ${size.toPrecision(2)} times the limit of ${limit}; shorten the duration or lower the rate`,
  );
}

/** Runs a plan that `checkPlans` has passed. */
export function runPlan(plan: Plan, options: SimulateOptions = {}): RunOutcome {
  const samples = at('samples', () => parseCount(String(options.samples ?? 0), 0, MAX_SAMPLES));
  if (plan.engine === 'fluid' && options.observe !== undefined)
    throw new InputError('the fluid engine has no trace to observe; use the packet engine');
  const find = options.profileOf ?? resolveProfile;
  const profiles = new Map(plan.flows.map(({ profile }) => [profile, find(profile)]));
  const known = (name: string): Profile => profiles.get(name) ?? find(name);
  if (plan.engine === 'fluid') return fluidOutcome(plan, known, samples);
  return measure(packetRun(plan, known, options.observe), plan, samples);
}

/** Runs an experiment once, on its `seed`. For a sweep or several seeds, see `study`. */
export function simulate(experiment: Experiment, options: SimulateOptions = {}): RunOutcome {
  const plan = planOf(experiment);
  if (plan.sweep !== undefined || plan.seeds > 1)
    throw new InputError('simulate() makes one run; give a sweep or several seeds to study()');
  checkPlans([plan], options.profileOf);
  return runPlan(plan, options);
}
