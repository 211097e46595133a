import type { Plan } from '../../../spec/experiment/experiment.js';
import { mean } from '../../../spec/experiment/outcome.js';
import { flowCount } from '../../../spec/experiment/plan.js';
import { queueOf } from '../../../spec/experiment/queue.js';
import type { Profile } from '../../profile.js';
import type { FlowSetup } from '../flows.js';
import { Histogram } from '../histogram.js';
import type { FlowCounts, MeasuredFlow, Run } from '../measure.js';
import { FluidRun, historyShare, shortestRttUs } from './engine.js';

/** The mean of 128 solutions for two flows, over 600 round trips, varies by about 0.2%. */
const SETTLED = { solutions: 128, flows: 2, roundTrips: 600 };

/**
 * How many solutions make up one run. Several flows that meet drops by chance are chaotic, so a single solution would
 * change with the step as it does with the seed. More flows and a longer run even that out by themselves.
 */
export function solutionCount(plan: Plan): number {
  const flows = flowCount(plan);
  if (flows === 1 || (queueOf(plan) !== 'red' && plan.loss === 0)) return 1;
  const lengths = Math.max(1, plan.duration / shortestRttUs(plan) / SETTLED.roundTrips);
  const wanted = Math.ceil((SETTLED.solutions * (SETTLED.flows / flows) ** 2) / lengths);
  return Math.max(1, Math.min(wanted, Math.floor(1 / historyShare(plan))));
}

/** The mean of each field. */
function means<Fields extends object>(
  records: readonly Fields[],
  round = (value: number): number => value,
): Fields {
  const names = Object.keys(records[0] as Fields) as (keyof Fields)[];
  return Object.fromEntries(
    names.map((name) => [name, round(mean(records.map((each) => each[name] as number)))]),
  ) as Fields;
}

class MeanFlow implements MeasuredFlow {
  constructor(
    readonly setup: FlowSetup,
    private readonly copies: readonly MeasuredFlow[],
  ) {}

  get ackedBytes(): number {
    return mean(this.copies.map((flow) => flow.ackedBytes));
  }

  get arrivedBytes(): number {
    return mean(this.copies.map((flow) => flow.arrivedBytes));
  }

  get cwndBytes(): number {
    return mean(this.copies.map((flow) => flow.cwndBytes));
  }

  get ssthreshBytes(): number {
    return mean(this.copies.map((flow) => flow.ssthreshBytes));
  }

  get finishedUs(): number | null {
    if (this.copies.some((flow) => flow.finishedUs === null)) return null;
    return Math.round(mean(this.copies.map((flow) => flow.finishedUs as number)));
  }

  get rtts(): Histogram {
    return Histogram.of(this.copies.map((flow) => flow.rtts));
  }

  counts(): FlowCounts {
    return means(
      this.copies.map((flow) => flow.counts()),
      Math.round,
    );
  }
}

/** A run of the fluid engine: one solution, or the mean of several that differ in who meets which drop. */
export function fluidRun(plan: Plan, profileOf: (name: string) => Profile): Run {
  const runs = Array.from(
    { length: solutionCount(plan) },
    (_, solution) => new FluidRun(plan, profileOf, solution),
  );
  const first = runs[0] as FluidRun;
  if (runs.length === 1) return first;
  return {
    flows: first.flows.map(
      ({ setup }, at) =>
        new MeanFlow(
          setup,
          runs.map(({ flows }) => flows[at] as MeasuredFlow),
        ),
    ),
    advanceTo(timeUs) {
      for (const run of runs) run.advanceTo(timeUs);
    },
    queuePackets: () => mean(runs.map((run) => run.queuePackets())),
    finish() {
      const ends = runs.map((run) => run.finish());
      return {
        utilization: mean(ends.map((end) => end.utilization)),
        meanQueuePackets: mean(ends.map((end) => end.meanQueuePackets)),
        trafficBps: plan.traffic.map((_, at) => mean(ends.map((end) => end.trafficBps[at] as number))),
        streams: [],
        ledger: means(ends.map((end) => end.ledger)),
      };
    },
  };
}
