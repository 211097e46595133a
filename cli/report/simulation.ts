import type { Study } from '../../properties/performance/study.js';
import type { Intervals, Summary } from '../../properties/performance/summary.js';
import type { Percentiles, Totals } from '../../spec/experiment/outcome.js';
import { settingLabel } from '../../spec/experiment/sweep.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { count, spread } from './numbers.js';
import { explainResult, tallyOf } from './results.js';
import { table } from './table.js';

/** With more flows than this, the table has a row for each profile. */
const MAX_FLOW_ROWS = 20;

/** A column's heading and its cell, which is undefined where a row has nothing to say. */
type Column<Row> = readonly [string, (row: Row, index: number) => string | undefined];

const whole = (value: number): string => count(Math.round(value));

function rate(bps: number, intervalBps = 0): string {
  const [scale, unit] = bps >= 1e9 ? [1e9, 'Gb/s'] : bps >= 1e6 ? [1e6, 'Mb/s'] : [1e3, 'kb/s'];
  return `${spread(bps / scale, intervalBps / scale, scale === 1e3 ? 1 : 3)} ${unit}`;
}

function percentiles({ p50, p95, p99 }: Percentiles): string {
  const digits = (p50 ?? 0) < 10 * MILLISECOND_US ? 2 : 0;
  const texts = [p50, p95, p99].map((us) => (us === null ? '-' : (us / MILLISECOND_US).toFixed(digits)));
  return p50 === null ? '-' : `${texts.join(' / ')} ms`;
}

/** The heading and the rows, without the columns in which no row has anything. */
function tabulate<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[][] {
  const used = columns.filter(([, cell]) => rows.some((row, at) => cell(row, at) !== undefined));
  return [used.map(([head]) => head), ...rows.map((row, at) => used.map(([, cell]) => cell(row, at) ?? ''))];
}

type Flow = Summary['flows'][number];

const GOODPUT: Column<Pick<Flow, 'goodputBps' | 'goodputIntervalBps'>> = [
  'goodput',
  (row) => rate(row.goodputBps, row.goodputIntervalBps),
];
const RTT: Column<Pick<Flow, 'rttUs'>> = ['RTT p50 / p95 / p99', (row) => percentiles(row.rttUs)];

const FLOW_COLUMNS: readonly Column<Flow>[] = [
  ['flow', (_, index) => String(index + 1)],
  ['profile', (flow) => flow.profile],
  GOODPUT,
  RTT,
  ['sent', (flow) => whole(flow.packetsSent)],
  ['resent', (flow) => whole(flow.retransmissions)],
  ['duplicates', (flow) => whole(flow.duplicates)],
  ['fast retransmits', (flow) => whole(flow.fastRetransmits)],
  ['timeouts', (flow) => whole(flow.timeouts)],
  ['marks', ({ marks }) => (marks > 0 ? whole(marks) : undefined)],
  ['mean bytes kept', ({ meanQueuedBytes: bytes }) => (bytes === undefined ? undefined : whole(bytes))],
  ['done in', ({ transferTimeUs: us }) => (us === null ? undefined : `${(us / SECOND_US).toFixed(3)} s`)],
];

const TOTAL_COLUMNS: readonly Column<Totals & Intervals>[] = [
  GOODPUT,
  RTT,
  ['completion p50 / p95 / p99', (row) => (row.transfers > 1 ? percentiles(row.completionUs) : undefined)],
  [
    'unfinished',
    (row) => (row.unfinished > 0 ? `${+row.unfinished.toFixed(1)} of ${whole(row.transfers)}` : undefined),
  ],
  ["Jain's index", (row) => spread(row.jain, row.jainInterval, 3)],
];

const RUN_COLUMNS: readonly Column<Summary>[] = [
  ...TOTAL_COLUMNS,
  ['utilization', (row) => `${spread(100 * row.utilization, 100 * row.utilizationInterval, 1)}%`],
  ['mean queue', (row) => row.meanQueuePackets.toFixed(1)],
  ['packets sent', (row) => whole(row.packetsSent)],
];

function runTables(summary: Summary): string[][][] {
  const [heads = [], cells = []] = tabulate(RUN_COLUMNS, [summary]);
  const profileColumns: Column<Summary['profiles'][number]>[] = [
    ['profile', (row) => row.profile],
    ['flows', (row) => count(row.flows.length)],
    ...TOTAL_COLUMNS,
  ];
  return [
    summary.flows.length > MAX_FLOW_ROWS
      ? tabulate(profileColumns, summary.profiles)
      : tabulate(FLOW_COLUMNS, summary.flows),
    [
      ...heads.map((head, at) => [head, cells[at] as string]),
      ...summary.trafficBps.map((bps, index) => [`traffic ${index + 1}`, rate(bps)]),
      ...summary.streams.map(({ sent, inTime, stale }, index) => [
        `stream ${index + 1}`,
        `${whole(sent)} sent, ${whole(inTime)} in time, ${whole(stale)} stale`,
      ]),
    ],
  ];
}

function sweepTable({ points }: NonNullable<Study['sweep']>): string[][] {
  type Point = (typeof points)[number];
  const settings = Object.keys(points[0]?.settings ?? {}).map(
    (name): Column<Point> => [settingLabel(name), (point) => String(point.settings[name])],
  );
  const shares = ({ profiles }: Point): string | undefined =>
    profiles.length < 2
      ? undefined
      : profiles.map((each) => `${each.profile} ${rate(each.goodputBps)}`).join(', ');
  return tabulate([...settings, ...RUN_COLUMNS, ['goodput by profile', shares]], points);
}

/** A row for each point of a sweep; or else one for each flow, and then the totals. */
export function studyTables(study: Study): string[][][] {
  return study.sweep === undefined ? runTables(study) : [sweepTable(study.sweep)];
}

export function methodText({ engine, seed, seeds }: Study): string {
  const which =
    seeds === 1 ? `seed ${seed}` : `mean and 95% interval of seeds ${seed} to ${seed + seeds - 1}`;
  return `${engine} engine, ${which}`;
}

/** A study for people. */
export function studyText(study: Study, replayFlags: readonly string[]): string {
  const { results } = study;
  const failures = results.filter(({ verdict }) => verdict === 'violated' || verdict === 'limit');
  const verdicts = results.length === 0 ? '' : `${study.ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; `;
  return [
    ...studyTables(study).map((rows) => table(rows)),
    ...failures.map((result) => explainResult(result, replayFlags)),
    ...(study.reason === undefined ? [] : [`not judged: ${study.reason}`]),
    verdicts + methodText(study),
  ].join('\n\n');
}
