import type { Plan } from '../../spec/experiment/experiment.js';
import {
  type FlowOutcome,
  jainIndex,
  type ProfileOutcome,
  percentilesBy,
  type RunOutcome,
  type Sample,
  sum,
  type Totals,
} from '../../spec/experiment/outcome.js';
import { sweepsOf, sweptEntry } from '../../spec/experiment/sweep.js';
import { SECOND_US } from '../../spec/units.js';
import type { FlowSetup } from './flows.js';
import { Histogram } from './histogram.js';

/** What a flow counts as it runs. */
export type FlowCounts = Omit<
  FlowOutcome,
  'profile' | 'goodputBps' | 'rttUs' | 'sizeBytes' | 'transferTimeUs'
>;

/** A flow of either engine, as it is measured. */
export interface MeasuredFlow {
  readonly setup: FlowSetup;
  readonly ackedBytes: number;
  readonly arrivedBytes: number;
  readonly cwndBytes: number;
  readonly ssthreshBytes: number;
  /** When its last byte was acknowledged. */
  readonly finishedUs: number | null;
  readonly rtts: Histogram;
  counts(): FlowCounts;
}

/** A run of either engine. */
export interface Run {
  readonly flows: readonly MeasuredFlow[];
  advanceTo(timeUs: number): void;
  queuePackets(): number;
  /** What it measured of the network, once it has ended. */
  finish(): Pick<RunOutcome, 'utilization' | 'meanQueuePackets' | 'trafficBps' | 'streams' | 'ledger'>;
}

function sampleOf(run: Run, timeUs: number): Sample {
  return {
    timeUs,
    queuePackets: run.queuePackets(),
    isOpen: run.flows.map((flow) => flow.setup.openUs <= timeUs && flow.finishedUs === null),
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
    rttUs: flow.rtts.percentiles(),
    sizeBytes: setup.size ?? null,
    transferTimeUs: finishedUs === null || setup.size === undefined ? null : finishedUs - setup.startUs,
    ...flow.counts(),
  };
}

/** A flow at the end of its run, with the bytes that were acknowledged in the measured time. */
interface Ended {
  readonly flow: MeasuredFlow;
  readonly bytes: number;
  readonly outcome: FlowOutcome;
}

function totalsOf(flows: readonly Ended[], plan: Plan): Totals {
  const transfers = flows.filter(
    ({ flow: { setup } }) => setup.size !== undefined && setup.startUs >= plan.warmup,
  );
  const timesUs = transfers.flatMap(({ outcome }) => outcome.transferTimeUs ?? []).sort((a, b) => a - b);
  return {
    goodputBps: bitsPerSecond(sum(flows.map(({ bytes }) => bytes)), plan.duration - plan.warmup),
    jain: jainIndex(flows.map(({ outcome }) => outcome.goodputBps)),
    rttUs: Histogram.of(flows.map(({ flow }) => flow.rtts)).percentiles(),
    transfers: transfers.length,
    unfinished: transfers.length - timesUs.length,
    completionUs: percentilesBy((share) => timesUs[Math.ceil(share * transfers.length) - 1] ?? null),
  };
}

function profilesOf(flows: readonly Ended[], plan: Plan): ProfileOutcome[] {
  const swept = sweepsOf(plan).map(({ parameter }) => sweptEntry(parameter));
  const groups = new Map<string | number, Ended[]>();
  for (const each of flows) {
    const { entry, profile } = each.flow.setup;
    const key = swept.includes(entry) ? entry : profile;
    if (groups.get(key)?.push(each) === undefined) groups.set(key, [each]);
  }
  return [...groups.values()].map((group) => ({
    profile: (group[0] as Ended).outcome.profile,
    flows: group.map(({ flow }) => flow.setup.index),
    ...totalsOf(group, plan),
  }));
}

/** Takes a run to its end, stopping `sampleCount` times on the way to look at it. */
export function measure(run: Run, plan: Plan, sampleCount: number): RunOutcome {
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
  const ended = run.flows.map((flow, index): Ended => {
    // One ACK can cover much that arrived during the warm-up, which would lift goodput above the link's rate.
    const arrivedBytes = flow.arrivedBytes - (warm?.arrivedBytes[index] ?? 0);
    const bytes = Math.min(flow.ackedBytes - (warm?.ackedBytes[index] ?? 0), arrivedBytes);
    return { flow, bytes, outcome: outcomeOf(flow, bytes, plan) };
  });
  const forward = ended.filter(({ flow }) => flow.setup.direction === 'forward');
  return {
    flows: ended.map(({ outcome }) => outcome),
    profiles: profilesOf(forward, plan),
    ...totalsOf(forward, plan),
    packetsSent: sum(ended.map(({ outcome }) => outcome.packetsSent)),
    ...run.finish(),
    samples,
  };
}
