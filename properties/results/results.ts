import type { Profile } from '../../models/profile.js';
import { clauseOf } from '../../spec/clauses/index.js';
import { type Limit, plainestNetwork } from '../../spec/limit.js';
import { formatNetwork } from '../../spec/network-classes.js';
import type { Report, Result } from '../../spec/result.js';
import type { Finding, Property } from '../invariants/property.js';

/** A profile, and the properties that it is judged by. */
interface Judged {
  readonly profile: Profile;
  readonly properties: readonly Property[];
}

interface Failure {
  readonly finding: Finding;
  /** An index into the profile's limits; -1 is a violation. */
  readonly limit: number;
  readonly counterexample: string;
}

/** All that a search has learnt of one subject. */
export interface Evidence {
  readonly premises: readonly number[];
  readonly catches: readonly Failure[];
}

/** Orders failures: a broken `must` first, and then the shortest scenario. Ties do not depend on who found what. */
function bySimplicity(a: Result, b: Result): number {
  const rank = ({ verdict, level }: Result): number =>
    verdict !== 'violated' ? 2 : level === 'must' ? 0 : 1;
  const [one = '', other = ''] = [a.counterexample, b.counterexample];
  const lines = (text: string): number => text.split('\n').length;
  return (
    rank(a) - rank(b) ||
    lines(one) - lines(other) ||
    one.length - other.length ||
    Number(one > other) - Number(one < other)
  );
}

/** The simplest result for each way of failing. */
export function simplestOfEach(failures: readonly Result[]): Result[] {
  const wayOf = ({ verdict, kind, reason }: Result): string => `${verdict} ${kind} ${reason}`;
  const sorted = failures.toSorted(bySimplicity);
  const ways = sorted.map(wayOf);
  return sorted.filter((each, index) => ways.indexOf(wayOf(each)) === index);
}

/**
 * One result for each property, and one more for each further way in which it fails.
 * With `network` null the search mixed all classes, and the guarantee has a row of its own beside its limits.
 */
export function resultsOf(
  { profile, properties }: Judged,
  { premises, catches }: Evidence,
  network: string | null,
): Result[] {
  return properties.flatMap((property, index): Result[] => {
    const exercised = premises[index] ?? 0;
    const row = {
      profile: profile.id,
      property: property.id,
      network: network ?? 'any',
      level: property.level,
      exercised,
    };
    const found = catches
      .filter(({ finding }) => finding.property === property.id)
      .map(
        ({ finding: { clause, message, kind, struck }, limit, counterexample }): Result => ({
          ...row,
          network: network ?? formatNetwork(struck),
          level: clause.level === 'must' ? 'must' : 'should',
          verdict: limit < 0 ? 'violated' : 'limit',
          counterexample,
          kind,
          clause: clause.id,
          message,
          ...(limit >= 0 && { reason: (profile.limits[limit] as Limit).why }),
        }),
      );
    const failures = simplestOfEach(found);
    const isAnswered = failures.some(({ verdict }) => verdict === 'violated' || network !== null);
    if (isAnswered || property.applies?.(profile.laws) === false) return failures;
    return [{ ...row, verdict: exercised > 0 ? 'holds' : 'unexercised' }, ...failures];
  });
}

/** The results of a search or a run that ended too soon. Its failures stand, and nothing else does. */
export function undecided(results: readonly Result[], reason: string): Result[] {
  return results.map((each) =>
    each.counterexample === undefined ? { ...each, verdict: 'inconclusive', reason } : each,
  );
}

/** A report's `reason`, if any of its results is undecided. */
export function reasonOf(results: readonly Result[]): Pick<Report, 'reason'> {
  const reason = results.find(({ verdict }) => verdict === 'inconclusive')?.reason;
  return reason === undefined ? {} : { reason };
}

/** The result for a declared limit that the search did not find. */
export function missingLimit({ profile }: Judged, limit: Limit): Result {
  return {
    profile: profile.id,
    property: limit.property,
    network: formatNetwork(plainestNetwork(limit)),
    level: 'must',
    exercised: 0,
    verdict: 'unexercised',
    kind: limit.kind,
    clause: clauseOf(limit.clause).id,
    reason: `This declared limit was not found: ${limit.why}`,
  };
}
