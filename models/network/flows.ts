import type { FlowPlan, Plan } from '../../spec/experiment/experiment.js';
import {
  type FlowOutcome,
  jainIndex,
  type Outcome,
  type Sample,
  sum,
} from '../../spec/experiment/outcome.js';
import { flowCount } from '../../spec/experiment/plan.js';
import { SECOND_US, UNLIMITED_BYTES } from '../../spec/units.js';
import type { Connection } from '../host/tcb.js';
import { Random } from './random.js';

/** One flow of a plan, with all that it takes from the experiment filled in. Both engines start here. */
export interface FlowSetup
  extends Pick<FlowPlan, 'profile' | 'direction' | 'size' | 'writeRate' | 'options' | 'sctp'>,
    Pick<Connection, 'mss' | 'window' | 'ssthresh' | 'initialWindow'> {
  readonly index: number;
  readonly rttUs: number;
  /** As the experiment gives it; goodput counts from here. */
  readonly nominalStartUs: number;
  /** When the handshake begins, and when data can flow. */
  readonly startUs: number;
  readonly openUs: number;
  readonly stopUs: number;
  readonly ackDelayUs: number;
}

export function setUpFlows(plan: Plan): FlowSetup[] {
  const random = new Random(plan.seed, 'starts');
  const bytes = (segments: number): number => Math.min(UNLIMITED_BYTES, segments * plan.mss);
  const groups = plan.flows.flatMap((group) => Array.from({ length: group.count }, () => group));
  const isShared = flowCount(plan) > 1;
  return groups.map((group, index) => {
    const rttUs = group.rtt ?? plan.rtt;
    // Flows that start in the same microsecond lock into a phase that no real network keeps.
    const startUs = group.start + Math.floor(random.between(0, group.spread ?? (isShared ? rttUs : 0)));
    const initialWindow = group.initialWindow ?? plan.initialWindow;
    return {
      index,
      profile: group.profile,
      direction: group.direction,
      size: group.size,
      writeRate: group.writeRate,
      sctp: group.sctp,
      options: group.options ?? plan.options,
      mss: plan.mss,
      window: bytes(group.receiveWindow ?? plan.receiveWindow ?? UNLIMITED_BYTES),
      ssthresh: bytes(group.ssthresh ?? plan.ssthresh ?? UNLIMITED_BYTES),
      initialWindow: initialWindow === undefined ? undefined : bytes(initialWindow),
      rttUs,
      nominalStartUs: group.spread === undefined ? group.start : startUs,
      startUs,
      openUs: startUs + (plan.handshake ? rttUs : 0),
      stopUs: Math.min(group.stop ?? plan.duration, plan.duration),
      ackDelayUs: group.ackDelay ?? plan.ackDelay ?? 0,
    };
  });
}

/** What a flow counts as it runs. */
export type FlowCounts = Omit<FlowOutcome, 'profile' | 'goodputBps' | 'transferTimeUs'>;

/** A flow of either engine, as it is measured. */
export interface MeasuredFlow {
  readonly setup: FlowSetup;
  readonly ackedBytes: number;
  readonly arrivedBytes: number;
  readonly cwndBytes: number;
  readonly ssthreshBytes: number;
  /** When its last byte was acknowledged. */
  readonly finishedUs: number | null;
  counts(): FlowCounts;
}

/** A run of either engine. */
export interface Run {
  readonly flows: readonly MeasuredFlow[];
  advanceTo(timeUs: number): void;
  queuePackets(): number;
  /** What it measured of the network, once it has ended. */
  finish(): Pick<Outcome, 'utilization' | 'meanQueuePackets' | 'trafficBps' | 'streams' | 'ledger'>;
}

function sampleOf(run: Run, timeUs: number): Sample {
  return {
    timeUs,
    queuePackets: run.queuePackets(),
    cwndBytes: run.flows.map((flow) => flow.cwndBytes),
    ssthreshBytes: run.flows.map((flow) => flow.ssthreshBytes),
    ackedBytes: run.flows.map((flow) => flow.ackedBytes),
    arrivedBytes: run.flows.map((flow) => flow.arrivedBytes),
  };
}

export function bitsPerSecond(bytes: number, durationUs: number): number {
  return durationUs > 0 ? (bytes * 8 * SECOND_US) / durationUs : 0;
}

function outcomeOf(flow: MeasuredFlow, bytes: number, plan: Plan): FlowOutcome {
  const { setup, finishedUs } = flow;
  const activeUs = (finishedUs ?? plan.duration) - Math.max(setup.nominalStartUs, plan.warmup);
  return {
    profile: setup.profile,
    goodputBps: bitsPerSecond(bytes, activeUs),
    transferTimeUs: finishedUs === null || setup.size === undefined ? null : finishedUs - setup.startUs,
    ...flow.counts(),
  };
}

/** Takes a run to its end, stopping `sampleCount` times on the way to look at it. */
export function measure(run: Run, plan: Plan, sampleCount: number): Outcome {
  const samples: Sample[] = [];
  let warm: Sample | undefined;
  for (let step = 1; step <= Math.max(1, sampleCount); step++) {
    const timeUs = Math.round((plan.duration * step) / Math.max(1, sampleCount));
    if (warm === undefined && timeUs >= plan.warmup) {
      run.advanceTo(plan.warmup);
      warm = sampleOf(run, plan.warmup);
    }
    run.advanceTo(timeUs);
    if (sampleCount > 0) samples.push(sampleOf(run, timeUs));
  }
  const bytes = run.flows.map((flow, index) => flow.ackedBytes - (warm?.ackedBytes[index] ?? 0));
  const flows = run.flows.map((flow, index) => outcomeOf(flow, bytes[index] as number, plan));
  const isForward = (_: unknown, index: number): boolean => run.flows[index]?.setup.direction === 'forward';
  return {
    flows,
    goodputBps: bitsPerSecond(sum(bytes.filter(isForward)), plan.duration - plan.warmup),
    jain: jainIndex(flows.filter(isForward).map((flow) => flow.goodputBps)),
    packetsSent: sum(flows.map((flow) => flow.packetsSent)),
    ...run.finish(),
    samples,
  };
}
