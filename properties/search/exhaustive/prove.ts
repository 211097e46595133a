import { profileIds, resolveProfile } from '../../../models/profile.js';
import { at, InputError } from '../../../spec/errors.js';
import { passes, REPORT_VERSION, type Report } from '../../../spec/result.js';
import { checkTransport } from '../../../spec/scenario/association.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { catalogueWith, type Extension, loadExtension } from '../../extension/extension.js';
import { reasonOf } from '../../results/results.js';
import { withWorkers } from '../../runtime/workers.js';
import type { CheckOptions } from '../check.js';
import { type Coverage, mergeCoverage } from '../coverage.js';
import { checkOptions } from '../options.js';
import { faultsOf } from '../preludes.js';
import { owns, parseShard, WHOLE } from '../shard.js';
import { subjectOf } from '../trial.js';
import { MAX_BOUNDS, obstacleOf, SEARCHED_CLASSES } from './bounds.js';
import { type Proof, type ProofJob, proveOne } from './proof.js';

/** The bounds and the caps of an exhaustive search. Progress counts profiles, and shards share them out. */
export interface ProveOptions
  extends Pick<
    CheckOptions,
    'profiles' | 'network' | 'shard' | 'workers' | 'strict' | 'extension' | 'onProgress'
  > {
  /** 8 when absent. */
  readonly segments?: number | undefined;
  /** The most in one run. When absent, 3 for a profile whose states merge by order, and 2 for any other. */
  readonly faults?: number | undefined;
  /** For each profile; 20 million when absent, which takes up to 600 MB. */
  readonly maxStates?: number | undefined;
  /** For each profile; ten minutes when absent. */
  readonly timeMs?: number | undefined;
  /** Scenario text. Its last `segments` are searched too. Without `profiles`, the proof is of its profile. */
  readonly from?: string | undefined;
  /** Picks the prefixes that lead to transitions which the opening does not reach; 0 when absent. */
  readonly seed?: number | undefined;
  /** One of `profiles` that cannot be searched is refused. With this it is left out, and named in `warnings`. */
  readonly allowsUnsearchable?: boolean | undefined;
}

/** What `prove` found. */
export interface ProofReport extends Report {
  readonly proofs: readonly Proof[];
  /** Of all the proofs together. */
  readonly coverage: readonly Coverage[];
}

const OPTIONS = [
  'profiles',
  'network',
  'shard',
  'workers',
  'strict',
  'extension',
  'onProgress',
  'segments',
  'faults',
  'maxStates',
  'timeMs',
  'from',
  'seed',
  'allowsUnsearchable',
] as const;
const PROOF_URL = new URL('./proof.js', import.meta.url);

function refuseBadBounds({ network = [], segments = 1, faults = 0 }: ProveOptions): void {
  const stranger = network.find((name) => !SEARCHED_CLASSES.includes(name));
  if (stranger !== undefined)
    throw new InputError(`an exhaustive search has no "${stranger}", only ${SEARCHED_CLASSES.join(', ')}`);
  if (!(Number.isInteger(segments) && segments >= 1 && segments <= MAX_BOUNDS.segments))
    throw new InputError(`an exhaustive search takes 1 to ${MAX_BOUNDS.segments} segments, not ${segments}`);
  if (!(Number.isInteger(faults) && faults >= 0 && faults <= MAX_BOUNDS.faults))
    throw new InputError(`an exhaustive search takes 0 to ${MAX_BOUNDS.faults} faults, not ${faults}`);
}

/** The user's prefix, if the network allows it. */
function prefixFrom(text: string, { network }: ProveOptions): Scenario {
  const scenario = parseScenario(text);
  checkTransport(scenario, 'tcp');
  if (scenario.sends.length > 0) throw new InputError('"send" lines leave no sender to search; use "write"');
  const stranger = faultsOf(scenario).find((name) => network?.includes(name) === false);
  if (stranger !== undefined)
    throw new InputError(`it has a fault of "${stranger}", which the network leaves out`);
  return scenario;
}

/** Those that can be searched. The others are refused if they were asked for by name, and else left out. */
function searchable(ids: readonly string[], isNamed: boolean, extension: Extension | undefined): string[] {
  const obstacles = ids.map((id) => obstacleOf(subjectOf(id, 'compiled', extension)));
  const kept = ids.filter((_, place) => obstacles[place] === undefined);
  const first = obstacles.findIndex((each) => each !== undefined);
  if (first >= 0 && (isNamed || kept.length === 0))
    throw new InputError(`"${ids[first]}" cannot be searched exhaustively. ${obstacles[first]}`);
  return kept;
}

/** Tries every choice of the network within bounds: what `check --exhaustive` does. */
export async function prove(options: ProveOptions = {}): Promise<ProofReport> {
  checkOptions('prove', options, OPTIONS);
  refuseBadBounds(options);
  const { segments = 8, maxStates = 20e6, timeMs = 600_000, seed = 0 } = options;
  const { faults, network, extension, onProgress, from: text } = options;
  const from = text === undefined ? undefined : at('the prefix', () => prefixFrom(text, options));
  const loaded = await loadExtension(extension);
  const catalogue = catalogueWith(loaded);
  const named = options.profiles?.length ? options.profiles : from && [from.profile];
  const asked = [
    ...new Set((named ?? profileIds(catalogue)).map((name) => resolveProfile(name, catalogue).id)),
  ];
  const ids = searchable(asked, named !== undefined && !options.allowsUnsearchable, loaded);
  const shard = options.shard === undefined ? WHOLE : parseShard(options.shard);
  const jobs = ids
    .filter((_, place) => owns(shard, place))
    .map(
      (profile): ProofJob => ({
        profile,
        segments,
        faults,
        network,
        from,
        seed,
        maxStates,
        timeMs,
        extension,
      }),
    );
  if (jobs.length === 0)
    throw new InputError(
      `shard ${options.shard} has nothing to prove: a shard takes whole profiles, and the search has ${ids.length}`,
    );
  const threads = typeof extension === 'object' ? 1 : Math.min(options.workers ?? 1, jobs.length);
  let done = 0;
  const outcomes = await withWorkers(threads, (workers) =>
    workers.map(PROOF_URL, proveOne, jobs, () => onProgress?.(++done, jobs.length)),
  );
  const results = outcomes.flatMap((each) => each.results);
  const leftOut = asked.filter((id) => !ids.includes(id));
  return {
    version: REPORT_VERSION,
    ok: passes(results, options.strict),
    ...reasonOf(results),
    seed,
    scenarios: outcomes.reduce((sum, { runs }) => sum + runs, 0),
    events: outcomes.reduce((sum, { events }) => sum + events, 0),
    results,
    proofs: outcomes.map(({ proof }) => proof),
    coverage: mergeCoverage(outcomes.flatMap(({ proof }) => proof.coverage)),
    warnings: leftOut.length === 0 ? [] : [`these cannot be searched exhaustively: ${leftOut.join(', ')}`],
  };
}
