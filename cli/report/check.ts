import { SHARED_PROPERTIES } from '../../properties/invariants/shared.js';
import type { CheckReport } from '../../properties/search/check.js';
import type { Coverage } from '../../properties/search/coverage.js';
import { PERFORMANCE_PROPERTIES } from '../../spec/experiment/performance.js';
import type { Report, Result, Verdict } from '../../spec/result.js';
import { count, plural } from './numbers.js';
import { explainResult, tallyOf } from './results.js';
import { table } from './table.js';

type SearchReport = Report & Partial<Pick<CheckReport, 'coverage' | 'shard' | 'interrupted'>>;

/** How a search's report is to be written. */
export interface Detail {
  /** Every result, each limit's counterexample, and each transition that was not reached. */
  readonly verbose?: boolean | undefined;
  /** The classes of fault that were asked for. Whoever names them gets the limits on them in full. */
  readonly network?: readonly string[] | undefined;
  readonly replayFlags?: readonly string[];
}

/** Beyond this many profiles, a report counts verdicts and names none. */
export const MOST_PROFILES_SHOWN = 4;
const MOST_NAMES = 6;
const PERFORMANCE = 'throughput and fairness';

const isPerformance = (property: string): boolean => Object.hasOwn(PERFORMANCE_PROPERTIES, property);
const distinct = (results: readonly Result[], key: 'profile' | 'property' | 'network'): string[] => [
  ...new Set(results.map((result) => result[key])),
];
const having = (results: readonly Result[], wanted: Verdict): Result[] =>
  results.filter(({ verdict }) => verdict === wanted);

function grouped(results: readonly Result[], keyOf: (result: Result) => string): [string, Result[]][] {
  const groups = new Map<string, Result[]>();
  for (const result of results) groups.set(keyOf(result), [...(groups.get(keyOf(result)) ?? []), result]);
  return [...groups];
}

