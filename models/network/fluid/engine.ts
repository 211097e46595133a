import type { Plan } from '../../../spec/experiment/experiment.js';
import { HEADER_BYTES, sum } from '../../../spec/experiment/outcome.js';
import { packetTimeUs } from '../../../spec/experiment/plan.js';
import { queueOf, type Red, redOf } from '../../../spec/experiment/queue.js';
import type { Profile } from '../../profile.js';
import { setUpFlows } from '../flows.js';
import { bitsPerSecond, type Run } from '../measure.js';
import { Random } from '../random.js';
import { redProbability } from '../red.js';
import { FluidFlow, type Medium } from './flow.js';
import { History } from './history.js';
import { fluidLawOf } from './law.js';
import { FluidSender } from './sender.js';
import { FluidWindow } from './window.js';

/** RED answers within a round trip, and needs the finer step for the same error. */
const STEPS_PER_RTT = { dropTail: 32, red: 64 };

const rttsUs = (plan: Plan): number[] => plan.flows.map(({ rtt }) => rtt ?? plan.rtt);

export const shortestRttUs = (plan: Plan): number => Math.min(...rttsUs(plan));

/** The plan's own step, or a share of its shortest round trip. */
export function fluidStepUs(plan: Plan): number {
  const steps = STEPS_PER_RTT[queueOf(plan) === 'red' ? 'red' : 'dropTail'];
  return plan.step ?? Math.min(shortestRttUs(plan) / steps, plan.duration / 100);
}

export function historySteps(plan: Plan): number {
  const longestUs = Math.max(...rttsUs(plan)) + (plan.buffer + 1) * packetTimeUs(plan);
  return Math.ceil(Math.min(longestUs, plan.duration) / fluidStepUs(plan)) + 2;
}

/** Delay-differential equations for flows that share a first-in, first-out queue. Amounts are packets. */
export class FluidRun implements Run {
  readonly flows: readonly FluidFlow[];
  private readonly medium: Medium;
  private readonly admittedBy: History;
  private readonly capacityPerStep: number;
  private readonly red: Red | undefined;
  /** The longest that the queue has been. */
  peakQueue = 0;
  private step = 0;
  private headStep = 0;
  private queue = 0;
  private averageQueue = 0;
  private dropShare = 0;
  private offered = 0;
  private admitted = 0;
  private readonly measured: { steps: number; served: number; queue: number; traffic: number[] };

  constructor(
    private readonly plan: Plan,
    profileOf: (name: string) => Profile,
    solution: number,
  ) {
    const stepUs = fluidStepUs(plan);
    const steps = historySteps(plan);
    const random = new Random(plan.seed, `fluid ${solution}`);
    this.medium = { stepUs, historySteps: steps, loss: plan.loss, joined: new History(steps) };
    this.red = redOf(plan);
    this.admittedBy = new History(steps);
    this.capacityPerStep = stepUs / packetTimeUs(plan);
    this.measured = { steps: 0, served: 0, queue: 0, traffic: plan.traffic.map(() => 0) };
    this.flows = setUpFlows(plan, random).map((setup) => {
      const profile = profileOf(setup.profile);
      const window = new FluidWindow(
        fluidLawOf(profile),
        profile.laws,
        setup,
        setup.rttUs + packetTimeUs(plan),
      );
      const hasTimestamps = (setup.options ?? profile.needs).includes('timestamps');
      const sender = new FluidSender(window, profile.laws, setup, hasTimestamps, random);
      return new FluidFlow(setup, window, sender, this.medium, random);
    });
  }

  advanceTo(timeUs: number): void {
    while ((this.step + 0.5) * this.medium.stepUs <= timeUs) this.takeStep(++this.step);
  }

  queuePackets(): number {
    return this.queue;
  }

  finish(): ReturnType<Run['finish']> {
    const { measured, plan } = this;
    const steps = Math.max(1, measured.steps);
    const entered = this.offered + sum(this.flows.map((flow) => flow.sender.sent)) * plan.loss;
    return {
      utilization: Math.min(1, measured.served / (steps * this.capacityPerStep)),
      meanQueuePackets: measured.queue / steps,
      streams: [],
      trafficBps: measured.traffic.map((packets) =>
        bitsPerSecond(packets * (plan.mss + HEADER_BYTES), steps * this.medium.stepUs),
      ),
      ledger: {
        entered,
        delivered: this.admitted - this.queue,
        lostToCongestion: this.offered - this.admitted,
        lostToError: entered - this.offered,
        discarded: 0,
        inNetwork: this.queue,
      },
    };
  }

  private takeStep(step: number): void {
    const { flows, plan, capacityPerStep, measured } = this;
    let offered = 0;
    for (const flow of flows) {
      flow.send(step);
      offered += flow.offered;
    }
    for (const source of plan.traffic) offered += this.offeredBy(source);
    const room = plan.buffer - this.queue + capacityPerStep;
    const admitted = Math.min(offered * (1 - this.earlyDropShare(offered)), room);
    const served = Math.min(capacityPerStep, this.queue + admitted);
    const share = offered > 0 ? admitted / offered : 1;
    this.queue += admitted - served;
    if (this.queue > this.peakQueue) this.peakQueue = this.queue;
    this.offered += offered;
    this.admitted += admitted;
    for (const flow of flows) flow.admit(step, share);
    this.admittedBy.record(step, this.admitted);
    this.medium.joined.record(step, this.findHead(step));
    if ((step - 0.5) * this.medium.stepUs < plan.warmup) return;
    measured.steps++;
    measured.served += served;
    measured.queue += this.queue;
    if (plan.traffic.length > 0)
      measured.traffic = plan.traffic.map(
        (source, at) => (measured.traffic[at] ?? 0) + share * this.offeredBy(source),
      );
  }

  private offeredBy({ rate, start, stop }: Plan['traffic'][number]): number {
    const nowUs = this.step * this.medium.stepUs;
    const isOn = nowUs > start && (stop === undefined || nowUs <= stop);
    return isOn ? (this.capacityPerStep * rate * (1 - this.plan.loss)) / this.plan.rate : 0;
  }

  private earlyDropShare(offered: number): number {
    const { red } = this;
    const { buffer } = this.plan;
    if (red === undefined) return 0;
    const { queue, averageQueue: before } = this;
    const next = Math.min(queue + offered * (1 - this.dropShare) - this.capacityPerStep, buffer);
    // An idle link updates the average as if empty packets came at its own rate.
    const updates = offered + Math.max(0, -next);
    const gain = -Math.expm1(updates * Math.log1p(-red.weight));
    this.averageQueue += gain * ((queue + Math.max(0, next)) / 2 - before);
    // RED's count spreads the gap between drops evenly from 1 to 1/p packets.
    const probability = redProbability(red, (before + this.averageQueue) / 2);
    this.dropShare = (2 * probability) / (1 + probability);
    return this.dropShare;
  }

  /** The step, with its fraction, at which the fluid now leaving the queue joined it. */
  private findHead(step: number): number {
    const { admittedBy } = this;
    const departed = this.admitted - this.queue;
    while (this.headStep < step && admittedBy.at(this.headStep + 1) <= departed) this.headStep++;
    if (this.headStep === step) return step;
    const before = admittedBy.at(this.headStep);
    return this.headStep + Math.max(0, departed - before) / (admittedBy.at(this.headStep + 1) - before);
  }
}
