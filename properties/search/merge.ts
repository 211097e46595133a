import { InputError } from '../../spec/errors.js';
import { passes, REPORT_VERSION, type Result } from '../../spec/result.js';
import { reasonOf, simplestOfEach } from '../results/results.js';
import type { CheckReport, ShardInfo } from './check.js';
import { mergeCoverage } from './coverage.js';

type Part = CheckReport & { readonly shard: ShardInfo };

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const isUndecided = ({ verdict }: Result): boolean => verdict === 'inconclusive';

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group === undefined) groups.set(keyOf(item), [item]);
    else group.push(item);
  }
  return [...groups.values()];
}

/** What the parts of one search have in common, by what a complaint calls it. */
const SHARED: Readonly<Record<string, (part: Part) => unknown>> = {
  'another seed': ({ seed }) => seed,
  'another number of shards': ({ shard }) => shard.count,
  'another version of ackspec': ({ shard }) => shard.ackspec,
  'other code in --load': ({ shard }) => shard.load,
  'other profiles': ({ shard }) => shard.profiles,
  'another --runs, --network or --time': ({ shard }) => shard.search,
  'another --runtime': ({ shard }) => shard.runtime,
  'another --strict': ({ shard }) => shard.strict,
};

/** The reports in the order of their shards, if they are all the parts of one search. */
function partsOf(reports: readonly CheckReport[]): [Part, ...Part[]] {
  const stranger = reports.findIndex(({ shard }) => shard === undefined);
  if (stranger >= 0) throw new InputError(`report ${stranger + 1} is not that of a shard`);
  const parts = (reports as Part[]).toSorted((a, b) => a.shard.index - b.shard.index);
  const [first, ...rest] = parts;
  if (first === undefined) throw new InputError('there is no report to merge');
  const nameOf = ({ shard }: Part): string => `shard ${shard.index}/${shard.count}`;
  for (const [place, part] of rest.entries()) {
    for (const [difference, read] of Object.entries(SHARED)) {
      if (JSON.stringify(read(part)) !== JSON.stringify(read(first)))
        throw new InputError(`${nameOf(part)} has ${difference} than ${nameOf(first)}`);
    }
    if (part.shard.index > part.shard.count) throw new InputError(`there can be no ${nameOf(part)}`);
    if (part.shard.index === parts[place]?.shard.index)
      throw new InputError(`${nameOf(part)} is there twice`);
  }
  const gap = parts.findIndex(({ shard }, place) => shard.index !== place + 1);
  if (gap >= 0 || parts.length < first.shard.count)
    throw new InputError(`shard ${(gap < 0 ? parts.length : gap) + 1}/${first.shard.count} is missing`);
  return [first, ...rest];
}

/** One property of one profile, from each shard's rows for it. */
function mergeProperty(all: readonly (readonly Result[])[]): Result[] {
  // A shard that had no scenario of the profile has nothing to add to one that had.
  const played = all.filter((rows) => !rows.some(isUndecided));
  const byShard = played.length > 0 ? played : all;
  const isSummary = ({ kind, counterexample }: Result): boolean =>
    kind === undefined && counterexample === undefined;
  const exercised = sum(byShard.map((rows) => rows[0]?.exercised ?? 0));
  const summaries = byShard.flatMap((rows) => rows.filter(isSummary));
  // A shard leaves its summary out once a failure has answered the question.
  const summary = summaries.length === byShard.length ? summaries : [];

  const rows = [
    ...summary.sort((a, b) => b.exercised - a.exercised).slice(0, 1),
    ...simplestOfEach(byShard.flat().filter((row) => !isSummary(row))),
  ];
  return rows.map((row) => (row.verdict === 'unexercised' ? row : { ...row, exercised }));
}

/** Joins the reports of all the shards of one `check`. A missing, repeated or foreign one is an `InputError`. */
export function mergeReports(reports: readonly CheckReport[]): CheckReport {
  const parts = partsOf(reports);
  const [{ seed, shard }] = parts;
  const keyOf = ({ profile, property }: Result): string => `${profile} ${property}`;
  const byShard = parts.flatMap(({ results }) => groupBy(results, keyOf));
  const results = groupBy(byShard, ([row]) => keyOf(row)).flatMap(mergeProperty);
  const isJudged = (id: string): boolean => results.some((each) => each.profile === id && each.exercised > 0);
  // Other shards can make up for one that lacked scenarios.
  const isSound = parts.every(({ ok, results }) => ok || results.some(isUndecided));
  return {
    version: REPORT_VERSION,
    ok: isSound && passes(results, shard.strict) && shard.profiles.every(isJudged),
    ...reasonOf(results),
    seed,
    scenarios: sum(parts.map(({ scenarios }) => scenarios)),
    events: sum(parts.map(({ events }) => events)),
    results: results.sort((a, b) => shard.profiles.indexOf(a.profile) - shard.profiles.indexOf(b.profile)),
    coverage: mergeCoverage(parts.flatMap(({ coverage }) => coverage)),
    ...(parts.some(({ interrupted }) => interrupted) && { interrupted: true }),
  };
}
