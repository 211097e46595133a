import type { Transition } from '../../models/machine/chart.js';
import { programOf } from '../../models/machine-groups.js';
import { isWithin, type Limit, plainestNetwork } from '../../spec/limit.js';
import { ALL_CLASSES, formatNetwork, type NetworkClass, parseNetwork } from '../../spec/network-classes.js';
import type { Result } from '../../spec/result.js';
import { resultsOf } from '../results/results.js';
import { limitIndex, runBatch } from './batch.js';
import { SEARCHED_CLASSES } from './exhaustive/bounds.js';
import { boundsOf, proveSubject } from './exhaustive/proof.js';
import { Searches } from './exhaustive/searches.js';
import { record } from './replay.js';
import { type Subject, subjectOf } from './trial.js';

/** How hard each cell is searched. */
export interface Effort {
  /** Random scenarios on each network, and at most so many more for each limit that they miss, unless it is rare. */
  readonly runs: number;
  readonly limitRuns: number;
  readonly segments: number;
  /** As `check --exhaustive` chooses when absent. */
  readonly faults?: number | undefined;
}

/** What the searches of one profile showed, network by network. */
export interface Matrix {
  /** The bound of its proofs. */
  readonly faults: number;
  /** By network: the properties whose premise arose, and those that are proved outside any limit. */
  readonly networks: Readonly<Record<string, { readonly tested: string[]; readonly proved: string[] }>>;
  /** Scenario text, for limits and for violations. */
  readonly counterexamples: readonly string[];
  /** The clauses of the transitions that were taken. */
  readonly clauses: readonly string[];
}

/** A failure that a counterexample shows when it is replayed. */
export interface Shown {
  readonly property: string;
  readonly struck: readonly NetworkClass[];
  /** Absent for a violation. */
  readonly limit: Limit | undefined;
  readonly counterexample: string;
}

/** Where an undo can go wrong: a real loss beside each cause of a needless retransmission. */
const USUAL_PAIRS = ['loss,ack-loss', 'loss,spike', 'loss,reorder', 'loss,duplicate'];
const CAPS = { maxStates: 2e7, timeMs: Number.POSITIVE_INFINITY };
const SEED = 1;

/** Each class alone, the usual pairs, and the plainest network of each of the profile's limits. */
function networksOf({ profile }: Subject): NetworkClass[][] {
  const ofLimits = profile.limits.map((limit) => formatNetwork(plainestNetwork(limit)));
  const names = new Set([...ALL_CLASSES, ...USUAL_PAIRS, ...ofLimits]);
  return [...names].map(parseNetwork).sort((a, b) => a.length - b.length);
}

/** Every failure in these counterexamples, the shortest text first. */
export function shownBy(subject: Subject, counterexamples: readonly string[]): Shown[] {
  return counterexamples
    .toSorted((a, b) => a.split('\n').length - b.split('\n').length || a.length - b.length)
    .flatMap((counterexample) =>
      record(counterexample).findings.map((finding) => ({
        property: finding.property,
        struck: finding.struck,
        limit: subject.profile.limits[limitIndex(finding, subject)],
        counterexample,
      })),
    );
}

/** Whether a failure takes no fault but these. */
export function happensOn({ struck }: Shown, network: readonly NetworkClass[]): boolean {
  return struck.every((each) => network.includes(each));
}

/** The smallest counterexample of a limit on a network. */
function smallestOf(
  shown: readonly Shown[],
  { property, kind, why }: Limit,
  network: readonly NetworkClass[],
): Shown | undefined {
  const isSame = ({ limit }: Shown): boolean =>
    limit?.property === property && limit.kind === kind && limit.why === why;
  return shown.find((each) => isSame(each) && happensOn(each, network));
}

class Survey {
  readonly found = new Set<string>();
  readonly faults: number;
  /** The properties that are proved with all faults together, for which every transition has to be reached. */
  private readonly provedIds: readonly string[];

