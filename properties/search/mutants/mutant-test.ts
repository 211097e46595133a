import type { Machine } from '../../../models/machine/definition.js';
import type { Profile } from '../../../models/profile.js';
import { rulesOf } from '../../../spec/law-rules.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { limitOf } from '../../invariants/limits.js';
import type { Finding } from '../../invariants/property.js';
import { shrinkCatch, shrinkWhile } from '../batch.js';
import { type Subject, tryScenario } from '../trial.js';
import { Cutoff } from './cutoff.js';
import { mismatchesOf, type Worked } from './example.js';
import { fingerprintOf } from './fingerprint.js';
import type { Mutant } from './mutant.js';
import { harmlessReason } from './notebook.js';
import { seed } from './seed.js';

/** What can kill a mutant, in the order in which they get the credit. */
export const KILLER_CLASSES = ['shared-rule', 'own-property', 'worked-example'] as const;
/** One of the classes of killer. */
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

/** For a fault on a rare path, this many times `runs` are drawn. */
const PATIENCE = 8;
/** The share of `runs` for finding a shared rule that kills the dead too. */
const SHORT_SHARE = 0.1;

const NEED_WHOLE_RUN = ['eventual-delivery', 'wrap-invariance'];

/** Each run that has to be cut off can take seconds, so a dead mutant gets no more after so many. */
const MOST_CUTOFFS = 2;

function violationsOf(subject: Subject, scenario: Scenario, cutoff = new Cutoff()): Finding[] {
  return tryScenario(subject, scenario, cutoff.take).findings.filter(
    (each) =>
      !limitOf(each, subject.profile.limits) && !(cutoff.isReached && NEED_WHOLE_RUN.includes(each.property)),
  );
}

/** Whether a sender is held to it without any machine naming it. */
function isShared(property: string, { properties, laws }: Profile): boolean {
  return !properties.includes(property) || rulesOf(laws).includes(property);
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

/** The test of one mutant. */
export class MutantTest {
  private kill: Kill | undefined = undefined;
  private reached = 0;
  private differed = 0;
  private cutoffs = 0;
  private witness: Trial | undefined = undefined;
  private readonly seeded = new Map<Subject, Subject>();

  constructor(
    private readonly machine: Machine,
    readonly mutant: Mutant,
    private readonly runs: number,
  ) {}

  private get harmless(): string | undefined {
    return harmlessReason(this.machine, this.mutant, this.differed);
  }

  /** After another kill the search goes on for a while, since a shared rule may yet see the fault. */
  isOpen(drawn: number): boolean {
    const { kill } = this;
    if (kill !== undefined && this.cutoffs >= MOST_CUTOFFS) return false;
    if (
      kill !== undefined &&
      (kill.killerClass === 'shared-rule' || this.differed >= this.runs * SHORT_SHARE)
    )
      return false;
    return this.reached < this.runs && drawn < PATIENCE * this.runs;
  }

  face(trial: Trial, fingerprint: number): void {
    const { original, scenario } = trial;
    const subject = this.subjectFor(original);
    this.reached++;
    if (fingerprintOf(subject, scenario) === fingerprint) return;
    this.differed++;
    this.witness ??= trial;
    const cutoff = new Cutoff();
    const violations = violationsOf(subject, scenario, cutoff);
    this.cutoffs += Number(cutoff.isReached);
    const shared = violations.find(({ property }) => isShared(property, original.profile));
    const finding = shared ?? (this.kill?.killerClass === 'own-property' ? undefined : violations[0]);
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
