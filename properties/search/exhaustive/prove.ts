import { profileIds, resolveProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { fails, REPORT_VERSION, type Report } from '../../../spec/result.js';
import { withWorkers } from '../../workers.js';
import type { CheckOptions } from '../check.js';
import { owns, parseShard, WHOLE } from '../shard.js';
import { catalogueWith, type Extension, loadExtension } from '../suite.js';
import { subjectOf } from '../trial.js';
import { MAX_BOUNDS, SEARCHED_CLASSES } from './bounds.js';
import { obstacleOf, type Proof, type ProofJob, proveOne } from './proof.js';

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
  /** Outside a shard, one of `profiles` that cannot be searched is refused. With this it is `inconclusive`. */
  readonly allowsUnsearchable?: boolean | undefined;
}

/** What `prove` found. */
export interface ProofReport extends Report {
  readonly proofs: readonly Proof[];
}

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

/** Else a job that asks for a proof would pass having searched nothing. */
function refuseUnsearchable(id: string, extension: Extension | undefined): void {
  const obstacle = obstacleOf(subjectOf(id, 'compiled', extension));
  if (obstacle !== undefined) throw new InputError(`"${id}" cannot be searched exhaustively. ${obstacle}`);
}

/** Tries every choice of the network within bounds: what `check --exhaustive` does. */
export async function prove(options: ProveOptions = {}): Promise<ProofReport> {
  refuseBadBounds(options);
  const { segments = 8, maxStates = 20e6, timeMs = 600_000 } = options;
  const { faults, network, extension, onProgress } = options;
  const loaded = await loadExtension(extension);
  const catalogue = catalogueWith(loaded);
  const names = options.profiles?.length ? options.profiles : profileIds(catalogue);
  const shard = options.shard === undefined ? WHOLE : parseShard(options.shard);
  const ids = [...new Set(names.map((name) => resolveProfile(name, catalogue).id))];
  if (options.profiles?.length && shard === WHOLE && !options.allowsUnsearchable)
    for (const id of ids) refuseUnsearchable(id, loaded);
  const jobs = ids
    .filter((_, place) => owns(shard, place))
    .map((profile): ProofJob => ({ profile, segments, faults, network, maxStates, timeMs, extension }));
  const threads = typeof extension === 'object' ? 1 : Math.min(options.workers ?? 1, jobs.length);
  let done = 0;
  const outcomes = await withWorkers(threads, (workers) =>
    workers.map(PROOF_URL, proveOne, jobs, () => onProgress?.(++done, jobs.length)),
  );
  const results = outcomes.flatMap((each) => each.results);
  return {
    version: REPORT_VERSION,
    ok: !results.some((result) => fails(result, options.strict)),
    seed: 0,
    scenarios: outcomes.reduce((sum, { runs }) => sum + runs, 0),
    events: outcomes.reduce((sum, { events }) => sum + events, 0),
    results,
    proofs: outcomes.map(({ proof }) => proof),
  };
}
