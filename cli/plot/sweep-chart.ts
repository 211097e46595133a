import type { TopLevelSpec } from 'vega-lite';
import type { Study } from '../../properties/performance/study.js';
import type { Intervals } from '../../properties/performance/summary.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import type { Totals } from '../../spec/experiment/outcome.js';
import {
  isProfileSweep,
  type Point,
  pointsOf,
  settingLabel,
  sweptEntry,
} from '../../spec/experiment/sweep.js';
import { methodText } from '../report/simulation.js';
import { CONFIG, curveChannels, heading, sharedSettings } from './chart.js';
import { axisOf, type Layout } from './sweep-layout.js';

const COLUMNS = 4;
const HEIGHT = 125;
const WIDTHS = [420, 290, 195, 150];

type Measured = NonNullable<Study['sweep']>['points'][number];

/** One curve at one point: its own flows, and the whole run. */
interface Reading {
  readonly panel: string;
  readonly curve: string;
  readonly own: Totals & Intervals;
  readonly point: Measured;
}

interface Metric {
  readonly title: string | string[];
  /** The mean and half its interval, or nothing where this point has no such figure. */
  read(reading: Reading): readonly [number | null, number | null] | false;
  readonly divisor: number;
  /** Where the axis starts: at 0 by default, or near the least value of the whole row or of each panel. */
  readonly floor?: 'row' | 'panel';
  readonly most?: number;
}

/** The goodput of the flows that a swept profile competes with. */
function rivalGoodput({ own, point }: Reading): [number, number] | false {
  const [rival, ...more] = point.profiles.filter((each) => each !== own);
  return (
    rival !== undefined && [
      point.goodputBps - own.goodputBps,
      more.length === 0 ? rival.goodputIntervalBps : 0,
    ]
  );
}

function metricsOf(isProfileSwept: boolean): Metric[] {
  const completion = (name: 'p50' | 'p99', words: string): Metric => ({
    title: ['completion time,', `${words} (ms)`],
    divisor: 1e3,
    read: ({ own }) =>
      own.transfers > 0 &&
      (name === 'p50' || own.transfers > 1) && [own.completionUs[name], own.completionIntervalUs[name]],
  });
  return [
    { title: 'goodput (Mb/s)', divisor: 1e6, read: ({ own }) => [own.goodputBps, own.goodputIntervalBps] },
    {
      title: ['goodput of the', 'other flows (Mb/s)'],
      divisor: 1e6,
      read: (reading) => isProfileSwept && rivalGoodput(reading),
    },
    {
      title: ['round-trip time,', '95th percentile (ms)'],
      divisor: 1e3,
      floor: 'panel',
      read: ({ own }) => [own.rttUs.p95, own.rttIntervalUs.p95],
    },
    completion('p50', 'median'),
    completion('p99', '99th percentile'),
    {
      title: "Jain's fairness index",
      divisor: 1,
      floor: 'row',
      most: 1,
      read: ({ point }) =>
        point.flows.length > Math.max(1, point.transfers) && [point.jain, point.jainInterval],
    },
  ];
}

function readingsOf({ curves, panels }: Layout, point: Measured, { plan }: Point): Reading[] {
  const panel = panels
    .map(({ parameter }) => `${settingLabel(parameter)} = ${point.settings[parameter]}`)
    .join(', ');
  if (curves === undefined) {
    const names = point.profiles.map(({ profile }) => profile);
    const label = (profile: string, first = 0): string =>
      names.indexOf(profile) === names.lastIndexOf(profile) ? profile : `${profile} (flow ${first + 1})`;
    return point.profiles.map((own) => ({ panel, curve: label(own.profile, own.flows[0]), own, point }));
  }
  const entry = isProfileSweep(curves.parameter) ? sweptEntry(curves.parameter) : undefined;
  const first = plan.flows.slice(0, entry).reduce((flows, { count }) => flows + count, 0);
  const own = point.profiles.find(({ flows }) => flows[0] === first) ?? point;
  return [{ panel, curve: String(point.settings[curves.parameter]), own, point }];
}

