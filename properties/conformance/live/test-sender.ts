import { at } from '../../../spec/errors.js';
import { type NetworkClass, parseNetwork } from '../../../spec/network-classes.js';
import type { Report, Result } from '../../../spec/result.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { parseCount } from '../../../spec/units.js';
import { runJob, type TargetOptions } from './target.js';

/** Whom to test, and by what rules. */
export interface SenderOptions extends TargetOptions {
  /** In place of what the sender claims. */
  readonly profile?: string | undefined;
  /** Whether a violated `should` fails the run too. */
  readonly strict?: boolean | undefined;
}

/** How to test a sender. */
export interface TestOptions extends SenderOptions {
  /** Scenarios; 1,000 when absent, or 60 on a real clock. */
  readonly runs?: number | undefined;
  /** A fresh one when absent. */
  readonly seed?: number | undefined;
  /** These faults together, and no others. */
  readonly network?: readonly NetworkClass[] | undefined;
  /** Told as scenarios are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** What `testSender` found. */
export interface TestReport extends Report {
  /** The machines that the sender claimed, and those that it acts like in a few plain experiments. */
  readonly claims: readonly string[];
  readonly appears: readonly string[];
  readonly showsWindow: boolean;
  /** The undos that were seen and judged. */
  readonly undos: number;
  /** Runs that did not reach their end. They are not among `scenarios`, and count towards no pass. */
  readonly cutShort: number;
  /** On a real clock: runs that were thrown away because the path was late, and findings that did not repeat. */
  readonly lateRuns: number;
  readonly unrepeated: number;
}

const NOT_DETERMINISTIC =
  'This scenario did not fail again on a fresh start, so the sender is not deterministic: it reads a real clock, draws random numbers, or keeps something from an earlier connection.';

/** Replays a counterexample as its reader would, from its text and on a sender that is started afresh. */
async function replays(
  { verdict, counterexample = '', property, kind = '' }: Result,
  options: SenderOptions,
): Promise<boolean> {
  if (verdict !== 'violated' || options.linux) return true;
  const scenario = parseScenario(counterexample);
  return runJob(options, 'recurs', { scenario, profile: options.profile, property, kind });
}

/** Plays the adversary against someone else's sender, and gives each property a verdict. */
export async function testSender(options: TestOptions): Promise<TestReport> {
  const { profile, strict, runs, seed = Math.floor(Math.random() * 2 ** 31) } = options;
  if (runs !== undefined) at('runs', () => parseCount(String(runs), 1, 1e9));
  at('seed', () => parseCount(String(seed), Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  const network = options.network && parseNetwork(options.network.join() || 'none');
  const report = await runJob(
    options,
    'search',
    { profile, strict, runs, seed, network },
    options.onProgress,
  );
  let { ok } = report;
  const results: Result[] = [];
  for (const result of report.results) {
    const isSure = await replays(result, options);
    results.push(
      isSure ? result : { ...result, reason: `${NOT_DETERMINISTIC} ${result.reason ?? ''}`.trim() },
    );
    ok &&= isSure;
  }
  return { ...report, ok, results };
}
