import { AssertionError } from 'node:assert';
import type { Sender } from '../../properties/conformance/live/protocol.js';
import {
  type TestOptions,
  type TestReport,
  testSender,
} from '../../properties/conformance/live/test-sender.js';
import { count, plural } from './numbers.js';
import { explainResult, tallyOf, warningLines } from './results.js';
import { table } from './table.js';

/** What a report for people says of the command, beside what was found. */
interface Context extends Pick<TestOptions, 'role' | 'updateBaseline'> {
  readonly baseline?: string | false | undefined;
  readonly replayFlags?: readonly string[];
  /** The files that counterexamples were written to. */
  readonly saved?: readonly string[];
}

const afterText = (after: readonly string[] = []): string =>
  after.length > 0 ? `, after ${after.join(', ')}` : '';

function baselineText({ results, gone, ok }: TestReport, { baseline, updateBaseline }: Context): string {
  const known = plural(results.filter((result) => result.known).length, 'known departure');
  const state = !updateBaseline ? '' : ok ? ', written' : ', not written';
  return `${baseline}${state}: ${known}${gone.length > 0 ? `, ${gone.length} gone` : ''}`;
}

/** A live test's report for people. */
export function testText(report: TestReport, context: Context = {}): string {
  const { results, claims, cutShort, lateRuns, unrepeated } = report;
  const { replayFlags, baseline, updateBaseline, role, saved = [] } = context;
  const ofSender = [
    ['claims', claims.join(', ') || 'nothing (name algorithms in "implements" to have more checked)'],
    ['window', report.showsWindow ? 'shown' : 'inferred from its packets'],
    ['undos judged', count(report.undos)],
  ];
  const about = [
    ...(role === 'receiver' ? [['role', role]] : ofSender),
    ...(baseline ? [['baseline', baselineText(report, context)]] : []),
    ...(cutShort > 0 ? [['not counted', `${plural(cutShort, 'run')} cut short`]] : []),
    ...(lateRuns > 0 ? [['run again', `${plural(lateRuns, 'run')} whose path was late`]] : []),
    ...(unrepeated > 0 ? [['left out', `${plural(unrepeated, 'finding')} that did not repeat`]] : []),
    ...saved.map((path) => ['saved', path]),
  ];
  const gone = report.gone.map(
    ({ property, kind, clause, after }) =>
      `GONE  ${property}/${kind} (${clause})${afterText(after)}${updateBaseline ? '' : '\n  --update-baseline takes it out of the baseline.'}`,
  );
  const rows = results.map(({ property, verdict, exercised, kind, reason, known, after }) => [
    property,
    known ? 'known' : verdict,
    count(exercised),
    kind === undefined ? (reason ?? '') : kind + (known ? afterText(after) : ''),
  ]);
  const failures = (['limit', 'inconclusive', 'violated'] as const).flatMap((verdict) =>
    results.filter((result) => result.verdict === verdict && result.kind !== undefined && !result.known),
  );
  return [
    table(about),
    table([['property', 'verdict', 'exercised', ''], ...rows]),
    ...failures.map((result) => explainResult(result, replayFlags)),
    ...gone,
    ...warningLines(report),
    `${report.ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; ${plural(report.scenarios, 'scenario')}, ${plural(report.events, 'event')}, seed ${report.seed}`,
  ].join('\n\n');
}

/** The whole suite as one assertion, for any test runner: `test('conforms', () => assertSender(mine))`. */
export async function assertSender(
  sender: Sender | TestOptions,
  options: TestOptions = {},
): Promise<TestReport> {
  const all = { ...(typeof sender === 'function' ? { sender } : sender), ...options };
  const report = await testSender(all);
  if (report.ok) return report;
  const isBroken = report.results.some(({ verdict, known }) => verdict === 'violated' && !known);
  const cause = isBroken ? 'breaks the specification' : 'could not be judged';
  throw new AssertionError({ message: `the sender ${cause}\n\n${testText(report, all)}` });
}
