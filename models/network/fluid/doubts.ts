// The answers that the fluid engine withholds, since they turn on single packets. Each bound lies where
// test/bench/compare-engines.mjs begins to find it 20% from the packet engine.
import type { Plan } from '../../../spec/experiment/experiment.js';
import { mean, type RunOutcome } from '../../../spec/experiment/outcome.js';
import { packetTimeUs } from '../../../spec/experiment/plan.js';
import { queueOf } from '../../../spec/experiment/queue.js';
import { SECOND_US } from '../../../spec/units.js';
import { fluidStepUs } from './engine.js';
import { type Finder, refuse, settingsOf } from './validity.js';

/** What a solution shows of itself. */
export interface Notes {
  /** For each flow, the share of its measured time that it spent in timeouts and in repairs of several round trips. */
  readonly estimated: readonly number[];
  /** The share of the flows whose law ended a slow start. */
  readonly leftSlowStartEarly: number;
  /** The most that one flight of a flow lost. */
  readonly mostHoles: number;
  readonly peakQueue: number;
}

/** The means of a run's solutions, and the largest standard error of a goodput, as a share of it. */
type Solved = Notes & { readonly outcome: RunOutcome; readonly error: number };

/** For each entry of `flows`, its settings and the means of its flows. */
function entriesOf({ outcome, estimated }: Solved, plan: Plan, find: Finder) {
  let end = 0;
  return plan.flows.map((flow) => {
    end += flow.count;
    const own = outcome.flows.slice(end - flow.count, end);
    const settings = settingsOf(flow, plan, find);
    const { laws } = settings.profile;
    const rttUs = mean(own.map((each) => each.rttUs.p50 ?? settings.rtt));
    return {
      ...settings,
      laws,
      hasRack: laws.evidence.includes('time'),
      estimated: mean(estimated.slice(end - flow.count, end)),
      reductions: mean(own.map((each) => each.fastRetransmits + each.timeouts)),
      timeouts: mean(own.map((each) => each.timeouts)),
      segments: (mean(own.map((each) => each.goodputBps)) * rttUs) / (8 * SECOND_US * plan.mss),
      roundTrips: (plan.duration - plan.warmup) / rttUs,
      rtos: (plan.duration - plan.warmup) / laws.minRtoUs,
      longRttUs: mean(own.map((each) => each.rttUs.p95 ?? settings.rtt)),
    };
  });
}

type Entry = ReturnType<typeof entriesOf>[number];

/** The share of its time that an entry may spend in timeouts and long repairs. Errors even out over many random losses. */
function mostEstimated({ size, law, laws, reductions }: Entry, isCongested: boolean): number {
  if (size !== undefined || law.needsPromptAcks) return 0.12;
  // A window that follows an estimate feeds each error back.
  if (laws.decrease === null) return 0.2;
  return isCongested || reductions < 20 ? 0.25 : 0.35;
}

/** Refuses an answer that lies past one of these bounds. */
export function checkFluidAnswer(solved: Solved, plan: Plan, find: Finder): void {
  const { outcome, peakQueue } = solved;
  const { lostToCongestion, lostToError } = outcome.ledger;
  const entries = entriesOf(solved, plan, find);
  const any = (holds: (entry: Entry) => boolean): boolean => entries.some(holds);
  const pathPackets = plan.rtt / packetTimeUs(plan);
  const overflows = lostToCongestion > 0.1;
  const isCongested = overflows && lostToCongestion > lostToError / 4;
  // A step hides the part of a burst that the link serves within it.
  const nearsFull = peakQueue > 0 && peakQueue + 2 + fluidStepUs(plan) / packetTimeUs(plan) > plan.buffer;
  // Among many flows, the luck of each with its overshoot evens out.
  const overshootsAlone = isCongested && solved.mostHoles >= 5 && outcome.flows.length <= 2;
  const areUnlike = new Set(entries.map(({ profile, rtt }) => `${profile.id} ${rtt}`)).size > 1;
  const percent = Math.round(100 * Math.max(...entries.map(({ estimated }) => estimated)));

  const mayTimeOutEarly = ({ reductions, longRttUs, laws, hasRack }: Entry): boolean =>
    reductions > 0.1 && !hasRack && longRttUs > 0.7 * laws.minRtoUs;
  const needsOwnTimer = ({ laws, timeouts, reductions }: Entry): boolean =>
    laws.setsRtt && (timeouts > 0.2 || (reductions > 1 && outcome.utilization < 0.6));
  const needsOwnThreshold = ({ laws, hasRack, reductions }: Entry): boolean =>
    laws.dupThreshRises && !hasRack && reductions > 0.1;
  const isStillStarting = ({ reductions, roundTrips }: Entry): boolean =>
    roundTrips < 40 || (reductions < 6 && outcome.utilization < 0.75);
  const isStillEstimating = ({ laws, reductions, roundTrips, rtos }: Entry): boolean =>
    laws.decrease === null && reductions > 1 && (roundTrips < 60 || rtos < 2);
  const mayOvershootAgain = ({ laws, longRttUs }: Entry): boolean =>
    laws.accounting === 'inflation' &&
    (laws.decrease ?? 0) > 0.5 &&
    (pathPackets + plan.buffer) * longRttUs < 3 * laws.minRtoUs;
  const hasUnsteadyShare = ({ segments, reductions, ackDelay }: Entry): boolean =>
    segments < 8 || reductions < 10 || ackDelay > 0;

  refuse({
    'cannot tell which bursts overflow a buffer of under 5 packets, or under a seventh of the path':
      nearsFull && plan.buffer < Math.max(5, pathPackets / 7),
    [`can only estimate timeouts and long repairs, and here they take ${percent}% of the time`]: any(
      (entry) => entry.estimated > mostEstimated(entry, isCongested),
    ),
    'cannot tell when a timer fires needlessly, and here the round trip nears the least RTO':
      any(mayTimeOutEarly),
    "lacks the profile's own estimate of the round trip, which decides here": any(needsOwnTimer),
    "lacks the profile's own threshold of duplicates, which decides here": any(needsOwnThreshold),
    'cannot tell how a window of under three segments repairs its losses': any(
      ({ segments, reductions, size }) => size === undefined && segments < 2.5 && reductions > 0.1,
    ),
    'has no timer for delayed ACKs, which a window this small or a run this short waits for': any(
      ({ ackDelay, segments }) => ackDelay > 0 && (segments < 12 || plan.duration < 10 * ackDelay),
    ),
    'cannot place the end of slow start closely enough, and here that decides the run':
      (isCongested || solved.leftSlowStartEarly > 0.1) && any(isStillStarting),
    "needs a longer run for the profile's estimates to settle": any(isStillEstimating),
    'cannot tell what an overshoot of one or two flows costs in a buffer that is smaller than the path':
      overshootsAlone && plan.buffer < 0.95 * pathPackets,
    'cannot count the timeouts after an overshoot closely enough for a run this short':
      overshootsAlone && any(({ rtos, hasRack }) => rtos < 18 && !hasRack),
    'cannot tell whether a mild reduction without SACK overshoots again on so short a path':
      overshootsAlone && any(mayOvershootAgain),
    'cannot tell how unlike flows share a queue, unless each has 8 segments and meets 10 losses':
      areUnlike && outcome.meanQueuePackets + lostToCongestion > 1 && any(hasUnsteadyShare),
    'cannot tell how unlike flows share the drops of a full drop-tail queue, though it can with RED':
      areUnlike && isCongested && queueOf(plan) === 'drop-tail',
    'finds no steady mean here': solved.error > 0.04,
  });
}
