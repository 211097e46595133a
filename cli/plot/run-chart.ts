import type { TopLevelSpec } from 'vega-lite';
import { scheduleOf } from '../../models/network/schedule.js';
import type { Study } from '../../properties/performance/study.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import { HEADER_BYTES, mean, sum } from '../../spec/experiment/outcome.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { CONFIG, curveChannels, heading, MAX_COLOURS, sharedSettings } from './chart.js';

/** Goodput is averaged over this many round trips, or it would show single bursts of ACKs. */
const SMOOTHING_RTTS = 4;
const PANEL = { width: 680, height: 150 };

interface Curve {
  readonly curve: string;
  readonly flows: readonly number[];
}

/** Each flow, or where they are many, each profile. */
function curvesOf({ flows, profiles }: Study): Curve[] {
  if (flows.length <= MAX_COLOURS)
    return flows.map(({ profile }, at) => ({ curve: `${at + 1} ${profile}`, flows: [at] }));
  return profiles.map((each) => ({ curve: `${each.profile} (${each.flows.length})`, flows: each.flows }));
}

/** Mb/s from bytes counted since the start, one count a step. */
function smoothRates(plan: Plan, counts: readonly number[]): number[] {
  const stepUs = plan.duration / counts.length;
  const reach = Math.max(2, Math.ceil((SMOOTHING_RTTS * plan.rtt) / stepUs / 2));
  const smooth = (values: number[]): number[] =>
    values.map((_, at) => mean(values.slice(Math.max(0, at - reach), at + reach + 1)));
  // Twice, since one moving mean beats against the round trip.
  return smooth(smooth(counts.map((bytes, at) => (8 * (bytes - (counts[at - 1] ?? 0))) / stepUs)));
}

function curveRows(plan: Plan, { samples = [] }: Study, { curve, flows }: Curve): object[] {
  const goodputs = smoothRates(
    plan,
    samples.map(({ arrivedBytes }) => sum(flows.map((flow) => arrivedBytes[flow] ?? 0))),
  );
  return samples.map(({ timeUs, cwndBytes, isOpen }, at) => {
    const windows = flows.filter((flow) => isOpen[flow]).map((flow) => cwndBytes[flow] ?? 0);
    const cwnd = windows.length === 0 ? null : mean(windows) / plan.mss;
    return { curve, time: timeUs / SECOND_US, cwnd, goodput: goodputs[at] };
  });
}

/** The payload that a link of changing rate could carry. */
function capacityRows(plan: Plan, { samples = [] }: Study): object[] {
  const schedule = scheduleOf(plan.linkRate, plan.traces);
  if (schedule === undefined) return [];
  const payload = plan.mss / (plan.mss + HEADER_BYTES);
  const rates = smoothRates(
    plan,
    samples.map(({ timeUs }) => payload * schedule.bytesBefore(timeUs)),
  );
  return samples.map(({ timeUs }, at) => ({ time: timeUs / SECOND_US, goodput: rates[at] }));
}

/** For each curve, the share of its transfers that were done within each time. */
function completionRows(study: Study, curves: readonly Curve[]): object[] {
  // A flow's mean over seeds would narrow the distribution.
  const { flows } = study.runs?.[0] ?? study;
  return curves.flatMap(({ curve, flows: places }) => {
    const transfers = places.flatMap((at) => (flows[at]?.sizeBytes ? [flows[at].transferTimeUs] : []));
    const timesUs = transfers.filter((us) => us !== null).sort((a, b) => a - b);
    return timesUs.map((us, at) => ({
      curve,
      took: us / MILLISECOND_US,
      share: (at + 1) / transfers.length,
    }));
  });
}

const axis = (field: string, title: string) => ({ field, title, type: 'quantitative' }) as const;

/** cwnd, the queue and goodput over the time of the first run, and the completion times of many transfers. */
export function runChart(plan: Plan, study: Study): TopLevelSpec {
  const curves = curvesOf(study);
  const isGrouped = study.flows.length > MAX_COLOURS;
  const { color } = curveChannels(
    curves.map(({ curve }) => curve),
    isGrouped ? 'profile (flows)' : 'flow',
  );
  const x = { ...axis('time', 'time (s)'), scale: { domain: [0, plan.duration / SECOND_US], nice: false } };
  const queue =
    study.samples?.map(({ timeUs, queuePackets }) => ({ time: timeUs / SECOND_US, queuePackets })) ?? [];
  const capacity = capacityRows(plan, study);
  const goodput = axis('goodput', capacity.length > 0 ? 'goodput, and capacity (Mb/s)' : 'goodput (Mb/s)');
  const completions = isGrouped ? completionRows(study, curves) : [];
  const distribution = {
    ...PANEL,
    data: { values: completions },
    mark: { type: 'line', interpolate: 'step-after' },
    encoding: {
      x: { ...axis('took', 'completion time (ms)'), scale: { type: 'log', nice: false } },
      y: axis('share', 'share of transfers'),
      color,
    },
  } as const;
  return {
    title: heading(plan.name, sharedSettings([plan]), `${plan.engine} engine, seed ${plan.seed}`),
    config: CONFIG,
    bounds: 'flush',
    spacing: 50,
    data: { values: curves.flatMap((curve) => curveRows(plan, study, curve)) },
    vconcat: [
      {
        ...PANEL,
        mark: 'line',
        encoding: { x, y: axis('cwnd', `${isGrouped ? 'mean ' : ''}cwnd (segments)`), color },
      },
      {
        ...PANEL,
        data: { values: queue },
        mark: { type: 'area', color: '#9aa5b1' },
        encoding: { x, y: axis('queuePackets', 'queue (packets)') },
      },
      {
        ...PANEL,
        layer: [
          ...(capacity.length > 0
            ? [
                {
                  data: { values: capacity },
                  mark: { type: 'area', color: '#e3e6ea' },
                  encoding: { x, y: goodput },
                } as const,
              ]
            : []),
          { mark: 'line', encoding: { x, y: goodput, color } },
        ],
      },
      ...(completions.length > 0 ? [distribution] : []),
    ],
  };
}
