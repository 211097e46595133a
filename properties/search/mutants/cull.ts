import type { Catalogue } from '../../../models/catalogue.js';
import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { machineOf, resolveProfile } from '../../../models/profile.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { sample } from '../../draw.js';
import type { Finding } from '../../invariants/judge.js';
import { arbitraryFor, shrinkCatch, shrinkWhile } from '../hunt.js';
import { catalogueWith, type Extension, loadExtension } from '../suite.js';
import { limitOf, type Subject, subjectOf, tryScenario } from '../trial.js';
import { mismatchesOf, type Worked, workedExamples } from './example.js';
import { fingerprintOf } from './fingerprint.js';
import { type Mutant, mechanicalMutants, writtenMutant } from './mutant.js';
import * as notebooks from './notes/index.js';
import type { MutantNotes, Notebook } from './notes.js';
import { Probe, seed } from './seed.js';

/** What can kill a mutant, in the order in which they are tried. */
export const KILLER_CLASSES = ['shared-rule', 'own-property', 'worked-example'] as const;
export type KillerClass = (typeof KILLER_CLASSES)[number];

/** What became of one mutant. */
export interface MutantResult {
  /** The machine, the transition and the fault, joined by `/`. */
  readonly id: string;
  readonly machine: string;
  /** The fault, in a sentence. */
  readonly says: string;
  /** The property that it violates where the original does not, or the example that it gets wrong. */
  readonly killedBy: string | null;
  /** The first class that kills it. */
  readonly killerClass: KillerClass | null;
  /** Why a survivor is equivalent, or only more cautious than its source demands. */
  readonly harmless?: string;
  /** Scenarios that came by the fault, and those of them in which it changed the trace. */
  readonly reached: number;
  readonly differed: number;
  /** With `explain`: a shrunk scenario that kills it, or in which a survivor differs. */
  readonly scenario?: string;
}

/** The search for one machine's mutants, as it is sent to a worker. */
export interface Cull {
  readonly machine: string;
  readonly seed: number;
  /** Scenarios that reach a mutant before it counts as a survivor. */
  readonly runs: number;
  /** Only mutants whose id holds this text. */
  readonly only: string;
  readonly explain: boolean;
  readonly extension: Extension | string | undefined;
}

/** For a fault on a rare path, this many times `runs` are drawn. */
const PATIENCE = 8;
/** A survivor that has its reason gets this share of `runs`, which is there to catch a wrong reason. */
const HARMLESS_SHARE = 0.1;
const BATCH = 100;

const NOTES: Notebook = Object.assign({}, ...Object.values(notebooks));

/** The written faults and the reasons that are kept for a machine. */
export function notesOf(machine: string): MutantNotes {
  return (Object.hasOwn(NOTES, machine) && NOTES[machine]) || {};
}

/** Every mutant of a machine. */
export function mutantsOf({ id, statechart }: Machine): Mutant[] {
  const chart = chartOf(statechart);
  const slips = Object.entries(notesOf(id).slips ?? {});
  return [...mechanicalMutants(chart), ...slips.map(([name, slip]) => writtenMutant(chart, name, slip))];
}

function profilesOf({ id }: Machine, catalogue: Catalogue): string[] {
  const composed = catalogue.compositions.filter((text) =>
    resolveProfile(text, catalogue).named.includes(id),
  );
  return [...new Set([id, ...composed, ...(notesOf(id).alsoIn ?? [])])];
}

function violationsOf(subject: Subject, scenario: Scenario): Finding[] {
  return tryScenario(subject, scenario).findings.filter((each) => !limitOf(each, subject.profile.limits));
}

/** A scenario, and the unchanged machines that it is for. */
interface Trial {
  readonly original: Subject;
  readonly scenario: Scenario;
}

interface Kill extends Trial {
  readonly by: string;
  readonly killerClass: KillerClass;
  readonly finding?: Finding;
}

/** One mutant under fire. */
class Quarry {
  private kill: Kill | undefined = undefined;
  private reached = 0;
  private differed = 0;
  private witness: Trial | undefined = undefined;
  private readonly seeded = new Map<Subject, Subject>();
  private readonly harmless: string | undefined;

  constructor(
    private readonly machine: Machine,
    readonly mutant: Mutant,
    private readonly runs: number,
  ) {
    this.harmless = notesOf(machine.id).harmless?.[mutant.name];
  }

  /** The search goes on after any other kill, since a shared rule may yet see the fault. */
  isOpen(drawn: number): boolean {
    const runs = this.runs * (this.harmless === undefined ? 1 : HARMLESS_SHARE);
    return this.kill?.killerClass !== 'shared-rule' && this.reached < runs && drawn < PATIENCE * runs;
  }

