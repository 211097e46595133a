import { CATALOGUE } from '../../models/catalogue.js';
import { chartOf } from '../../models/machine/chart.js';
import { machineOf } from '../../models/profile.js';
import { OWN_PROPERTIES } from '../../properties/invariants/index.js';
import { SCTP_PROPERTIES } from '../../properties/invariants/sctp/index.js';
import { SHARED_PROPERTIES } from '../../properties/invariants/shared.js';
import { workedExamples } from '../../properties/search/mutants/example.js';
import { record } from '../../properties/search/replay.js';
import { CLAUSES, type Clause, clauseOf, SOURCES } from '../../spec/clauses/index.js';
import { MATRICES } from './guarantee-store.js';
import { projectFiles, readProjectFile } from './project.js';

/** A clause's id, and what cites it. */
type Mention = readonly [id: string, by: string];

/** A clause, and what stands behind it. */
export interface Covered extends Clause {
  /** Machines whose transitions cite it, and files whose comments do. */
  readonly modelled: readonly string[];
  /** Properties that check it. */
  readonly checked: readonly string[];
  /** Which of the search, the kept scenarios, the worked examples and the tests reach it. */
  readonly exercised: readonly string[];
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const TEST_TITLE = /^\s*(?:test|describe)\b.*/gm;
const CLAUSE_ID = new RegExp(`(?<![\\w/.-])(?:${SOURCES.map(({ id }) => id).join('|')})/[\\w./-]*\\w`, 'g');

/** The ids in those parts of a file that `where` matches. */
function idsIn(path: string, where: RegExp): string[] {
  return readProjectFile(path).match(where)?.join('\n').match(CLAUSE_ID) ?? [];
}

/** Hosts and estimators are no machines, so they cite in comments, which the type checker does not read. */
export function commentMentions(): Mention[] {
  return [...projectFiles('models', '.ts', true), ...projectFiles('properties/performance', '.ts')].flatMap(
    (path) => idsIn(path, COMMENT).map((id): Mention => [id, path]),
  );
}

function transitionMentions(): Mention[] {
  return CATALOGUE.machines.flatMap(({ id, statechart }) =>
    chartOf(statechart).transitions.flatMap(({ clauses }) => clauses.map((each): Mention => [each.id, id])),
  );
}

function clausesTakenIn(path: string): string[] {
  return record(readProjectFile(path)).moves.flatMap(
    ({ machine, transition }) =>
      chartOf(machineOf(machine).statechart).transitions[transition]?.clauses.map(({ id }) => id) ?? [],
  );
}

function exerciseMentions(): Mention[] {
  const reachedBy = {
    search: [...MATRICES.read().values()].flatMap(({ clauses }) => clauses),
    scenario: projectFiles('test/scenarios', '.scenario', true).flatMap(clausesTakenIn),
    example: workedExamples().flatMap(({ clauses }) => clauses),
    test: projectFiles('test', '.test.ts', true).flatMap((path) => idsIn(path, TEST_TITLE)),
  };
  return Object.entries(reachedBy).flatMap(([by, ids]) => [...new Set(ids)].map((id): Mention => [id, by]));
}

/** Each clause with the citations of it. */
export function coverClauses(clauses: readonly Clause[] = [...CLAUSES.values()]): Covered[] {
  const byMachines = transitionMentions();
  const byComments = commentMentions();
  const byProperties = [...SHARED_PROPERTIES, ...SCTP_PROPERTIES, ...OWN_PROPERTIES].flatMap(
    ({ id, clauses }) => clauses.map((citation): Mention => [clauseOf(citation).id, id]),
  );
  const byRuns = exerciseMentions();
  return clauses.map((clause) => {
    const citing = (mentions: readonly Mention[]): string[] => [
      ...new Set(mentions.filter(([id]) => id === clause.id).map(([, by]) => by)),
    ];
    const machines = citing(byMachines);
    const modelled = machines.length > 0 ? machines : citing(byComments);
    return { ...clause, modelled, checked: citing(byProperties), exercised: citing(byRuns) };
  });
}

/** Neither modelled, checked, exercised nor excepted. */
export function isUncovered({ modelled, checked, exercised, excepted }: Covered): boolean {
  return modelled.length + checked.length + exercised.length === 0 && excepted === undefined;
}