function names(all: readonly string[]): string {
  const rest = all.length - MOST_NAMES;
  return all.slice(0, MOST_NAMES).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** One line for each result. Those of one property differ by their way of failing. */
function resultTable(results: readonly Result[]): string {
  const rows = results.map(({ profile, property, network, verdict, exercised, kind = '' }) => [
    ...[profile, property, network, verdict],
    ...[count(exercised), kind],
  ]);
  return table([['profile', 'property', 'network', 'verdict', 'exercised', 'fails as'], ...rows]);
}

/** One line for each property of a profile, with its limits beside it. */
function propertyTable(results: readonly Result[]): string {
  const rows = grouped(results, ({ profile, property, verdict }) =>
    [profile, isPerformance(property) && verdict === 'holds' ? PERFORMANCE : property].join('\n'),
  ).map(([key, own]) => {
    const isPlain = own.length > 1 && own.every(({ verdict }) => verdict === 'holds');
    const first = own[0] as Result;
    return [
      ...key.split('\n'),
      first.verdict,
      count(isPlain ? own.reduce((sum, { exercised }) => sum + exercised, 0) : first.exercised),
      distinct(having(own, 'limit'), 'network').join('; '),
    ];
  });
  return table([['profile', 'property', 'verdict', 'exercised', 'has a limit on'], ...rows]);
}

/** How often each verdict came, over all profiles. With a failure to show, the rows that have none give way. */
function countTable(results: readonly Result[]): string {
  const shared = SHARED_PROPERTIES.map(({ id }) => id);
  const order = [...shared, "algorithms' own", PERFORMANCE];
  const groups = grouped(results, ({ property }) =>
    shared.includes(property) ? property : (order.at(isPerformance(property) ? -1 : -2) as string),
  ).sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  const failing = groups.filter(([, own]) => having(own, 'violated').length > 0);
  const rare = (['unexercised', 'inconclusive'] as const).filter((each) => having(results, each).length > 0);
  const verdicts = ['holds', 'limit', 'violated', ...rare] as const;
  const rows = (failing.length > 0 ? failing : groups).map(([name, own]) => [
    name,
    ...verdicts.map((verdict) => count(having(own, verdict).length).padStart(verdict.length)),
  ]);
  return table([['property', ...verdicts], ...rows]);
}

/** A failure in full. Unless `verbose`, the same one in further profiles is only named. */
function explanations(failures: readonly Result[], { verbose, replayFlags }: Detail): string[] {
  if (verbose) return failures.map((result) => explainResult(result, replayFlags));
  return grouped(failures, ({ property, kind, clause, reason }) =>
    [property, kind, clause, reason].join(),
  ).map(([, [first, ...others]]) => {
    const also = others.length === 0 ? '' : `\nLikewise in ${names(distinct(others, 'profile'))}.`;
    return explainResult(first as Result, replayFlags) + also;
  });
}

/** Each reason why nothing was learnt, once, with where it applies. */
function undecidedLines({ results, ok }: Report): string[] {
  const undecided = results.filter(
    ({ verdict, reason }) => verdict === 'inconclusive' || (verdict === 'unexercised' && (reason || !ok)),
  );
  return grouped(undecided, ({ verdict, reason }) => `${verdict} ${reason}`).map(([, own]) => {
    const { verdict, reason } = own[0] as Result;
    if (own.length === 1 && reason !== undefined) return explainResult(own[0] as Result);
    const places =
      verdict === 'inconclusive'
        ? distinct(own, 'profile')
        : own.map(({ profile, property }) => `${profile}: ${property}`);
    return `${verdict.toUpperCase()}  ${names(places)}\n  ${reason ?? 'No scenario put it to the test.'}`;
  });
}

/** What the search reached of the machines, and what it missed of those that are `shown`. */
export function coverageLines(coverage: readonly Coverage[], shown: (machine: string) => boolean): string {
  const sum = (key: Exclude<keyof Coverage, 'machine' | 'unreached' | 'unreachedStates'>): number =>
    coverage.reduce((total, each) => total + each[key], 0);
  const unreached = coverage
    .filter(({ machine }) => shown(machine))
    .flatMap(({ machine, unreached }) => unreached.map((text) => `  not reached: ${machine}, ${text}`));
  const head = `Reached ${sum('statesReached')} of ${plural(sum('states'), 'state')} and ${sum('transitionsReached')} of ${plural(sum('transitions'), 'transition')}, in ${plural(coverage.length, 'machine')}.`;
  return [head, ...unreached].join('\n');
}

export const LIMITS_HINT = 'A limit is a known flaw of the published algorithm, and fails no run.';

/** A search's report for people: what was checked, what failed, and how to see the rest. */
export function checkText(report: SearchReport, detail: Detail = {}): string {
  const { results, coverage = [], shard } = report;
  const { verbose = false, network } = detail;
  const profiles = distinct(results, 'profile');
  const isMany = profiles.length > MOST_PROFILES_SHOWN;
  const isFull = verbose || (network !== undefined && !isMany);
  const isNamed = (machine: string): boolean => profiles.some((id) => id.split(/[+[]/).includes(machine));
  const limits = having(results, 'limit');
  const scope = [
    `Checked ${plural(profiles.length, 'profile')} against ${distinct(results, 'property').length} properties.`,
    ...(coverage.length > 0 ? [coverageLines(coverage, (machine) => verbose && isNamed(machine))] : []),
  ];
  const hint = [
    ...(limits.length > 0 ? [LIMITS_HINT] : []),
    isMany
      ? 'To see one profile, name it: ackspec check f-rto. --verbose shows every result.'
      : `--verbose shows ${limits.length > 0 && !isFull ? 'a scenario for each limit, and ' : ''}what was not reached.`,
  ];
  const extent = `${shard === undefined ? '' : `, shard ${shard.index}/${shard.count}`}${report.interrupted ? ', interrupted' : ''}`;
  return [
    ...(results.length === 0 ? [] : [(isFull ? resultTable : isMany ? countTable : propertyTable)(results)]),
    ...explanations(isFull ? limits : [], detail),
    ...undecidedLines(report),
    ...explanations(having(results, 'violated'), detail),
    [...scope, ...(verbose ? [] : hint)].join('\n'),
    `${report.ok ? 'ok' : 'FAILED'}: ${tallyOf(results) || 'nothing to do'}; ${plural(report.scenarios, 'scenario')}, ${plural(report.events, 'event')}, seed ${report.seed}${extent}`,
  ].join('\n\n');
}
