// The experiments that the fluid engine refuses before it runs. doubts.ts has those that it refuses after.
import { InputError } from '../../../spec/errors.js';
import type { FlowPlan, Plan } from '../../../spec/experiment/experiment.js';
import { sum } from '../../../spec/experiment/outcome.js';
import { flowCount, packetTimeUs } from '../../../spec/experiment/plan.js';
import { queueOf } from '../../../spec/experiment/queue.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import type { Profile } from '../../profile.js';
import { fluidStepUs, historySteps, shortestRttUs } from './engine.js';
import { fluidLawOf } from './law.js';

/** Flows times the steps that each must remember. */
const MAX_HISTORY = 2 ** 23;

export type Finder = (name: string) => Profile;

export function refuse(reasons: Record<string, boolean>, advice = ''): void {
  const reason = Object.keys(reasons).find((key) => reasons[key]);
  if (reason !== undefined)
    throw new InputError(`the fluid engine ${reason}; ${advice}use the packet engine`);
}

/** An entry of `flows`, with what it takes from the experiment. */
export function settingsOf(flow: FlowPlan, plan: Plan, find: Finder) {
  const { options = plan.options, ackDelay = plan.ackDelay ?? 0, rtt = plan.rtt, size = plan.size } = flow;
  const { initialWindow = plan.initialWindow } = flow;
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
      'is not valid above 4% loss, where windows are a few segments': plan.loss > 0.04,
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
