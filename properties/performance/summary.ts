import type { FlowOutcome, Outcome, StreamOutcome } from '../../spec/experiment/outcome.js';
import { mean } from '../../spec/experiment/outcome.js';
import { interval } from './statistics.js';

/** Means over the seeds of one experiment. An interval is half the width of the mean's 95% interval. */
export interface Summary extends Omit<Outcome, 'flows' | 'ledger' | 'samples'> {
  readonly flows: readonly (FlowOutcome & { readonly goodputIntervalBps: number })[];
  readonly goodputIntervalBps: number;
  readonly utilizationInterval: number;
  readonly jainInterval: number;
}

function summariseFlow(runs: readonly FlowOutcome[]): Summary['flows'][number] {
  const meanOf = (name: Exclude<keyof FlowOutcome, 'profile'>): number =>
    mean(runs.map((run) => run[name] ?? 0));
  return {
    profile: runs[0]?.profile ?? '',
    goodputBps: meanOf('goodputBps'),
    goodputIntervalBps: interval(runs.map((run) => run.goodputBps)),
    transferTimeUs: runs.some((run) => run.transferTimeUs === null) ? null : meanOf('transferTimeUs'),
    packetsSent: meanOf('packetsSent'),
    retransmissions: meanOf('retransmissions'),
    duplicates: meanOf('duplicates'),
    fastRetransmits: meanOf('fastRetransmits'),
    timeouts: meanOf('timeouts'),
    ...(runs[0]?.meanQueuedBytes !== undefined && {
      meanQueuedBytes: meanOf('meanQueuedBytes'),
      peakQueuedBytes: meanOf('peakQueuedBytes'),
    }),
  };
}

function summariseStream(runs: readonly StreamOutcome[]): StreamOutcome {
  const meanOf = (name: keyof StreamOutcome): number => mean(runs.map((run) => run[name]));
  return {
    sent: meanOf('sent'),
    inTime: meanOf('inTime'),
    stale: meanOf('stale'),
    headers: meanOf('headers'),
  };
}

export function summarise(runs: readonly Outcome[]): Summary {
  const { flows, trafficBps, streams } = runs[0] as Outcome;
  const all = (name: Exclude<keyof Summary & keyof Outcome, 'flows' | 'trafficBps' | 'streams'>): number[] =>
    runs.map((run) => run[name]);
  return {
    flows: flows.map((_, index) => summariseFlow(runs.map((run) => run.flows[index] as FlowOutcome))),
    goodputBps: mean(all('goodputBps')),
    goodputIntervalBps: interval(all('goodputBps')),
    utilization: mean(all('utilization')),
    utilizationInterval: interval(all('utilization')),
    jain: mean(all('jain')),
    jainInterval: interval(all('jain')),
    packetsSent: mean(all('packetsSent')),
    meanQueuePackets: mean(all('meanQueuePackets')),
    streams: streams.map((_, index) =>
      summariseStream(runs.map((run) => run.streams[index] as StreamOutcome)),
    ),
    trafficBps: trafficBps.map((_, index) => mean(runs.map((run) => run.trafficBps[index] ?? 0))),
  };
}
