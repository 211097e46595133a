import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { formatCount } from '../../../spec/units.js';
import { type Extension, loadExtension } from '../../extension/extension.js';
import { wrapInvariance } from '../../invariants/rules/wrap-invariance.js';
import { resultsOf } from '../../results/results.js';
import type { Coverage } from '../coverage.js';
import { type Subject, subjectOf } from '../trial.js';
import { type Bounds, type Caps, isOrderOnly, ORDER_ONLY_PROPERTIES, SEARCHED_CLASSES } from './bounds.js';
import { companyOf, prefixOf, type Sighting, sightings } from './find-prefixes.js';
import { isPrefix } from './prefix.js';
import { provedMachinesOf, type Target } from './reach.js';
import { type Prefix, Searches } from './searches.js';

/** What the search of one profile covered. */
export interface Proof extends Bounds {
  readonly profile: string;
  /** Those that it is about: the machines that the profile names, and any that is the user's own. */
  readonly machines: readonly string[];
  /** `order` merges states that differ only in durations; `exact` does not. After a prefix it is always `exact`. */
  readonly time: 'order' | 'exact';
  /** From the opening and from every prefix. */
  readonly states: number;
  readonly prefixes: readonly Prefix[];
  /** Of every machine in the profile. Nothing is `proved` while one of `machines` has a transition unreached. */
  readonly coverage: readonly Coverage[];
  /** Why it did not reach its bounds, if it did not. */
  readonly cutOff?: string;
}

/** The search of one profile, as it is sent to a worker. */
export interface ProofJob extends Caps {
  readonly profile: string;
  readonly segments: number;
  readonly faults?: number | undefined;
  readonly network?: Bounds['network'] | undefined;
  /** A prefix of the user's own. */
  readonly from?: Scenario | undefined;
  readonly seed?: number | undefined;
  readonly extension: Extension | string | undefined;
}

type Terms = Omit<ProofJob, 'profile' | 'extension'>;

/** A proof with its verdicts. */
export interface ProofOutcome {
  readonly proof: Proof;
  readonly results: readonly Result[];
  readonly runs: number;
  readonly events: number;
}

/** Where few states merge, each further fault costs over fifty times as much. */
const USUAL_FAULTS = { order: 3, exact: 2 } as const;

/** Scenarios that take a transition, and leave nothing to search after them, before it is given up. */
const MOST_TRIES = 10;

/** The bounds of the search from the opening, with what the terms leave open decided. */
export function boundsOf(
  { profile }: Subject,
  terms: Pick<Terms, 'segments' | 'faults' | 'network'>,
): Bounds {
  const usual = USUAL_FAULTS[isOrderOnly(profile) ? 'order' : 'exact'];
  const { segments, faults = usual, network = SEARCHED_CLASSES } = terms;
  return { segments, faults, network };
}

/** Searches on from a prefix for each transition that is missing. Returns those that take faults outside `network`. */
function seekMissing(own: Subject, searches: Searches, terms: Terms, extension?: Extension): Target[] {
  const { seed = 0, network } = terms;
  const bounds = boundsOf(own, terms);
  const faults = Math.min(bounds.faults, USUAL_FAULTS.exact);
  const tries = new Map<Target, number>();
  const seenElsewhere: Target[] = [];
  const isUntried = (target: Target): boolean => (tries.get(target) ?? 0) < MOST_TRIES;
  const wanted = (): Target[] => {
    const untried = searches.reach.missing().filter(isUntried);
    return untried.length > 0 && searches.isOpen() ? untried : [];
  };
  function follow(found: Iterable<Sighting>): void {
    for (const sighting of found) {
      const prefix = prefixOf(sighting, bounds.segments);
      tries.set(sighting.target, prefix === undefined ? (tries.get(sighting.target) ?? 0) + 1 : MOST_TRIES);
      if (prefix !== undefined) searches.search(sighting.subject, { ...bounds, faults, prefix });
    }
  }
  const company = (): Subject[] => companyOf(own, extension);
  const alone = (): Subject[] => [];

  if (faults === 0) follow(sightings(own, alone, { network: [], seed, wanted }));
  else if (network === undefined) follow(sightings(own, company, { network: null, seed, wanted }));
  else {
    follow(sightings(own, alone, { network, seed, wanted }));
    // All faults together soon show which company a transition takes, or that it takes none.
    for (const { subject, target } of sightings(own, company, { network: null, seed, wanted })) {
      const again = { network, seed, wanted: () => wanted().filter((each) => each === target) };
      if (subject !== own) follow(sightings(subject, alone, again));
      tries.set(target, MOST_TRIES);
      seenElsewhere.push(target);
    }
  }
  return seenElsewhere;
}

