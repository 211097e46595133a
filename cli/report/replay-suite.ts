import { REPORT_VERSION, type Report, type Result, UNJUDGED } from '../../spec/result.js';
import { plural } from './numbers.js';
import { explainResult, tallyOf, warningLines } from './results.js';
import { table } from './table.js';

/** The replays of several files, as one report. */
export interface Suite extends Report {
  readonly files: readonly { readonly file: string; readonly ok: boolean }[];
  readonly results: readonly (Result & { readonly file: string })[];
}

export function suiteOf(reports: ReadonlyMap<string, Report>): Suite {
  const all = [...reports];
  const reasons = all.flatMap(([file, { reason }]) => (reason === undefined ? [] : `${file}: ${reason}`));
  return {
    version: REPORT_VERSION,
    ok: all.every(([, { ok }]) => ok),
    ...(reasons.length > 0 && { reason: reasons.join('; ') }),
    seed: 0,
    scenarios: all.reduce((sum, [, { scenarios }]) => sum + scenarios, 0),
    events: all.reduce((sum, [, { events }]) => sum + events, 0),
    files: all.map(([file, { ok }]) => ({ file, ok })),
    results: all.flatMap(([file, { results }]) => results.map((result) => ({ ...result, file }))),
    warnings: all.flatMap(([file, { warnings = [] }]) => warnings.map((text) => `${file}: ${text}`)),
  };
}

/** A line for each file, and then each failure in full. */
export function suiteText(suite: Suite, replayFlags: readonly string[]): string {
  const { files, results, reason } = suite;
  const rows = files.map(({ file, ok }) => [
    ok ? 'ok' : 'FAILED',
    file,
    tallyOf(results.filter((each) => each.file === file && each.kind !== undefined)),
  ]);
  const failures = results.filter(
    ({ verdict, known, kind }) => (verdict === 'violated' && !known) || kind === UNJUDGED,
  );
  const failed = files.filter(({ ok }) => !ok).length;
  return [
    table(rows),
    ...failures.map((result) => explainResult({ ...result, profile: result.file }, replayFlags)),
    ...(reason === undefined ? [] : [`inconclusive: ${reason}`]),
    ...warningLines(suite),
    `${suite.ok ? 'ok' : 'FAILED'}: ${plural(files.length, 'scenario')}, ${failed} failed`,
  ].join('\n\n');
}
