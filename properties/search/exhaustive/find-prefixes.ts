// A few segments from the opening leave transitions unreached. The adversary looks for a scenario that takes each.
import { profileIds } from '../../../models/profile.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Scenario, Write } from '../../../spec/scenario/scenario.js';
import { catalogueWith, type Extension } from '../../extension/extension.js';
import { sample } from '../../runtime/fast-check.js';
import { arbitraryFor, shrinkWhile } from '../batch.js';
import { castOf, unlessClashing } from '../pairs.js';
import { play, type Subject, subjectOf } from '../trial.js';
import { obstacleOf } from './bounds.js';
import { isPrefix } from './prefix.js';
import { type Target, watch } from './reach.js';

/** A scenario in which a subject takes a transition. */
export interface Sighting {
  readonly subject: Subject;
  readonly scenario: Scenario;
  readonly target: Target;
}

/** What to look for, and how. */
export interface PrefixSearch {
  readonly network: readonly NetworkClass[] | null;
  readonly seed: number;
  /** Asked again after each sighting and each batch. With none left, the search ends. */
  readonly wanted: () => readonly Target[];
}

const BATCH = 50;
/** Batches for the profile itself, and then for each of the others in turn. */
const BATCHES = { own: 80, other: 20 };
/** A machine that brings one of the profile's is its likeliest company, and gets this many turns. */
const HOME_WEIGHT = 4;

/** The subject beside each other machine and composition. Some transitions answer what only another machine does. */
export function companyOf({ profile }: Subject, extension: Extension | undefined): Subject[] {
  const catalogue = catalogueWith(extension);
  const isHome = ({ profile: { parts } }: Subject): boolean =>
    parts.some(({ machine }) => machine.brings?.some((id) => profile.named.includes(id)));
  const casts = new Set([castOf(profile)]);
  return [...profileIds(catalogue), ...catalogue.compositions]
    .flatMap((other) => unlessClashing(`${other}+${profile.id}`, catalogue))
    .filter((each) => !casts.has(castOf(each)) && casts.add(castOf(each)))
    .map((each) => subjectOf(each, 'compiled', extension))
    .filter((each) => obstacleOf(each) === undefined)
    .flatMap((each) => new Array<Subject>(isHome(each) ? HOME_WEIGHT : 1).fill(each));
}

function takenIn(subject: Subject, scenario: Scenario): (target: Target) => boolean {
  const isTaken = watch(subject);
  play(subject, scenario, () => {});
  return isTaken;
}

function* turnsOf(own: Subject, company: () => readonly Subject[]): Generator<Subject> {
  for (let batch = 0; batch < BATCHES.own; batch++) yield own;
  const others = company();
  for (let batch = 0; batch < BATCHES.other; batch++) yield* others;
}

/** Random scenarios that take a wanted transition: first with the subject alone, and then in company. */
export function* sightings(
  own: Subject,
  company: () => readonly Subject[],
  { network, seed, wanted }: PrefixSearch,
): Generator<Sighting> {
  let turn = 0;
  for (const subject of turnsOf(own, company)) {
    let targets = wanted();
    if (targets.length === 0) return;
    const draw = { seed: Math.imul(seed, 0x9e3779b1) + turn++, numRuns: BATCH, unbiased: true };
    for (const scenario of sample(() => arbitraryFor(subject, network), draw)) {
      const target = targets.find(takenIn(subject, scenario));
      if (target === undefined) continue;
      yield { subject, scenario, target };
      targets = wanted();
    }
  }
}

function lengthened(scenario: Scenario, segments: number): Scenario {
  const last = scenario.writes.at(-1) as Write;
  const writes = scenario.writes.with(-1, { ...last, bytes: last.bytes + segments * scenario.mss });
  return { ...scenario, writes };
}

/** The simplest scenario that still takes the transition, with `segments` more to search if it then still does. */
export function prefixOf({ subject, scenario, target }: Sighting, segments: number): Scenario | undefined {
  const takes = (each: Scenario): boolean => takenIn(subject, each)(target);
  const shortest = shrinkWhile(subject, scenario, takes);
  return [lengthened(shortest, segments), shortest].find(
    (each) => takes(each) && isPrefix(subject, each, segments),
  );
}
