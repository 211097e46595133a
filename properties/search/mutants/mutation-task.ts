import type { Catalogue } from '../../../models/catalogue.js';
import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { machineOf, resolveProfile } from '../../../models/profile.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { catalogueWith, type Extension, loadExtension } from '../../extension/extension.js';
import { sample } from '../../runtime/fast-check.js';
import { arbitraryFor } from '../batch.js';
import { type Subject, subjectOf } from '../trial.js';
import { mismatchesOf, type Worked, workedExamples } from './example.js';
import { fingerprintOf } from './fingerprint.js';
import { type MutantResult, MutantTest } from './mutant-test.js';
import { mutantsOf, notesOf } from './notebook.js';
import { Probe, seed } from './seed.js';

/** The search for one machine's mutants, as it is sent to a worker. */
export interface MutationTask {
  readonly machine: string;
  readonly seed: number;
  /** Scenarios that reach a mutant before it counts as a survivor. */
  readonly runs: number;
  /** Only mutants whose id holds this text. */
  readonly only: string;
  readonly explain: boolean;
  readonly extension: Extension | string | undefined;
}

const BATCH = 100;

function profilesOf(machine: Machine, catalogue: Catalogue): string[] {
  const { id } = machine;
  const composed = catalogue.compositions.filter((text) =>
    resolveProfile(text, catalogue).named.includes(id),
  );
  return [...new Set([id, ...composed, ...(notesOf(machine).alsoIn ?? [])])];
}

/** The examples in which the machine runs and that it gets right, its own first. */
function examplesFor(machine: Machine, extension?: Extension): (readonly [Subject, Worked])[] {
  return workedExamples()
    .toSorted((a, b) => Number(b.machine === machine.id) - Number(a.machine === machine.id))
    .map((example) => [subjectOf(example.scenario.profile, 'compiled', extension), example] as const)
    .filter(([{ profile }]) => profile.parts.some((part) => part.machine === machine))
    .filter(([subject, example]) => mismatchesOf(subject, example).length === 0);
}

/** Plays the examples and then the adversary against all mutants of one machine. */
export async function testMutants(job: MutationTask): Promise<MutantResult[]> {
  const extension = await loadExtension(job.extension);
  const catalogue = catalogueWith(extension);
  const machine = machineOf(job.machine, catalogue);
  const probe = new Probe(chartOf(machine.statechart));
  const subjects = profilesOf(machine, catalogue).map((id) => subjectOf(id, 'compiled', extension));
  const probed = new Map<Subject, Subject>();
  const tests = mutantsOf(machine)
    .filter(({ name }) => `${machine.id}/${name}`.includes(job.only))
    .map((mutant) => new MutantTest(machine, mutant, job.runs));

  /** A mutant meets only the scenarios that reach its fault. */
  function offer(original: Subject, scenario: Scenario, drawn: number): void {
    const probing = probed.get(original) ?? seed(original, machine, probe);
    probed.set(original, probing);
    probe.reset();
    const fingerprint = fingerprintOf(probing, scenario);
    for (const test of tests)
      if (test.isOpen(drawn) && probe.hasReached(test.mutant)) test.face({ original, scenario }, fingerprint);
  }

  for (const [original, example] of examplesFor(machine, extension)) {
    for (const test of tests) test.work(original, example);
    // A script has no sender to judge.
    if (example.scenario.sends.length === 0) offer(original, example.scenario, 0);
  }
  for (let batch = 0; tests.some((each) => each.isOpen(batch * BATCH)); batch++) {
    const original = subjects[batch % subjects.length] as Subject;
    const draw = { seed: Math.imul(job.seed, 0x9e3779b1) ^ batch, numRuns: BATCH, unbiased: true };
    for (const scenario of sample(() => arbitraryFor(original, null), draw))
      offer(original, scenario, batch * BATCH);
  }
  return tests.map((test) => test.result(job.explain));
}
