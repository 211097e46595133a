import { resolveProfile } from '../../../models/profile.js';
import { at, InputError, unknownName } from '../../../spec/errors.js';
import { type NetworkClass, parseNetwork } from '../../../spec/network-classes.js';
import type { Report, Result } from '../../../spec/result.js';
import { parseCount } from '../../../spec/units.js';
import type { Departure } from './baseline.js';
import { type BaselineFile, formatBaseline, readBaseline, writeBaseline } from './baseline-file.js';
import { liveScenario } from './live-scenario.js';
import type { Rules } from './runner.js';
import { runJob, type TargetOptions } from './target.js';

/** Whom to test, and by what rules. */
export interface SenderOptions extends TargetOptions {
  /** Which half of a whole stack to judge; the sender when absent. */
  readonly role?: 'sender' | 'receiver' | undefined;
  /** A file of known departures, which are reported and fail nothing. */
  readonly baseline?: string | undefined;
  /** In place of what the sender claims. `sctp` tests an SCTP sender. */
  readonly profile?: string | undefined;
  /** Whether a violated `should` fails the run too. */
  readonly strict?: boolean | undefined;
}

/** How to test a sender. */
export interface TestOptions extends SenderOptions {
  /** Scenarios; 1,000 when absent, or 60 on a real clock. */
  readonly runs?: number | undefined;
  /** Whether to write what is found to `baseline`, and to drop from it what has gone. It searches for longer. */
  readonly updateBaseline?: boolean | undefined;
  /** A fresh one when absent. */
  readonly seed?: number | undefined;
  /** These faults together, and no others. */
  readonly network?: readonly NetworkClass[] | undefined;
  /** Told as scenarios are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** What `testSender` found. */
export interface TestReport extends Report {
  /** The machines that the sender claimed. */
  readonly claims: readonly string[];
  readonly showsWindow: boolean;
  /** The undos that were seen and judged. */
  readonly undos: number;
  /** Runs that did not reach their end. They are not among `scenarios`, and count towards no pass. */
  readonly cutShort: number;
  /** On a real clock: runs that were thrown away because the path was late, and findings that did not repeat. */
  readonly lateRuns: number;
  readonly unrepeated: number;
  /** The departures of the baseline that neither their own scenarios nor the search show any more. */
  readonly gone: readonly Departure[];
}

const NOT_DETERMINISTIC =
  'This scenario did not fail again on a fresh start, so the sender is not deterministic: it reads a real clock, draws random numbers, or keeps something from an earlier connection.';

/** The rules that the options give, and the baseline that they name. */
export function rulesOf(options: TestOptions): { rules: Rules; file: BaselineFile | undefined } {
  const { profile, strict, baseline, updateBaseline = false, role: asked = 'sender' } = options;
  if (asked !== 'sender' && asked !== 'receiver') throw unknownName('role', asked, ['sender', 'receiver']);
  if (updateBaseline && baseline === undefined)
    throw new InputError('--update-baseline needs --baseline FILE');
  const isSctp =
    asked === 'sender' && profile !== undefined && resolveProfile(profile).laws.transport === 'sctp';
  const role = isSctp ? 'sctp' : asked;
  const file =
    baseline === undefined
      ? undefined
      : readBaseline(baseline, (text) => liveScenario(text, role), updateBaseline);
  return {
    rules: { role, profile, strict, departures: file?.entries.map(({ departure }) => departure) ?? [] },
    file,
  };
}

/** Replays a counterexample as its reader would, from its text and on a sender that is started afresh. */
async function replays(result: Result, options: SenderOptions, rules: Rules): Promise<boolean> {
  const { verdict, counterexample = '', property, kind = '', known } = result;
  if (verdict !== 'violated' || known || options.linux) return true;
  return runJob(options, 'recurs', {
    ...rules,
    scenario: liveScenario(counterexample, rules.role),
    property,
    kind,
  });
}

/** Plays the adversary against someone else's sender, and gives each property a verdict. */
export async function testSender(options: TestOptions): Promise<TestReport> {
  const { runs, baseline, updateBaseline: updates, seed = Math.floor(Math.random() * 2 ** 31) } = options;
  if (runs !== undefined) at('runs', () => parseCount(String(runs), 1, 1e9));
  at('seed', () => parseCount(String(seed), Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  const network = options.network && parseNetwork(options.network.join() || 'none');
  const { rules, file } = rulesOf(options);
  const task = { ...rules, runs, seed, network, updates };
  const { report, scenarios, added } = await runJob(options, 'search', task, options.onProgress);
  // A sender that could not be judged shows none of its departures, and their reasons must not go with them.
  if (updates && file !== undefined && baseline !== undefined && report.ok)
    writeBaseline(baseline, formatBaseline(file, scenarios, added));
  let { ok } = report;
  const results: Result[] = [];
  for (const result of report.results) {
    const isSure = await replays(result, options, rules);
    results.push(
      isSure ? result : { ...result, reason: `${NOT_DETERMINISTIC} ${result.reason ?? ''}`.trim() },
    );
    ok &&= isSure;
  }
  return { ...report, ok, results };
}
