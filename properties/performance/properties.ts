import fc from 'fast-check';
import type { Experiment, Plan } from '../../spec/experiment/experiment.js';
import { HEADER_BYTES, type RunOutcome } from '../../spec/experiment/outcome.js';
import type { PartInput } from '../../spec/experiment/parts.js';
import type { PerformanceId } from '../../spec/experiment/performance.js';
import { flowCount, packetTimeUs, planOf } from '../../spec/experiment/plan.js';
import type { Laws } from '../../spec/laws.js';
import { formatDuration } from '../../spec/units.js';
import { dumbbell, pipes, roughNetworks } from './networks.js';

/** A statement about whole runs. It is judged from the experiment alone, so a counterexample replays. */
export interface PerformanceProperty {
  readonly level: 'must' | 'should';
  /** Where a small experiment can miss by chance, this makes the larger ones that alone count against a profile. */
  enlarged?(experiment: Experiment, times: number): Experiment;
  /** Whether the theory behind it speaks of a sender with these laws. */
  appliesTo?(laws: Laws): boolean;
  /** What it presumes of an experiment. Without that, a verdict either way would say nothing. */
  readonly premise?: { readonly says: string; holds(plan: Plan): boolean };
  experiments(profile: string): fc.Arbitrary<Experiment>;
  /** A second kind of network. Each search draws from both, so a sender that only one kind exposes is caught. */
  otherExperiments?(profile: string): fc.Arbitrary<Experiment>;
  /** What was wrong, if anything. */
  judge(experiment: Experiment, run: (experiment: Experiment) => RunOutcome): string | undefined;
}

const kbps = (bps: number): string => `${(bps / 1000).toFixed(1)} kb/s`;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const goodputs = ({ flows }: RunOutcome): number[] => flows.map((flow) => flow.goodputBps);

/** The payload that the bottleneck can carry. */
function capacityBps(experiment: Experiment): number {
  const { rate, mss } = planOf(experiment);
  return (rate * mss) / (mss + HEADER_BYTES);
}

const periodicLoss = (every: number): PartInput[] => [0, 1].map((flow) => ({ type: 'drop', every, flow }));

function lengthened(experiment: Experiment, times: number): Experiment {
  const { duration, warmup } = planOf(experiment);
  return {
    ...experiment,
    duration: formatDuration(times * duration),
    warmup: formatDuration(times * warmup),
  };
}

const goodputWithinCapacity: PerformanceProperty = {
  level: 'must',
  experiments: roughNetworks,
  judge(experiment, run) {
    const mostBps = capacityBps(experiment);
    const { goodputBps } = run(experiment);
    return goodputBps > mostBps ? `${kbps(goodputBps)} came through a link of ${kbps(mostBps)}` : undefined;
  },
};

const packetsConserved: PerformanceProperty = {
  level: 'must',
  experiments: roughNetworks,
  judge(experiment, run) {
    const { entered, delivered, lostToCongestion, lostToError, discarded, inNetwork } =
      run(experiment).ledger;
    const found = delivered + lostToCongestion + lostToError + discarded + inNetwork;
    return Math.abs(found - entered) < 0.5
      ? undefined
      : `${entered} packets entered, and ${found} are accounted for`;
  },
};

const bdpBufferFillsLink: PerformanceProperty = {
  level: 'should',
  premise: {
    says: 'a buffer of one BDP, and no random loss',
    holds: (plan) => plan.buffer >= Math.floor(plan.rtt / packetTimeUs(plan)) && plan.loss === 0,
  },
  enlarged: lengthened,
  experiments: (profile) =>
    pipes(10, 12, 15, 18, 21, 24).map((pipe) => ({
      ...dumbbell(pipe, 80),
      flows: [{ profile }],
      ssthresh: pipe.bdpPackets,
      warmup: `${20 * pipe.rttMs}ms`,
    })),
  judge(experiment, run) {
    const { utilization } = run(experiment);
    return utilization < 0.95 ? `the link was busy ${percent(utilization)} of the time` : undefined;
  },
};

const goodputFallsWithLoss: PerformanceProperty = {
  level: 'should',
  premise: { says: 'a loss above 0 and up to 10%', holds: ({ loss }) => loss > 0 && loss <= 0.1 },
  enlarged: lengthened,
  experiments: (profile) =>
    fc.tuple(pipes(10, 16, 24), fc.constantFrom(5, 10)).map(([pipe, permille]) => ({
      ...dumbbell(pipe, 50),
      flows: [{ profile }],
      ssthresh: pipe.bdpPackets,
      loss: permille / 1000,
    })),
  judge(experiment, run) {
    const { loss } = planOf(experiment);
    const before = run(experiment).goodputBps;
    const after = run({ ...experiment, loss: Math.min(1, 10 * loss) }).goodputBps;
    return after < before
      ? undefined
      : `${kbps(before)} at ${percent(loss)} loss, and ${kbps(after)} at ten times that`;
  },
};