/** What takes the place of `proved`, if the searches have not earned it. */
function shortfallOf(
  searches: Searches,
  outside: readonly Target[],
): Pick<Result, 'verdict' | 'reason'> | undefined {
  if (searches.cutOff !== undefined) return { verdict: 'inconclusive', reason: searches.cutOff };
  const missing = searches.reach.missing();
  if (missing.length === 0) return undefined;
  const machines = [...new Set(missing.map(({ machine }) => machine))].join(' and ');
  const reason = `No proof of ${machines}: no searched run takes ${formatCount(missing.length, 'transition')}`;
  return missing.every((each) => outside.includes(each))
    ? { verdict: 'holds', reason: `${reason}, which other faults bring about.` }
    : { verdict: 'inconclusive', reason: `${reason}.` };
}

/** Searches a subject to its bounds. Without a `network`, each guarantee has a row beside its limits. */
export function proveSubject(subject: Subject, terms: Terms, extension?: Extension): ProofOutcome {
  const { profile } = subject;
  const bounds = boundsOf(subject, terms);
  const searches = new Searches(subject, terms);
  searches.search(subject, bounds);
  if (terms.from !== undefined) {
    const prefix = { ...terms.from, profile: profile.id };
    if (!isPrefix(subject, prefix, bounds.segments))
      throw new InputError(
        `under "${profile.id}" the prefix ends before all its faults have struck; replay shows which`,
      );
    searches.search(subject, { ...bounds, faults: terms.faults ?? USUAL_FAULTS.exact, prefix });
  }
  const outside = seekMissing(subject, searches, terms, extension);
  const shortfall = shortfallOf(searches, outside);
  const { states, cutOff, runs, events } = searches;
  const time = isOrderOnly(profile) ? 'order' : 'exact';
  const network = formatNetwork(bounds.network);

  function verdictOf(result: Result): Result {
    if (result.counterexample !== undefined) return { ...result, states };
    const row = { ...result, network, states };
    if (result.verdict === 'unexercised' && cutOff === undefined) return row;
    if (shortfall !== undefined) return { ...row, ...shortfall };
    return time === 'exact' || ORDER_ONLY_PROPERTIES.has(result.property)
      ? { ...row, verdict: 'proved' }
      : row;
  }

  // In company, only a violation says something of this profile's machines.
  const results = searches
    .found()
    .flatMap(([each, evidence]) =>
      resultsOf(each, evidence, terms.network ? network : null).filter(
        ({ property, verdict }) =>
          verdict === 'violated' || (each === subject && property !== wrapInvariance.id),
      ),
    )
    .map(verdictOf);
  const proof: Proof = {
    profile: profile.id,
    machines: provedMachinesOf(profile),
    ...bounds,
    time,
    states,
    prefixes: searches.prefixes,
    coverage: searches.reach.coverage(),
    ...(cutOff !== undefined && { cutOff }),
  };
  return { proof, results, runs, events };
}

export async function proveOne(job: ProofJob): Promise<ProofOutcome> {
  const extension = await loadExtension(job.extension);
  return proveSubject(subjectOf(job.profile, 'compiled', extension), job, extension);
}
