// What the charts of a run and of a sweep share.
import type { Config, TopLevelSpec } from 'vega-lite';
import type { Plan } from '../../spec/experiment/experiment.js';
import { bdpPackets, flowCount } from '../../spec/experiment/plan.js';
import { queueOf } from '../../spec/experiment/queue.js';
import { legalText } from '../../spec/markup.js';
import { formatCount, formatDuration } from '../../spec/units.js';

/** Okabe and Ito's colours, which the colour-blind can tell apart. Shapes and dashes do that in print. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999'];
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'cross', 'triangle-down', 'triangle-right'];
const DASHES = [
  [1, 0],
  [6, 2],
  [2, 2],
  [6, 2, 2, 2],
  [9, 3],
];

/** More curves than this cannot be told apart by colour alone. */
export const MAX_COLOURS = COLOURS.length;

export const CONFIG: Config = {
  font: 'Helvetica, Arial, sans-serif',
  view: { stroke: null },
  axis: {
    gridColor: '#eaeaea',
    domainColor: '#888',
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: 'normal',
  },
  axisY: { minExtent: 34 },
  legend: {
    orient: 'bottom',
    columns: 4,
    symbolOpacity: 1,
    labelLimit: 0,
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
  },
  title: { fontSize: 12, fontWeight: 'normal', subtitleColor: '#555', subtitleFontSize: 11 },
  line: { strokeWidth: 1.5, strokeJoin: 'round' },
};

/** The channels that tell curves apart, by a row's `curve`. */
export function curveChannels(curves: readonly string[], title: string | null) {
  const channel = <Value>(range: Value[]) =>
    ({ field: 'curve', type: 'nominal', title, scale: { domain: [...curves], range } }) as const;
  return {
    color: channel(COLOURS),
    shape: channel(SHAPES),
    // In the legend, a dashed outline would fray each shape.
    strokeDash: { ...channel(DASHES), legend: { symbolStrokeWidth: 0 } },
  };
}

/** The settings that all these runs share, in words. */
export function sharedSettings(plans: readonly Plan[]): string {
  const sizes = new Set(plans.map(({ buffer }) => buffer));
  const isBdp = (plan: Plan): boolean => sizes.size > 1 && plan.buffer === bdpPackets(plan);
  const [first = [], ...others] = plans.map((plan) => [
    formatCount(flowCount(plan), 'flow'),
    `${+(plan.rate / 1e6).toPrecision(3)} Mb/s${typeof plan.linkRate === 'number' ? '' : ' on average'}`,
    `RTT ${formatDuration(plan.rtt)}`,
    queueOf(plan),
    `buffer of ${isBdp(plan) ? 'one BDP' : formatCount(plan.buffer, 'packet')}`,
    `loss ${+(100 * plan.loss).toPrecision(6)}%`,
    `runs of ${formatDuration(plan.duration)}${plan.warmup > 0 ? `, measured from ${formatDuration(plan.warmup)}` : ''}`,
  ]);
  return first.filter((text) => others.every((other) => other.includes(text))).join(', ');
}

export function heading(name: string | undefined, settings: string, method: string) {
  const [text = '', ...subtitle] = [name ?? '', settings, method].filter(Boolean);
  return { text, subtitle, anchor: 'start', fontSize: 13, offset: 10 } as const;
}

/** Draws a chart as SVG. Vega is loaded only here. */
export async function renderChart(chart: TopLevelSpec): Promise<string> {
  const [{ View, parse }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  return legalText(await new View(parse(compile(chart).spec), { renderer: 'none' }).toSVG());
}