const fairShare: PerformanceProperty = {
  level: 'should',
  premise: {
    says: 'two or more forward flows',
    holds: (plan) =>
      flowCount({ ...plan, flows: plan.flows.filter(({ direction }) => direction === 'forward') }) > 1,
  },
  enlarged: lengthened,
  experiments: (profile) =>
    fc.tuple(pipes(20, 23, 28), fc.constantFrom(1, 2)).map(([pipe, count]) => ({
      ...dumbbell(pipe, 150),
      flows: [{ profile }, { profile, count, start: `${10 * pipe.rttMs}ms` }],
      ssthresh: pipe.bdpPackets,
      warmup: `${50 * pipe.rttMs}ms`,
    })),
  judge(experiment, run) {
    const outcome = run(experiment);
    const shares = goodputs(outcome).map(kbps).join(', ');
    return outcome.jain < 0.9 ? `Jain's index is ${outcome.jain.toFixed(3)}: ${shares}` : undefined;
  },
};

const rttBias: PerformanceProperty = {
  level: 'should',
  premise: {
    says: 'two flows with different round trips',
    holds: ({ flows: [near, far], rtt }) =>
      near?.count === 1 && far !== undefined && (near.rtt ?? rtt) !== (far.rtt ?? rtt),
  },
  enlarged: lengthened,
  // The square-root law is that of a fixed increase each round trip and a fixed share kept on a loss.
  appliesTo: (laws) =>
    laws.avoidanceSegmentsPerRtt !== null && laws.decrease !== null && !laws.ssthreshDrifts,
  experiments: (profile) =>
    fc
      .tuple(pipes(2000), fc.constantFrom(2, 3), fc.constantFrom(100, 80, 120))
      .map(([pipe, ratio, every]) => ({
        ...dumbbell(pipe, 70),
        flows: [{ profile }, { profile, rtt: `${ratio * pipe.rttMs}ms` }],
        ssthresh: 12,
        // The law is derived for periodic loss, which also shows it in a short run.
        forward: periodicLoss(every),
        warmup: `${15 * pipe.rttMs}ms`,
      })),
  judge(experiment, run) {
    const { flows, rtt } = planOf(experiment);
    const expected = (flows[1]?.rtt ?? rtt) / (flows[0]?.rtt ?? rtt);
    const [near = 0, far = 0] = goodputs(run(experiment));
    const isClose = near > 0 && Math.abs(Math.log(near / far / expected)) <= Math.log(1.5);
    return isClose ? undefined : `${expected} times the round trip gave ${kbps(far)} against ${kbps(near)}`;
  },
};

const friendlyToNewReno: PerformanceProperty = {
  level: 'must',
  premise: { says: 'a second flow, the last, to stand for NewReno', holds: (plan) => flowCount(plan) > 1 },
  // Not longer: a sender that never backs off starves NewReno first, and later ends in timeouts of its own.
  enlarged: (experiment, seeds) => ({ ...experiment, seeds }),
  experiments: (profile) =>
    fc.tuple(pipes(20, 23, 28), fc.constantFrom(0.5, 0.4, 1)).map(([pipe, bdps]) => ({
      ...dumbbell(pipe, 100),
      flows: [{ profile }, { profile: 'newreno' }],
      buffer: Math.ceil(bdps * pipe.bdpPackets),
      ssthresh: Math.ceil(pipe.bdpPackets / 2),
      warmup: `${20 * pipe.rttMs}ms`,
    })),
  // At a short queue, a sender that never backs off can lose so much at once that it stalls itself. Here the
  // link is full too, but the queue is deep and drops one packet at a time, so only backing off restrains it.
  otherExperiments: (profile) =>
    pipes(10, 12, 14).map((pipe) => ({
      ...dumbbell(pipe, 300),
      flows: [{ profile }, { profile: 'newreno' }],
      buffer: 400,
      ssthresh: pipe.bdpPackets / 2,
      forward: periodicLoss(100),
      warmup: `${150 * pipe.rttMs}ms`,
    })),
  judge(experiment, run) {
    const { seed, seeds } = planOf(experiment);
    const shares = Array.from({ length: seeds }, (_, at) => {
      const outcome = run({ ...experiment, seed: seed + at, seeds: 1 });
      // Of what the link carried, not of the goodput: needless retransmissions take their share too.
      const carriedBps = outcome.utilization * capacityBps(experiment);
      return ((goodputs(outcome).at(-1) ?? 0) * outcome.flows.length) / carriedBps;
    });
    const median = shares.sort((a, b) => a - b)[seeds >> 1] ?? 0;
    const runs = seeds > 1 ? `, in the median of ${seeds} runs` : '';
    return median < 0.5 ? `NewReno got ${percent(median)} of an equal share${runs}` : undefined;
  },
};

export const PERFORMANCE: Readonly<Record<PerformanceId, PerformanceProperty>> = {
  'goodput-within-capacity': goodputWithinCapacity,
  'packets-conserved': packetsConserved,
  'bdp-buffer-fills-link': bdpBufferFillsLink,
  'goodput-falls-with-loss': goodputFallsWithLoss,
  'fair-share': fairShare,
  'rtt-bias': rttBias,
  'friendly-to-newreno': friendlyToNewReno,
};
