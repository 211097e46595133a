import type { Result } from '../../spec/result.js';
import { writeOutput } from '../files.js';
import type { JudgingFlags } from '../options.js';
import { junitOf } from './junit.js';
import { print, printJson } from './print.js';

/** Ends a command that judges: its JSON or its text, its JUnit file, and its exit status. */
export function conclude(
  report: { readonly ok: boolean; readonly reason?: string | undefined },
  results: readonly Result[],
  flags: JudgingFlags,
  text: () => string,
): void {
  if (flags.json) printJson(report);
  else print(text());
  if (flags.junit !== undefined)
    writeOutput(flags.junit, junitOf(results, report.ok, flags.strict, report.reason));
  process.exitCode = report.ok ? 0 : 1;
}
