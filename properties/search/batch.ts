import type fc from 'fast-check';
import { programOf } from '../../models/machine-groups.js';
import type { NetworkClass } from '../../spec/network-classes.js';
import { formatScenario } from '../../spec/scenario/format.js';
import type { Scenario } from '../../spec/scenario/scenario.js';
import { limitOf } from '../invariants/limits.js';
import type { Finding } from '../invariants/property.js';
import { falsify } from '../runtime/fast-check.js';
import { adversary } from './adversary.js';
import { Corpus } from './corpus.js';
import { type Judged, type Subject, tryScenario } from './trial.js';
import { Visits } from './visits.js';

/** One stretch of random search. The same one finds the same, wherever it runs. */
export interface Batch {
  readonly network: readonly NetworkClass[] | null;
  readonly seed: number;
  readonly runs: number;
  /** Indexes into the profile's limits: those to bring back a counterexample for. Violations always get one. */
  readonly wanted: readonly number[];
  /** Stop once every wanted limit is found, or at the first violation. */
  readonly stopsAt?: 'limits' | 'violation';
}

/** A shrunk counterexample. */
export interface Catch {
  readonly finding: Finding;
  /** An index into the profile's limits; -1 is a violation. */
  readonly limit: number;
  readonly counterexample: string;
}

/** What a batch brings back. */
export interface BatchResult {
  readonly scenarios: number;
  readonly events: number;
  /** By the subject's properties. */
  readonly premises: readonly number[];
  /** By machine, which of its transitions were taken. */
  readonly taken: Readonly<Record<string, readonly boolean[]>>;
  readonly catches: readonly Catch[];
}

/** The adversary, set up for a subject. */
export function arbitraryFor(
  { profile }: Subject,
  network: Batch['network'],
  corpus?: Corpus,
): fc.Arbitrary<Scenario> {
  return adversary(
    {
      profile: profile.id,
      transport: profile.laws.transport,
      needs: profile.needs,
      network,
      minRtoUs: profile.laws.minRtoUs,
      provokedBy: profile.provokedBy,
      preludes: profile.preludes,
    },
    corpus,
  );
}

/** Which of the profile's limits a finding falls under; -1 is a violation. */
export function limitIndex(finding: Finding, { profile: { limits } }: Subject): number {
  const limit = limitOf(finding, limits);
  return limit === undefined ? -1 : limits.indexOf(limit);
}

/** The same for findings that fail in one way, on one side of the profile's limits. */
export function wayOf(finding: Finding, subject: Subject): string {
  return `${finding.property} ${finding.kind} ${limitIndex(finding, subject)}`;
}

/** The simplest scenario on the way down from this one that `keeps` still holds for. */
export function shrinkWhile(
  subject: Subject,
  scenario: Scenario,
  keeps: (each: Scenario) => boolean,
): Scenario {
  const { counterexample } = falsify(
    () => arbitraryFor(subject, null),
    (candidate) => !keeps(candidate),
    { examples: [[scenario]], numRuns: 1, seed: 0 },
  );
  return counterexample?.[0] ?? scenario;
}

/** Shrinks a scenario for as long as it fails in the same way, on the same side of the profile's limits. */
export function shrinkCatch(subject: Subject, scenario: Scenario, first: Finding): Catch {
  const limit = limitIndex(first, subject);
  const again = (candidate: Scenario): Finding | undefined =>
    tryScenario(subject, candidate).findings.find(
      (each) =>
        each.property === first.property && each.kind === first.kind && limitIndex(each, subject) === limit,
    );
  const smallest = shrinkWhile(subject, scenario, (candidate) => again(candidate) !== undefined);
  return { finding: again(smallest) ?? first, limit, counterexample: formatScenario(smallest) };
}

/** Plays scenarios, and tells the corpus the states of the judge and the transitions of the machines that each reached. */
function explorerOf(
  subject: Subject,
  corpus: Corpus,
): Pick<BatchResult, 'taken'> & { explore(scenario: Scenario): Judged } {
  const visits = new Visits();
  const watched = { ...subject, properties: [...subject.properties, visits.probe] };
  const machines = subject.profile.parts.map(({ machine }) => {
    const { hits } = programOf(machine, subject.runtime).tally;
    return { id: machine.id, hits, taken: Array.from(hits, () => false) };
  });
  function explore(scenario: Scenario): Judged {
    visits.clear();
    for (const { hits } of machines) hits.fill(0);
    const judged = tryScenario(watched, scenario);
    visits.count(0, judged.premises);
    for (const [index, { hits, taken }] of machines.entries()) {
      visits.count(index + 1, hits);
      for (let at = 0; at < hits.length; at++) taken[at] ||= hits[at] !== 0;
    }
    corpus.learn(scenario, visits, judged.events);
    return judged;
  }
  return { explore, taken: Object.fromEntries(machines.map(({ id, taken }) => [id, taken])) };
}

/** Plays the adversary against a subject. It goes on past a failure, so that one run shows every way of failing. */
export function runBatch(subject: Subject, { network, seed, runs, wanted, stopsAt }: Batch): BatchResult {
  const premises = subject.properties.map(() => 0);
  const found = new Map<string, readonly [Scenario, Finding]>();
  const unseen = new Set(wanted);
  const corpus = new Corpus();
  const { explore, taken } = explorerOf(subject, corpus);
  let scenarios = 0;
  let events = 0;
  let isDone = false;

  function goesOn(scenario: Scenario): boolean {
    const outcome = explore(scenario);
    scenarios++;
    events += outcome.events;
    for (let index = 0; index < premises.length; index++)
      (premises[index] as number) += outcome.premises[index] as number;
    for (const finding of outcome.findings) {
      const limit = limitIndex(finding, subject);
      if (limit >= 0 && !wanted.includes(limit)) continue;
      const key = wayOf(finding, subject);
      if (!found.has(key)) found.set(key, [scenario, finding]);
      unseen.delete(limit);
      isDone ||= limit < 0 ? stopsAt === 'violation' : stopsAt === 'limits' && unseen.size === 0;
    }
    return !isDone;
  }

  const run = falsify(() => arbitraryFor(subject, network, corpus), goesOn, {
    seed,
    numRuns: runs,
    endOnFailure: true,
    unbiased: true,
  });
  if (run.failed && !isDone) throw run.errorInstance;
  return {
    scenarios,
    events,
    premises,
    taken,
    catches: [...found.values()].map((each) => shrinkCatch(subject, ...each)),
  };
}
