import type { TopLevelSpec } from 'vega-lite';
import type { Study } from '../../properties/performance/study.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import { mean } from '../../spec/experiment/outcome.js';
import { legalText } from '../../spec/markup.js';
import { SECOND_US } from '../../spec/units.js';

/** More lines than this cannot be told apart. */
const MAX_FLOWS = 10;
/** Goodput is averaged over this many round trips, or it would show single bursts of ACKs. */
const SMOOTHING_RTTS = 4;
const PANEL = { width: 720, height: 170 };
const CONFIG = { axis: { gridColor: '#eee' }, line: { strokeWidth: 1.25 }, legend: { labelLimit: 300 } };

/** The mean of the values within `reach` places of each. */
function smoothed(values: readonly number[], reach: number): number[] {
  return values.map((_, at) => mean(values.slice(Math.max(0, at - reach), at + reach + 1)));
}

function flowRows(plan: Plan, { samples = [], flows }: Study): object[] {
  const stepUs = plan.duration / samples.length;
  const reach = Math.max(2, Math.ceil((SMOOTHING_RTTS * plan.rtt) / stepUs / 2));
  return flows.slice(0, MAX_FLOWS).flatMap(({ profile }, index) => {
    const arrived = samples.map(({ arrivedBytes }) => arrivedBytes[index] ?? 0);
    const megabits = arrived.map((bytes, at) => (8 * (bytes - (arrived[at - 1] ?? 0))) / stepUs);
    // Twice, since one moving mean beats against the round trip.
    const goodputs = smoothed(smoothed(megabits, reach), reach);
    return samples.map((sample, at) => ({
      flow: `${index + 1} ${profile}`,
      time: sample.timeUs / SECOND_US,
      cwnd: (sample.cwndBytes[index] ?? 0) / plan.mss,
      goodput: goodputs[at],
    }));
  });
}

/** cwnd, the queue and goodput over the time of one run. */
function runChart(plan: Plan, outcome: Study): TopLevelSpec {
  const x = {
    field: 'time',
    type: 'quantitative',
    title: 'time (s)',
    scale: { domainMin: 0, domainMax: plan.duration / SECOND_US, nice: false },
  } as const;
  const shown =
    outcome.flows.length > MAX_FLOWS ? `first ${MAX_FLOWS} of ${outcome.flows.length} flows` : 'flow';
  const color = { field: 'flow', type: 'nominal', sort: null, title: shown } as const;
  const y = (field: string, title: string) => ({ field, title, type: 'quantitative' }) as const;
  const queue = (outcome.samples ?? []).map(({ timeUs, queuePackets }) => ({
    time: timeUs / SECOND_US,
    queuePackets,
  }));
  const network = `${plan.rate / 1e6} Mb/s, ${plan.rtt / 1000} ms, buffer ${plan.buffer}, loss ${+(100 * plan.loss).toPrecision(6)}%`;
  return {
    title: {
      text: plan.name ?? network,
      subtitle: `${plan.engine} engine, seed ${plan.seed}`,
      anchor: 'start',
    },
    config: CONFIG,
    data: { values: flowRows(plan, outcome) },
    vconcat: [
      { ...PANEL, mark: 'line', encoding: { x, y: y('cwnd', 'cwnd (segments)'), color } },
      {
        ...PANEL,
        data: { values: queue },
        mark: { type: 'area', color: '#9aa5b1' },
        encoding: { x, y: y('queuePackets', 'queue (packets)') },
      },
      { ...PANEL, mark: 'line', encoding: { x, y: y('goodput', 'goodput (Mb/s)'), color } },
    ],
  };
}

/** Goodput with its interval, the queue and fairness over the points of a sweep. */
function sweepChart(
  name: string | undefined,
  study: Study,
  sweep: NonNullable<Study['sweep']>,
): TopLevelSpec {
  // A grid has its first setting along the axis, and a line for each combination of the others.
  const [along = '', ...others] = Object.keys(sweep.points[0]?.settings ?? {});
  const color = others.length > 0 && {
    color: { field: 'line', type: 'nominal', sort: null, title: others.join(', ') } as const,
  };
  const values = sweep.points.map((point) => ({
    value: String(point.settings[along]),
    line: others.map((name) => point.settings[name]).join(', '),
    goodput: point.goodputBps / 1e6,
    low: (point.goodputBps - point.goodputIntervalBps) / 1e6,
    high: (point.goodputBps + point.goodputIntervalBps) / 1e6,
    queue: point.meanQueuePackets,
    jain: point.jain,
  }));
  const x = {
    field: 'value',
    type: 'ordinal',
    sort: null,
    title: along,
    axis: { labelAngle: 0 },
  } as const;
  const line = (field: string, title: string) =>
    ({
      mark: { type: 'line', point: true },
      encoding: { x, y: { field, title, type: 'quantitative' }, ...color },
    }) as const;
  const bars = {
    mark: 'rule',
    encoding: { x, y: { field: 'low', type: 'quantitative' }, y2: { field: 'high' }, ...color },
  } as const;
  const seeds = study.seeds > 1 ? `mean and 95% interval of ${study.seeds} seeds` : `seed ${study.seed}`;
  return {
    title: {
      text: name ?? `Sweep of ${sweep.parameter}`,
      subtitle: `${study.engine} engine, ${seeds}`,
      anchor: 'start',
    },
    config: CONFIG,
    data: { values },
    vconcat: [
      { ...PANEL, layer: [line('goodput', 'goodput (Mb/s)'), bars] },
      { ...PANEL, ...line('queue', 'mean queue (packets)') },
      ...(study.flows.length > 1 ? [{ ...PANEL, ...line('jain', "Jain's index") }] : []),
    ],
  };
}

/** A sweep's points, or else the first run over time. */
export function chartOf(plan: Plan, study: Study): TopLevelSpec {
  return study.sweep === undefined ? runChart(plan, study) : sweepChart(plan.name, study, study.sweep);
}

/** Draws a chart as SVG. Vega is loaded only here. */
export async function renderChart(chart: TopLevelSpec): Promise<string> {
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  return legalText(await new View(parse(compile(chart).spec), { renderer: 'none' }).toSVG());
}
