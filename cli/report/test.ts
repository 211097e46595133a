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

/** A live test's report for people. */
export function testText(report: TestReport, replayFlags: readonly string[] = []): string {
  const { results, claims, appears, cutShort, lateRuns, unrepeated } = report;
  const about = [
    ['claims', claims.join(', ') || 'nothing'],
    ['appears to have', appears.join(', ') || 'a timeout, and no more'],
    ['window', report.showsWindow ? 'shown' : 'inferred from its packets'],
    ['undos judged', count(report.undos)],
    ...(cutShort > 0 ? [['not counted', `${plural(cutShort, 'run')} cut short`]] : []),
    ...(lateRuns > 0 ? [['run again', `${plural(lateRuns, 'run')} whose path was late`]] : []),
    ...(unrepeated > 0 ? [['left out', `${plural(unrepeated, 'finding')} that did not repeat`]] : []),
  ];
  const rows = results.map(({ property, verdict, exercised, kind, reason }) => [
    property,
    verdict,
    count(exercised),
    kind ?? reason ?? '',
  ]);
  const failures = (['limit', 'inconclusive', 'violated'] as const).flatMap((verdict) =>
    results.filter((result) => result.verdict === verdict && result.kind !== undefined),
  );
  return [
    table(about),
    table([['property', 'verdict', 'exercised', ''], ...rows]),
    ...failures.map((result) => explainResult(result, replayFlags)),
    ...warningLines(report),
    `${report.ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; ${plural(report.scenarios, 'scenario')}, ${plural(report.events, 'event')}, seed ${report.seed}`,
  ].join('\n\n');
}

/** The whole suite as one assertion, for any test runner: `test('conforms', () => assertSender(mine))`. */
export async function assertSender(
  sender: Sender | TestOptions,
  options: TestOptions = {},
): Promise<TestReport> {
  const report = await testSender({ ...(typeof sender === 'function' ? { sender } : sender), ...options });
  if (report.ok) return report;
  const isBroken = report.results.some(({ verdict }) => verdict === 'violated');
  const cause = isBroken ? 'breaks the specification' : 'could not be judged';
  throw new AssertionError({ message: `the sender ${cause}\n\n${testText(report)}` });
}