/** A row of panels for each metric, with a curve for each algorithm and a column for each value of the other settings. */
export function sweepChart(experiment: Experiment, layout: Layout, study: Study): TopLevelSpec {
  const grid = pointsOf(experiment);
  const readings = (study.sweep?.points ?? []).flatMap((point, at) =>
    readingsOf(layout, point, grid[at] as Point),
  );
  const panels = [...new Set(readings.map(({ panel }) => panel))];
  const isProfileSwept = isProfileSweep(layout.curves?.parameter ?? '');
  const legend = layout.curves === undefined || isProfileSwept ? null : settingLabel(layout.curves.parameter);
  const curves = [...new Set(readings.map(({ curve }) => curve))];
  const { color, shape, strokeDash } = curveChannels(curves, legend);
  const { position, encoding: x, isNumeric } = axisOf(layout.along);
  const columns = Math.ceil(panels.length / Math.ceil(panels.length / COLUMNS));

  function rowsOf({ read, divisor, most = Number.POSITIVE_INFINITY }: Metric) {
    return readings.flatMap((reading) => {
      const [value = null, half = 0] = read(reading) || [];
      if (value === null) return [];
      const within = (end: number): number => Math.min(Math.max(0, end / divisor), most);
      const { panel, curve, point } = reading;
      const x = position(point.settings[layout.along.parameter]);
      return [
        {
          panel,
          curve,
          x,
          y: value / divisor,
          low: within(value - (half ?? 0)),
          high: within(value + (half ?? 0)),
        },
      ];
    });
  }

  const metrics = metricsOf(isProfileSwept)
    .map((metric) => ({ ...metric, rows: rowsOf(metric) }))
    .filter(({ rows }) => rows.length > 0);

  function panelOf(
    panel: string,
    column: number,
    { title, floor, most, rows }: (typeof metrics)[number],
    row: number,
  ) {
    const least = floor === undefined ? 0 : Math.min(...rows.map(({ low }) => low));
    const domain = [least, most ?? Math.max(...rows.map(({ high }) => high))];
    const scale = floor === 'panel' ? { zero: false } : { domain, nice: true };
    const across = { ...x, ...(row < metrics.length - 1 && { title: null }) };
    const y = {
      field: 'y',
      type: 'quantitative',
      title: column === 0 ? title : null,
      scale,
      axis: { tickCount: 5 },
    } as const;
    // Side by side, where no line joins the points.
    const place = {
      x: across,
      ...(!isNumeric &&
        layout.along !== layout.curves && { xOffset: { field: 'curve', scale: { domain: curves } } }),
    };
    const interval = isNumeric
      ? ({ type: 'area', opacity: 0.15 } as const)
      : ({ type: 'rule', strokeWidth: 1.5 } as const);
    return {
      width: WIDTHS[columns - 1] as number,
      height: HEIGHT,
      data: { values: rows.filter((each) => each.panel === panel) },
      layer: [
        ...(row === 0 && panel !== ''
          ? [{ data: { values: [{}] }, mark: { type: 'text', text: panel, y: -10, fontSize: 12 } as const }]
          : []),
        {
          mark: interval,
          encoding: {
            ...place,
            y: { ...y, field: 'low' },
            y2: { field: 'high' },
            color,
          },
        },
        ...(isNumeric
          ? [
              {
                mark: 'line',
                encoding: { ...place, y, color, strokeDash, size: { value: 1.5 } },
              } as const,
            ]
          : []),
        {
          mark: { type: 'point', filled: true, opacity: 1, size: 40 } as const,
          encoding: { ...place, y, color, shape },
        },
      ],
    };
  }

  const blocks = Array.from({ length: Math.ceil(panels.length / columns) }, (_, at) =>
    panels.slice(at * columns, (at + 1) * columns),
  );
  return {
    title: heading(experiment.name, sharedSettings(grid.map(({ plan }) => plan)), methodText(study)),
    // A width that is set here would come back in the legend.
    config: { ...CONFIG, line: { strokeJoin: 'round' } },
    vconcat: blocks.map((block) => ({
      // Without a canvas Vega overrates the length of text, so the gaps are set by hand.
      bounds: 'flush' as const,
      spacing: { row: 32, column: 44 },
      columns: block.length,
      concat: metrics.flatMap((metric, row) =>
        block.map((panel, column) => panelOf(panel, column, metric, row)),
      ),
    })),
  };
}
