// Where the fluid engine does not answer. Everywhere else test/bench/compare-engines.mjs holds it to 20% of the packet engine.
import { InputError } from '../../../spec/errors.js';
import type { FlowPlan, Plan } from '../../../spec/experiment/experiment.js';
import { mean, type Outcome, sum } from '../../../spec/experiment/outcome.js';
import { flowCount, packetTimeUs } from '../../../spec/experiment/plan.js';
import { queueOf } from '../../../spec/experiment/queue.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Profile } from '../../profile.js';
import { fluidStepUs, historySteps, shortestRttUs } from './engine.js';
import { fluidLawOf } from './law.js';

/** Flows times the steps that each must remember. */
const MAX_HISTORY = 2 ** 23;

type Finder = (name: string) => Profile;

function refuse(reasons: Record<string, boolean>, advice: string): void {
  const reason = Object.keys(reasons).find((key) => reasons[key]);
  if (reason !== undefined)
    throw new InputError(`the fluid engine ${reason}; ${advice}use the packet engine`);
}

/** An entry of `flows`, with what it takes from the experiment. */
function settingsOf(flow: FlowPlan, plan: Plan, find: Finder) {
  const { options = plan.options, ackDelay = plan.ackDelay ?? 0, rtt = plan.rtt, size = plan.size } = flow;
  const { initialWindow = plan.initialWindow, receiveWindow = plan.receiveWindow } = flow;
  const profile = find(flow.profile);
  const isOffered = (option: PeerOption): boolean =>
    options === undefined || options.includes(option) || (option === 'sack' && options.includes('dsack'));
  const lacksOption = !profile.needs.every(isOffered);
  return {
    ...flow,
    profile,
    law: fluidLawOf(profile),
    lacksOption,
    ackDelay,
    rtt,
    size,
    initialWindow,
    receiveWindow,
  };
}

/** Refuses, before it runs, what fluid cannot show. */
export function checkFluidPlan(plan: Plan, find: Finder): void {
  const flows = plan.flows.map((flow) => settingsOf(flow, plan, find));
  const delayed = flows.filter(({ ackDelay }) => ackDelay > 0);
  const stepUs = fluidStepUs(plan);
  const isShared = flowCount(plan) + plan.traffic.length > 1;
  refuse(
    {
      'has no parts of a path': plan.forward.length + plan.reverse.length > 0,
      'has no CoDel': queueOf(plan).endsWith('codel'),
      'has no marking': plan.markAbove !== undefined,
      'has no rate that changes': typeof plan.linkRate !== 'number',
      'has no real-time streams': plan.streams.length > 0,
      'has no reverse traffic': [...flows, ...plan.traffic].some(({ direction }) => direction === 'reverse'),
      'has no writeRate': flows.some(({ writeRate }) => writeRate !== undefined),
      'has no peer that lacks options which the profile needs': flows.some(({ lacksOption }) => lacksOption),
      'has no ackDelay for a profile that takes it for a queue': delayed.some(
        ({ law }) => law.needsPromptAcks,
      ),
      "acknowledges every second segment, so has no ackDelay under one packet's time": delayed.some(
        ({ ackDelay }) => ackDelay < packetTimeUs(plan),
      ),
      'has no timer for delayed ACKs, which a lone first or last segment waits for': delayed.some(
        ({ initialWindow, size }) => initialWindow === 1 || size !== undefined,
      ),
      'has no spacing of single ACKs on a shared link or with ackDelay, and this profile reads it':
        flows.some(({ law, ackDelay }) => law.readsAckSpacing && (isShared || ackDelay > 0)),
      'has no warmup for flows with a size': plan.warmup > 0 && flows.some(({ size }) => size !== undefined),
      'is not valid above 8% loss, where timeouts decide': plan.loss > 0.08,
      'is not valid beside traffic of over 70% of the link':
        sum(plan.traffic.map(({ rate }) => rate)) > 0.7 * plan.rate,
      'needs a step of at most the measured time': stepUs > plan.duration - plan.warmup,
      'needs a step of at most a sixteenth of the shortest rtt': 16 * stepUs > shortestRttUs(plan),
      [`remembers at most ${MAX_HISTORY} steps over all flows`]:
        historySteps(plan) * flowCount(plan) > MAX_HISTORY,
    },
    'change that, or ',
  );
}

