import type { Study } from '../../properties/performance/study.js';
import type { Summary } from '../../properties/performance/summary.js';
import { SECOND_US } from '../../spec/units.js';
import { count, spread } from './numbers.js';
import { explainResult, tallyOf } from './results.js';
import { table } from './table.js';

/** More flows than this are left to `--json` and `--csv`. */
const MAX_ROWS = 40;

const whole = (value: number): string => count(Math.round(value));

function rate(bps: number, intervalBps = 0): string {
  const [scale, unit] = bps >= 1e9 ? [1e9, 'Gb/s'] : bps >= 1e6 ? [1e6, 'Mb/s'] : [1e3, 'kb/s'];
  return `${spread(bps / scale, intervalBps / scale, scale === 1e3 ? 1 : 3)} ${unit}`;
}

const TOTALS = ['goodput', 'utilization', "Jain's index", 'mean queue', 'packets sent'];

function totals(summary: Summary): string[] {
  return [
    rate(summary.goodputBps, summary.goodputIntervalBps),
    `${spread(100 * summary.utilization, 100 * summary.utilizationInterval, 1)}%`,
    spread(summary.jain, summary.jainInterval, 3),
    summary.meanQueuePackets.toFixed(1),
    whole(summary.packetsSent),
  ];
}

function flowTable({ flows }: Summary): string {
  const hasTimes = flows.some(({ transferTimeUs }) => transferTimeUs !== null);
  const hasQueues = flows.some(({ meanQueuedBytes }) => meanQueuedBytes !== undefined);
  const rows = flows
    .slice(0, MAX_ROWS)
    .map((flow, index) => [
      String(index + 1),
      flow.profile,
      rate(flow.goodputBps, flow.goodputIntervalBps),
      ...[flow.packetsSent, flow.retransmissions, flow.duplicates, flow.fastRetransmits, flow.timeouts].map(
        whole,
      ),
      ...(hasQueues ? [flow.meanQueuedBytes === undefined ? '' : whole(flow.meanQueuedBytes)] : []),
      flow.transferTimeUs === null ? '' : `${(flow.transferTimeUs / SECOND_US).toFixed(3)} s`,
    ]);
  const head = [
    'flow',
    'profile',
    'goodput',
    'sent',
    'resent',
    'duplicates',
    'fast retransmits',
    'timeouts',
    ...(hasQueues ? ['mean bytes kept'] : []),
    hasTimes ? 'done in' : '',
  ];
  const rest =
    flows.length > MAX_ROWS
      ? `\nand ${count(flows.length - MAX_ROWS)} more; --json and --csv have them all`
      : '';
  return table([head, ...rows]) + rest;
}

function totalTable(summary: Summary): string {
  return table([
    ...totals(summary).map((text, index) => [TOTALS[index] as string, text]),
    ...summary.trafficBps.map((bps, index) => [`traffic ${index + 1}`, rate(bps)]),
    ...summary.streams.map(({ sent, inTime, stale }, index) => [
      `stream ${index + 1}`,
      `${whole(sent)} sent, ${whole(inTime)} in time, ${whole(stale)} stale`,
    ]),
  ]);
}

/** A study for people: a row for each flow, or for each point of a sweep. */
export function studyText(study: Study, replayFlags: readonly string[]): string {
  const { sweep, results, seed, seeds } = study;
  const body =
    sweep === undefined
      ? [flowTable(study), totalTable(study)]
      : [
          table([
            [...Object.keys(sweep.points[0]?.settings ?? {}), ...TOTALS],
            ...sweep.points.map((point) => [...Object.values(point.settings).map(String), ...totals(point)]),
          ]),
        ];
  const failures = results.filter(({ verdict }) => verdict === 'violated' || verdict === 'limit');
  const seedsText =
    seeds === 1 ? `seed ${seed}` : `mean and 95% interval of seeds ${seed} to ${seed + seeds - 1}`;
  const verdicts = results.length === 0 ? '' : `${study.ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; `;
  return [
    ...body,
    ...failures.map((result) => explainResult(result, replayFlags)),
    ...(study.reason === undefined ? [] : [`not judged: ${study.reason}`]),
    `${verdicts}${study.engine} engine, ${seedsText}`,
  ].join('\n\n');
}

/** Quoted where RFC 4180 asks, and kept from being read as a spreadsheet's formula. */
function csvCell(value: unknown): string {
  const text = typeof value === 'string' && /^[=+\-@\t\r]/.test(value) ? `'${value}` : String(value ?? '');
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A grid has a column for each of its settings. */
function sweptColumns(settings: object): object {
  const [[parameter, value] = [], ...others] = Object.entries(settings);
  return others.length === 0 ? { parameter, value } : settings;
}

/** One row for each flow at each point. */
export function studyCsv(study: Study): string {
  const { sweep } = study;
  const records: Record<string, unknown>[] = (sweep?.points ?? [study]).flatMap((point) =>
    point.flows.map((flow, index) => ({
      ...('settings' in point && sweptColumns(point.settings)),
      flow: index + 1,
      ...flow,
      utilization: point.utilization,
      jain: point.jain,
      meanQueuePackets: point.meanQueuePackets,
    })),
  );
  // SCTP's flows have more fields. The widest goes first, so that no order of flows moves a column.
  const fields = records.map((record) => Object.keys(record)).sort((one, other) => other.length - one.length);
  const head = [...new Set(fields.flat())];
  return [head, ...records.map((record) => head.map((name) => record[name]))]
    .map((row) => row.map(csvCell).join(','))
    .join('\n');
}
