import { CATALOGUE } from '../../models/catalogue.js';
import type { Runtime } from '../../models/machine/program.js';
import { profileIds } from '../../models/profile.js';
import { InputError } from '../../spec/errors.js';
import type { NetworkClass } from '../../spec/network-classes.js';
import { passes, REPORT_VERSION, type Report, type Result } from '../../spec/result.js';
import { catalogueWith, type Extension, loadExtension } from '../extension/extension.js';
import { reasonOf, undecided } from '../results/results.js';
import { type Workers, withWorkers } from '../runtime/workers.js';
import { BATCH_RUNS, Campaign } from './campaign.js';
import type { Coverage } from './coverage.js';
import { checkOptions } from './options.js';
import type { Provenance } from './provenance.js';
import { Search } from './search.js';
import { familiesOf, owns, parseShard, type Shard, WHOLE } from './shard.js';
import { subjectOf } from './trial.js';

/** How to search. With none of `runs`, `network` and `timeMs` it is a default check, which demands more. */
export interface CheckOptions {
  /** All of them when absent. */
  readonly profiles?: readonly string[] | undefined;
  /** Scenarios for each profile. */
  readonly runs?: number | undefined;
  /** Go on for this long, or until `runs` are done. */
  readonly timeMs?: number | undefined;
  /** Ends a search with `timeMs` early. The report then holds what was found so far. */
  readonly signal?: AbortSignal | undefined;
  /** A fresh one when absent; for a shard, 1. */
  readonly seed?: number | undefined;
  /** These faults together, and no others. */
  readonly network?: readonly NetworkClass[] | undefined;
  readonly runtime?: Runtime | undefined;
  /** Threads; 1 when absent. The result is the same for any number. */
  readonly workers?: number | undefined;
  /** `2/4` does the second of four parts of the work. `mergeReports` joins the parts. */
  readonly shard?: string | undefined;
  /** Whether a violated `should` fails the check too. */
  readonly strict?: boolean | undefined;
  /** Your own machines and properties, or the `file:` URL of their module, which workers can load too. */
  readonly extension?: Extension | string | undefined;
  /** Told as scenarios are done. `planned` grows when the search goes on for something rare. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** Which part a report is, and of what search. */
export interface ShardInfo extends Shard, Partial<Provenance> {
  /** Those of the whole search. */
  readonly profiles: readonly string[];
  /** The options that all parts must share, as text. */
  readonly search: string;
  readonly runtime?: Runtime;
  readonly strict?: boolean;
}

/** What `check` found. */
export interface CheckReport extends Report {
  readonly coverage: readonly Coverage[];
  readonly shard?: ShardInfo;
  /** A timed search was ended early. */
  readonly interrupted?: boolean;
}

const OPTIONS = [
  'profiles',
  'runs',
  'timeMs',
  'signal',
  'seed',
  'network',
  'runtime',
  'workers',
  'shard',
  'strict',
  'extension',
  'onProgress',
] as const;

/** Scenarios for each profile, where the user names no number. Fewer profiles can afford more. */
const RUNS = { all: BATCH_RUNS / 3, named: 6 * BATCH_RUNS, network: 14 * BATCH_RUNS };
/** Each performance property gets one drawn network for this many scenarios. */
const SCENARIOS_PER_NETWORK = 2 * BATCH_RUNS;

/** The options, with what they leave open decided. */
interface Plan extends Omit<CheckOptions, 'shard'> {
  readonly runs: number;
  readonly seed: number;
  readonly shard: Shard;
  readonly workers: number;
  readonly isDefault: boolean;
  /** On the clock of `performance.now()`. */
  readonly endMs: number;
}

function runsOf({ runs, timeMs, network }: CheckOptions, isAll: boolean): number {
  if (runs !== undefined || timeMs !== undefined) return runs ?? Number.POSITIVE_INFINITY;
  if (isAll) return network === undefined ? RUNS.all : BATCH_RUNS;
  return network === undefined ? RUNS.named : RUNS.network;
}

/** The campaigns that this shard reports on. */
function ownOf(campaigns: Campaign[], { isDefault, shard }: Plan): Campaign[] {
  if (!isDefault) return campaigns;
  // A default check follows up on what a family's profiles missed between them, so a family stays in one shard.
  const families = familiesOf(campaigns, ({ subject }) => subject.profile);
  const dealt = families.filter((_, place) => owns(shard, place)).flat();
  return campaigns.filter((campaign) => dealt.includes(campaign));
}

async function searchAll(search: Search, campaigns: Campaign[], plan: Plan): Promise<void> {
  const { runs, shard, timeMs, endMs, signal } = plan;
  if (plan.isDefault) {
    await search.thoroughly(runs);
  } else if (timeMs === undefined) {
    await Promise.all(campaigns.map((campaign, place) => search.exactly(campaign, runs, shard, place)));
  } else {
    const isOver = (): boolean => signal?.aborted === true || performance.now() >= endMs;
    await search.until(isOver, { runs, shard, workers: plan.workers });
  }
}

async function performanceOf(campaigns: Campaign[], plan: Plan, workers: Workers): Promise<Result[]> {
  const { runs, seed, extension, shard, isDefault } = plan;
  const networks = Math.max(isDefault ? 1 : 0, Math.floor(runs / SCENARIOS_PER_NETWORK));
  // A named network leaves no room for the dumbbell's own faults.
  if (plan.network !== undefined || plan.timeMs !== undefined || networks === 0) return [];
  const { checkPerformanceOf } = await import('../performance/check-job.js');
  const own = campaigns.filter((_, place) => isDefault || owns(shard, place));
  const settings = { runs: networks, seed, extension };
  // The catalogue's compositions are there for their transitions, and are judged here only when named.
  const unjudged = plan.profiles?.length ? [] : CATALOGUE.compositions;
  const ids = own.map(({ subject }) => subject.profile.id).filter((id) => !unjudged.includes(id));
  return (await checkPerformanceOf(ids, settings, workers)).flat();
}

/** A profile that had no scenario is inconclusive, unless this shard had work and the profile's fell to others. */
function verdictsOf(
  campaign: Campaign,
  { isDefault, timeMs, endMs, signal }: Plan,
  search: Search,
): Result[] {
  if (campaign.scenarios > 0) return campaign.results(isDefault && !campaign.hasViolation());
  if (timeMs === undefined && search.scenarios > 0) return [];
  const cause = signal?.aborted
    ? 'the search was interrupted first'
    : performance.now() >= endMs
      ? 'the time ran out first'
      : 'none fell to this shard; use fewer shards';
  return undecided(campaign.results(false), `No scenario was played, since ${cause}.`);
}

async function shardInfoOf(options: CheckOptions, shard: Shard, campaigns: Campaign[]): Promise<ShardInfo> {
  const { runs, network, timeMs, runtime = 'compiled', strict = false, extension } = options;
  const { provenanceOf } = await import('./provenance.js');
  return {
    ...shard,
    profiles: campaigns.map(({ subject }) => subject.profile.id),
    search: JSON.stringify({ runs, network, timeMs }),
    runtime,
    strict,
    ...(await provenanceOf(extension)),
  };
}

/** Plays the adversary against profiles, and gives each property a verdict. */
export async function check(options: CheckOptions = {}): Promise<CheckReport> {
  checkOptions('check', options, OPTIONS);
  const { network, timeMs, runtime = 'compiled' } = options;
  if (options.signal !== undefined && timeMs === undefined)
    throw new InputError('signal of check() ends a timed search; give timeMs too');
  const endMs = performance.now() + (timeMs ?? Number.POSITIVE_INFINITY);
  const shard = options.shard === undefined ? WHOLE : parseShard(options.shard);
  const seed = options.seed ?? (shard === WHOLE ? Math.floor(Math.random() * 2 ** 31) : 1);
  const extension = await loadExtension(options.extension);
  const catalogue = catalogueWith(extension);
  const isAll = options.profiles === undefined || options.profiles.length === 0;
  const names = isAll ? [...profileIds(catalogue), ...catalogue.compositions] : (options.profiles ?? []);
  const subjects = names.map((name) => subjectOf(name, runtime, extension));
  const isDefault = options.runs === undefined && network === undefined && timeMs === undefined;
  const campaigns = [...new Map(subjects.map((subject) => [subject.profile.id, subject])).values()].map(
    (subject) => new Campaign(subject, seed, network ?? null, !(isAll && isDefault)),
  );
  const runs = runsOf(options, isAll);
  const isWorthThreads = typeof options.extension !== 'object' && runs * campaigns.length > RUNS.named;
  const threads = isWorthThreads ? (options.workers ?? 1) : 1;
  const plan: Plan = { ...options, runs, seed, shard, workers: threads, isDefault, endMs };
  const part = shard === WHOLE ? undefined : await shardInfoOf(options, shard, campaigns);

  return withWorkers(threads, async (workers) => {
    const own = ownOf(campaigns, plan);
    const search = new Search(own, workers, { runtime, extension: options.extension }, options.onProgress);
    const [, rates] = await Promise.all([searchAll(search, own, plan), performanceOf(own, plan, workers)]);
    const results = campaigns.flatMap((campaign) => [
      ...verdictsOf(campaign, plan, search),
      ...rates.filter(({ profile }) => profile === campaign.subject.profile.id),
    ]);
    const isWanting = isDefault && results.some(({ verdict }) => verdict === 'unexercised');
    return {
      version: REPORT_VERSION,
      ok: passes(results, options.strict) && !isWanting,
      ...reasonOf(results),
      seed,
      scenarios: search.scenarios,
      events: search.events,
      results,
      coverage: search.coverage(),
      ...(part !== undefined && { shard: part }),
      ...(options.signal?.aborted && { interrupted: true }),
    };
  });
}
