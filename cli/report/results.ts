import type { CheckReport } from '../../properties/search/check.js';
import type { Coverage } from '../../properties/search/coverage.js';
import { CLAUSES } from '../../spec/clauses/index.js';
import type { Report, Result } from '../../spec/result.js';
import { count, plural } from './numbers.js';
import { table } from './table.js';

/** A word for a POSIX shell that stays text. */
function shellWord(text: string): string {
  return /^[\w./=+:,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A failure in full: what happened, the clause, and the scenario inside the command that replays it. */
export function explainResult(result: Result, replayFlags: readonly string[] = []): string {
  const { verdict, profile, property, network, level, message, reason, counterexample } = result;
  const clause = CLAUSES.get(result.clause ?? '');
  const lines = [`${verdict.toUpperCase()}  ${profile}: ${property}, on ${network}`];
  if (message !== undefined) lines.push(`  ${message.replaceAll('\n', '\n    ')}`);
  if (result.clause !== undefined)
    lines.push(`  ${result.clause} (${level})${clause === undefined ? '' : `: ${clause.text}`}`);
  if (reason !== undefined) lines.push(`  ${reason}`);
  if (counterexample?.startsWith('ackspec scenario') || counterexample?.startsWith('{')) {
    lines.push(
      '',
      `ackspec replay - ${replayFlags.map((flag) => `${shellWord(flag)} `).join('')}<<'END'`,
      `${counterexample}END`,
    );
  } else if (counterexample !== undefined) lines.push('', counterexample.trimEnd());
  return lines.join('\n');
}

/** One line for each result. Those of one property differ by their way of failing, which comes last. */
function resultTable(results: readonly Result[]): string {
  const rows = results.map(({ profile, property, network, verdict, exercised, states, kind = '' }) => [
    profile,
    property,
    network,
    verdict,
    count(exercised) + (states === undefined ? '' : `, in ${plural(states, 'state')}`),
    kind,
  ]);
  return table([['profile', 'property', 'network', 'verdict', 'exercised'], ...rows]);
}

/** Each reason why nothing could be concluded, once, with where it applies. */
function undecidedLines(results: readonly Result[]): string[] {
  const rows = results.filter(({ verdict, reason }) => verdict === 'inconclusive' && reason !== undefined);
  return [...new Set(rows.map(({ reason }) => reason))].map((reason) => {
    const own = rows.filter((row) => row.reason === reason);
    const [one] = own;
    if (own.length === 1 && one !== undefined) return explainResult(one);
    return `INCONCLUSIVE  ${[...new Set(own.map(({ profile }) => profile))].join(', ')}\n  ${reason}`;
  });
}

export const warningLines = ({ warnings = [] }: Report): string[] =>
  warnings.map((text) => `warning: ${text}`);

/** How many results have each verdict. */
export function tallyOf(results: readonly Result[]): string {
  const verdicts = results.map(({ verdict, known }) => (known ? 'known' : verdict));
  return [...new Set(verdicts)]
    .map((verdict) => `${verdicts.filter((each) => each === verdict).length} ${verdict}`)
    .join(', ');
}

export function coverageLines(coverage: readonly Coverage[], shown: (machine: string) => boolean): string {
  const sum = (key: Exclude<keyof Coverage, 'machine' | 'unreached' | 'unreachedStates'>): number =>
    coverage.reduce((total, each) => total + each[key], 0);
  const unreached = coverage
    .filter(({ machine }) => shown(machine))
    .flatMap(({ machine, unreached }) => unreached.map((text) => `  not reached: ${machine}, ${text}`));
  const head = `Reached ${sum('statesReached')} of ${plural(sum('states'), 'state')} and ${sum('transitionsReached')} of ${plural(sum('transitions'), 'transition')}, in ${plural(coverage.length, 'machine')}.`;
  return [head, ...unreached].join('\n');
}

/** A search's report for people. With many profiles it is a line for each, and limits are only counted. */
export function reportText(
  report: Report & Partial<Pick<CheckReport, 'coverage' | 'shard' | 'interrupted'>>,
  replayFlags: readonly string[] = [],
): string {
  const { results, coverage, shard } = report;
  const extent = `${shard === undefined ? '' : `, shard ${shard.index}/${shard.count}`}${report.interrupted ? ', interrupted' : ''}`;
  const profiles = [...new Set(results.map(({ profile }) => profile))];
  const isBrief = profiles.length > 4;
  const isShown = ({ verdict, reason }: Result): boolean =>
    verdict === 'violated' ||
    (verdict === 'limit' ? !isBrief : reason !== undefined && verdict !== 'inconclusive') ||
    (isBrief && verdict === 'unexercised');
  const shown = results
    .filter(isShown)
    .sort((a, b) => Number(a.verdict === 'violated') - Number(b.verdict === 'violated'));
  const overview = isBrief
    ? table(profiles.map((id) => [id, tallyOf(results.filter(({ profile }) => profile === id))]))
    : resultTable(results);
  const isNamed = (machine: string): boolean => profiles.some((id) => id.split(/[+[]/).includes(machine));
  return [
    overview,
    ...shown.map((result) => explainResult(result, replayFlags)),
    ...undecidedLines(results),
    ...(isBrief && results.some(({ verdict }) => verdict === 'limit')
      ? ['To see the limits of a profile, check it by name.']
      : []),
    ...(coverage === undefined || coverage.length === 0 ? [] : [coverageLines(coverage, isNamed)]),
    `${report.ok ? 'ok' : 'FAILED'}: ${tallyOf(results) || 'nothing to do'}; ${plural(report.scenarios, 'scenario')}, ${plural(report.events, 'event')}, seed ${report.seed}${extent}`,
  ].join('\n\n');
}