  face(trial: Trial, fingerprint: number): void {
    const { original, scenario } = trial;
    const subject = this.subjectFor(original);
    this.reached++;
    if (fingerprintOf(subject, scenario) === fingerprint) return;
    this.differed++;
    this.witness ??= trial;
    const violations = violationsOf(subject, scenario);
    const shared = violations.find(({ property }) => !original.profile.properties.includes(property));
    const finding = shared ?? (this.kill === undefined ? violations[0] : undefined);
    // A scenario that the original fails too says nothing about the fault.
    if (finding === undefined || violationsOf(original, scenario).length > 0) return;
    this.kill = {
      ...trial,
      by: finding.property,
      killerClass: shared ? 'shared-rule' : 'own-property',
      finding,
    };
  }

  work(original: Subject, example: Worked): void {
    if (this.kill !== undefined || mismatchesOf(this.subjectFor(original), example).length === 0) return;
    this.kill = { original, scenario: example.scenario, by: example.id, killerClass: 'worked-example' };
  }

  result(explain: boolean): MutantResult {
    const { machine, mutant, kill, harmless, reached, differed } = this;
    const scenario = explain ? this.explanation() : undefined;
    return {
      id: `${machine.id}/${mutant.name}`,
      machine: machine.id,
      says: mutant.says,
      killedBy: kill?.by ?? null,
      killerClass: kill?.killerClass ?? null,
      ...(kill === undefined && harmless !== undefined && { harmless }),
      reached,
      differed,
      ...(scenario !== undefined && { scenario }),
    };
  }

  private subjectFor(original: Subject): Subject {
    const subject = this.seeded.get(original) ?? seed(original, this.machine, this.mutant);
    this.seeded.set(original, subject);
    return subject;
  }

  private explanation(): string | undefined {
    const { kill } = this;
    const trial = kill ?? this.witness;
    if (trial === undefined) return undefined;
    const { original, scenario } = trial;
    const subject = this.subjectFor(original);
    if (kill?.finding !== undefined) return shrinkCatch(subject, scenario, kill.finding).counterexample;
    const differs = (each: Scenario): boolean =>
      fingerprintOf(subject, each) !== fingerprintOf(original, each);
    return formatScenario(kill === undefined ? shrinkWhile(subject, scenario, differs) : scenario);
  }
}

/** The examples in which the machine runs and that it gets right, its own first. */
function examplesFor(machine: Machine, extension?: Extension): (readonly [Subject, Worked])[] {
  return workedExamples()
    .toSorted((a, b) => Number(b.machine === machine.id) - Number(a.machine === machine.id))
    .map((example) => [subjectOf(example.scenario.profile, 'compiled', extension), example] as const)
    .filter(([{ profile }]) => profile.parts.some((part) => part.machine === machine))
    .filter(([subject, example]) => mismatchesOf(subject, example).length === 0);
}

/** Plays the adversary against all mutants of one machine, and then the examples against those that live. */
export async function cull(job: Cull): Promise<MutantResult[]> {
  const extension = await loadExtension(job.extension);
  const catalogue = catalogueWith(extension);
  const machine = machineOf(job.machine, catalogue);
  const probe = new Probe(chartOf(machine.statechart));
  const subjects = profilesOf(machine, catalogue).map((id) => subjectOf(id, 'compiled', extension));
  const probed = subjects.map((subject) => seed(subject, machine, probe));
  const quarries = mutantsOf(machine)
    .filter(({ name }) => `${machine.id}/${name}`.includes(job.only))
    .map((mutant) => new Quarry(machine, mutant, job.runs));

  for (let batch = 0; quarries.some((each) => each.isOpen(batch * BATCH)); batch++) {
    const original = subjects[batch % subjects.length] as Subject;
    const draw = { seed: Math.imul(job.seed, 0x9e3779b1) ^ batch, numRuns: BATCH, unbiased: true };
    for (const scenario of sample(() => arbitraryFor(original, null), draw)) {
      probe.reset();
      const fingerprint = fingerprintOf(probed[batch % subjects.length] as Subject, scenario);
      // A mutant meets only the scenarios that reach its fault.
      for (const quarry of quarries) {
        if (quarry.isOpen(batch * BATCH) && probe.hasReached(quarry.mutant))
          quarry.face({ original, scenario }, fingerprint);
      }
    }
  }
  for (const [original, example] of examplesFor(machine, extension))
    for (const quarry of quarries) quarry.work(original, example);
  return quarries.map((quarry) => quarry.result(job.explain));
}