/** What a solution shows of itself. */
export interface Notes {
  /** For each flow, the share of its measured time that it spent in timeouts and in repairs of several round trips. */
  readonly estimated: readonly number[];
  /** The share of the flows whose law ended a slow start. */
  readonly leftSlowStartEarly: number;
  readonly peakQueue: number;
}

/** The means of a run's solutions, and the largest standard error of a goodput, as a share of it. */
type Solved = Notes & { readonly outcome: Outcome; readonly error: number };

/** Refuses an answer that turns on single packets. */
export function checkFluidAnswer(solved: Solved, plan: Plan, find: Finder): void {
  const { outcome, estimated, peakQueue } = solved;
  const { lostToCongestion, lostToError } = outcome.ledger;
  const overflows = lostToCongestion > 0.1;
  const isCongested = overflows && lostToCongestion > lostToError / 4;
  const pathPackets = plan.rtt / packetTimeUs(plan);
  let first = 0;
  const entries = plan.flows.map((flow) => {
    const from = first;
    first += flow.count;
    const own = outcome.flows.slice(from, first);
    const settings = settingsOf(flow, plan, find);
    const rttUs = mean(own.map((each) => each.rttUs.p50 ?? settings.rtt));
    return {
      ...settings,
      estimated: mean(estimated.slice(from, first)),
      reductions: mean(own.map((each) => each.fastRetransmits + each.timeouts)),
      timeouts: mean(own.map((each) => each.timeouts)),
      segments: (mean(own.map((each) => each.goodputBps)) * rttUs) / (8 * SECOND_US * plan.mss),
      roundTrips: (plan.duration - plan.warmup) / rttUs,
      longRttUs: mean(own.map((each) => each.rttUs.p95 ?? settings.rtt)),
    };
  });
  const areUnlike = new Set(entries.map(({ profile, rtt }) => `${profile.id} ${rtt}`)).size > 1;
  const any = (holds: (entry: (typeof entries)[number]) => boolean): boolean => entries.some(holds);
  const percent = Math.round(100 * Math.max(...entries.map((entry) => entry.estimated)));
  // A step hides the part of a burst that the link serves within it.
  const hiddenPackets = 2 + fluidStepUs(plan) / packetTimeUs(plan);
  refuse(
    {
      'cannot tell which bursts overflow a buffer of under 5 packets, or under a seventh of the path':
        peakQueue + hiddenPackets > plan.buffer &&
        plan.buffer < Math.max(5, pathPackets / 7) &&
        peakQueue > 0,
      [`can only estimate timeouts and long repairs, and here they take ${percent}% of the time`]: any(
        (entry) =>
          entry.estimated >
          (entry.size !== undefined ? 0.1 : isCongested || entry.reductions < 20 ? 0.25 : 0.45),
      ),
      'cannot tell when a timer fires needlessly, and here the round trip nears the least RTO': any(
        ({ reductions, longRttUs, profile: { laws } }) =>
          reductions > 0.1 && longRttUs > 0.8 * laws.minRtoUs && !laws.evidence.includes('time'),
      ),
      'has a plain RTO and threshold of duplicates, and here the profile meets losses where its own count':
        any(
          ({ timeouts, profile: { laws } }) =>
            (laws.setsRtt && timeouts > 0.2) ||
            (laws.dupThreshRises && !laws.evidence.includes('time') && overflows),
        ),
      'has no timer for delayed ACKs, which a window this small or a run this short waits for': any(
        ({ ackDelay, segments }) => ackDelay > 0 && (segments < 12 || plan.duration < 10 * ackDelay),
      ),
      'cannot place the end of slow start closely enough, and here that decides the run':
        (isCongested || solved.leftSlowStartEarly > 0.1) &&
        any(
          ({ reductions, roundTrips }) => roundTrips < 40 || (reductions < 6 && outcome.utilization < 0.75),
        ),
      'cannot tell how unlike flows share a queue, unless each has 8 segments and meets 10 losses':
        areUnlike &&
        outcome.meanQueuePackets + lostToCongestion > 1 &&
        any(({ segments, reductions, ackDelay }) => segments < 8 || reductions < 10 || ackDelay > 0),
      'finds no steady mean here': solved.error > 0.04,
    },
    '',
  );
}