  constructor(
    private readonly subject: Subject,
    private readonly effort: Effort,
  ) {
    const { proof, results } = proveSubject(subject, { ...effort, ...CAPS });
    this.faults = proof.faults;
    this.provedIds = results.filter(({ verdict }) => verdict === 'proved').map((each) => each.property);
    this.keep(results.filter(({ profile }) => profile === proof.profile));
  }

  private keep(results: readonly Result[]): void {
    for (const { counterexample } of results) if (counterexample) this.found.add(counterexample);
  }

  proved(network: readonly NetworkClass[]): string[] {
    if (!network.every((each) => SEARCHED_CLASSES.includes(each))) return [];
    // The proof covers this network too. This search tells which premises arise on it, and which limits.
    const searches = new Searches(this.subject, CAPS);
    searches.search(this.subject, boundsOf(this.subject, { ...this.effort, network }));
    const results = searches.found().flatMap((each) => resultsOf(...each, formatNetwork(network)));
    this.keep(results);
    return this.provedIds.filter((id) =>
      results.some((each) => each.property === id && each.verdict === 'holds'),
    );
  }

  tested(network: readonly NetworkClass[]): string[] {
    const { subject, effort } = this;
    const results = [
      runBatch(subject, { network, seed: SEED, runs: effort.runs, wanted: this.unseen(network) }),
    ];
    for (const { counterexample } of results[0]?.catches ?? []) this.found.add(counterexample);
    for (const index of this.unseen(network)) {
      const limit = subject.profile.limits[index] as Limit;
      if (limit.isRare || formatNetwork(plainestNetwork(limit)) !== formatNetwork(network)) continue;
      const result = runBatch(subject, {
        network,
        seed: SEED + 1,
        runs: effort.limitRuns,
        wanted: [index],
        stopsAt: 'limits',
      });
      for (const { counterexample } of result.catches) this.found.add(counterexample);
      results.push(result);
    }
    return subject.properties
      .filter((_, at) => results.some(({ premises }) => premises[at]))
      .map(({ id }) => id);
  }

  /** Those that are the smallest for some limit on some network, and all that show a violation. */
  worthKeeping(networks: readonly NetworkClass[][]): string[] {
    const shown = shownBy(this.subject, [...this.found]);
    const smallest = networks.flatMap((network) =>
      this.subject.profile.limits.flatMap((limit) => smallestOf(shown, limit, network) ?? []),
    );
    const kept = [...smallest, ...shown.filter(({ limit }) => limit === undefined)];
    return [...new Set(kept.map(({ counterexample }) => counterexample))];
  }

  private unseen(network: readonly NetworkClass[]): number[] {
    const shown = shownBy(this.subject, [...this.found]);
    return this.subject.profile.limits.flatMap((limit, index) =>
      isWithin(limit, network) && smallestOf(shown, limit, network) === undefined ? [index] : [],
    );
  }
}

/** Searches one profile on each network of the guarantee matrix, exhaustively where it can and at random. */
export function surveyProfile({ profile, ...effort }: Effort & { readonly profile: string }): Matrix {
  const subject = subjectOf(profile);
  const programs = subject.profile.parts.map(({ machine }) => programOf(machine));
  const taken = new Set<Transition>();
  const survey = new Survey(subject, effort);
  const networks = networksOf(subject);
  const cells = networks.map((network) => {
    // Each exhaustive search starts the tallies afresh.
    for (const { tally } of programs) tally.hits.fill(0);
    const proved = survey.proved(network);
    const tested = survey.tested(network);
    for (const { chart, tally } of programs)
      for (const [at, transition] of chart.transitions.entries()) if (tally.hits[at]) taken.add(transition);
    return [formatNetwork(network), { tested, proved }] as const;
  });
  const transitions = programs.flatMap(({ chart }) => chart.transitions.filter((each) => taken.has(each)));
  return {
    faults: survey.faults,
    networks: Object.fromEntries(cells),
    counterexamples: survey.worthKeeping(networks),
    clauses: [...new Set(transitions.flatMap(({ clauses }) => clauses.map(({ id }) => id)))],
  };
}
