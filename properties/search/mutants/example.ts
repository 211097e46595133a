import type { ClauseId } from '../../../spec/clauses/index.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { play, type Subject } from '../trial.js';
import * as books from './examples/index.js';
import { mismatchOf } from './facts.js';

/** A run whose outcome was worked out from the source, and not read off the machine. */
export interface Example {
  /** Unique within its machine. */
  readonly name: string;
  readonly clauses: readonly ClauseId[];
  /** Lines of scenario text joined by `;`. The profile is the machine's own, unless one is named. */
  readonly scenario: string;
  /** Each is `PLACE: QUANTITY VALUES; QUANTITY VALUES`, as `facts.ts` reads it. */
  readonly facts: readonly string[];
}

/** By machine. */
export type Examples = Readonly<Record<string, readonly Example[]>>;

/** An example, ready to run. */
export interface Worked extends Pick<Example, 'clauses' | 'facts'> {
  /** The machine and the name, joined by `/`. */
  readonly id: string;
  readonly machine: string;
  readonly scenario: Scenario;
}

function workedOf(machine: string, { name, clauses, scenario, facts }: Example): Worked {
  const profile = /(^|;)\s*profile /.test(scenario) ? [] : [`profile ${machine}`];
  const text = ['ackspec scenario 1', ...profile, ...scenario.split(';')].join('\n');
  return { id: `${machine}/${name}`, machine, scenario: parseScenario(text), clauses, facts };
}

/** The examples of every machine. */
export function workedExamples(): Worked[] {
  return Object.values<Examples>(books)
    .flatMap((book) => Object.entries(book))
    .flatMap(([machine, examples]) => examples.map((example) => workedOf(machine, example)));
}

/** A line for each fact of the example that is not true of the subject. */
export function mismatchesOf(subject: Subject, { scenario, facts }: Worked): string[] {
  const trace: TraceEvent[] = [];
  const error = play(subject, scenario, (event) => trace.push(event));
  return error === undefined ? facts.flatMap((fact) => mismatchOf(trace, fact)) : [error.message];
}
