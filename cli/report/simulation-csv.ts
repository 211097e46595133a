import type { Measured, Study } from '../../properties/performance/study.js';
import type { Summary } from '../../properties/performance/summary.js';
import type { Percentiles } from '../../spec/experiment/outcome.js';
import { quantityOf } from '../../spec/experiment/quantities.js';

type Row = Record<string, unknown>;

/** Quoted where RFC 4180 asks, and kept from being read as a spreadsheet's formula. */
function cell(value: unknown): string {
  const text = typeof value === 'string' && /^[=+\-@\t\r]/.test(value) ? `'${value}` : String(value ?? '');
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Each swept setting as it was written, and where it has a unit also as a number: `rtt` and `rttUs`. */
function settingColumns(grid: readonly Row[]): Row[] {
  const rows = grid.map((): Row => ({}));
  for (const name of Object.keys(grid[0] ?? {})) {
    const quantities = grid.map((settings) => quantityOf(settings[name]));
    const unit = quantities.find((quantity) => quantity?.unit)?.unit;
    for (const [at, row] of rows.entries()) {
      row[name] = grid[at]?.[name];
      if (unit !== undefined) row[name + unit] = quantities[at]?.value;
    }
  }
  return rows;
}

function percentileColumns(name: string, { p50, p95, p99 }: Percentiles): Row {
  return { [`${name}P50Us`]: p50, [`${name}P95Us`]: p95, [`${name}P99Us`]: p99 };
}

function flowRows({ flows, utilization, jain, meanQueuePackets, transfers, completionUs }: Summary): Row[] {
  return flows.map(({ rttUs, ...flow }, index) => ({
    flow: index + 1,
    ...flow,
    ...percentileColumns('rtt', rttUs),
    ...(transfers > 0 && percentileColumns('completion', completionUs)),
    utilization,
    jain,
    meanQueuePackets,
  }));
}

function seedRows(point: Measured): Row[] {
  const rows = point.runs?.flatMap((run) =>
    flowRows(run).map(({ goodputIntervalBps: _none, ...row }) => ({ seed: run.seed, ...row })),
  );
  return rows ?? flowRows(point);
}

/** A study as `simulate --csv` writes it: a row for each flow at each point, and for each seed if the study has `runs`. */
export function studyCsv(study: Study): string {
  const points = study.sweep?.points ?? [{ ...study, settings: {} }];
  const grid = settingColumns(points.map(({ settings }) => settings));
  const rows: Row[] = points.flatMap((point, at) => seedRows(point).map((row) => ({ ...grid[at], ...row })));
  // SCTP's flows have more fields. The widest goes first, so that no order of flows moves a column.
  const fields = rows.map((row) => Object.keys(row)).sort((one, other) => other.length - one.length);
  const head = [...new Set(fields.flat())];
  return [head, ...rows.map((row) => head.map((name) => row[name]))]
    .map((row) => row.map(cell).join(','))
    .join('\n');
}
