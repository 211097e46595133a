import type { Plan } from '../../../spec/experiment/experiment.js';
import { mean, meanOf, type RunOutcome, sum } from '../../../spec/experiment/outcome.js';
import { flowCount } from '../../../spec/experiment/plan.js';
import { queueOf } from '../../../spec/experiment/queue.js';
import type { Profile } from '../../profile.js';
import { measure } from '../measure.js';
import { checkFluidAnswer, type Notes } from './doubts.js';
import { FluidRun, fluidStepUs } from './engine.js';

/** Solutions are added until the standard error of the goodput of each entry of `flows` is this share of it. */
const SETTLED = 0.025;
const SOLUTIONS = { least: 4, most: 100 };
/** A run takes no further solution past this many steps of a flow. Many flows or a long time even chance out as well. */
const MOST_STEPS = 1_500_000;

/** The steps of a flow in one solution. */
export const solutionSteps = (plan: Plan): number => (flowCount(plan) * plan.duration) / fluidStepUs(plan);

function standardError(values: readonly number[]): number {
  const centre = mean(values);
  const variance = sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
  return centre > 0 && values.length > 1 ? Math.sqrt(variance / values.length) / centre : 0;
}

function largestError(outcomes: readonly RunOutcome[], plan: Plan): number {
  let end = 0;
  const errors = plan.flows.map(({ count }) => {
    end += count;
    return standardError(
      outcomes.map(({ flows }) => sum(flows.slice(end - count, end).map((flow) => flow.goodputBps))),
    );
  });
  return Math.max(...errors);
}

function isSettled(outcomes: readonly RunOutcome[], plan: Plan): boolean {
  // A few solutions may all have missed a rare loss.
  const hasMetLosses =
    plan.loss === 0 || outcomes.length >= 20 || sum(outcomes.map(({ ledger }) => ledger.lostToError)) >= 20;
  return outcomes.length >= SOLUTIONS.least && hasMetLosses && largestError(outcomes, plan) <= SETTLED;
}

/** The mean of some solutions, which differ in who meets which loss. Its samples are those of the first. */
export function fluidOutcome(plan: Plan, find: (name: string) => Profile, samples: number): RunOutcome {
  const isRandom = flowCount(plan) + plan.traffic.length > 1 || plan.loss > 0 || queueOf(plan) === 'red';
  const most = isRandom ? Math.min(SOLUTIONS.most, MOST_STEPS / solutionSteps(plan)) : 1;
  const outcomes: RunOutcome[] = [];
  const notes: Notes[] = [];
  do {
    const run = new FluidRun(plan, find, outcomes.length);
    outcomes.push(measure(run, plan, outcomes.length === 0 ? samples : 0));
    notes.push({
      estimated: run.flows.map((flow) => flow.estimatedSteps / Math.max(1, flow.steps)),
      leftSlowStartEarly: mean(run.flows.map(({ window }) => Number(window.hasLeftSlowStartEarly))),
      mostHoles: mean(run.flows.map(({ sender }) => sender.mostHoles)),
      peakQueue: run.peakQueue,
    });
  } while (outcomes.length < most && !isSettled(outcomes, plan));
  const means = meanOf(outcomes.map(({ samples: _first, ...figures }) => figures));
  const outcome = { ...means, samples: (outcomes[0] as RunOutcome).samples };
  checkFluidAnswer({ ...meanOf(notes), outcome, error: largestError(outcomes, plan) }, plan, find);
  return outcome;
}
