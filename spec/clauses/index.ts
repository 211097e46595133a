import { unknownName } from '../errors.js';
import { fields, oneOf, type Shape, text } from '../shape.js';
import type { Requirement, Source } from './clause.js';
import * as sources from './sources.js';

type IdsOf<Each> = Each extends Source ? `${Each['id']}/${keyof Each['clauses'] & string}` : never;

/**
 * The id of a clause that ackspec knows, such as `rfc5682/2.1/2a`.
 * @useDeclaredType
 */
export type ClauseId = IdsOf<(typeof sources)[keyof typeof sources]>;

/** A requirement with its id. */
export interface Clause extends Requirement {
  readonly id: string;
}

/** A known clause by its id, or a clause of your own source. */
export type Citation = ClauseId | Clause;

export const SOURCES: readonly Source[] = Object.values(sources);

export const CLAUSES: ReadonlyMap<string, Clause> = new Map(
  SOURCES.flatMap((source) =>
    Object.entries(source.clauses).map(([key, requirement]) => {
      const id = `${source.id}/${key}`;
      return [id, { id, ...requirement }] as const;
    }),
  ),
);

const OWN_CLAUSE = 'cite one of your own source as { id, level, text }';

/** The clause that a citation names. */
export function clauseOf(citation: Citation): Clause {
  if (typeof citation !== 'string') return citation;
  const clause = CLAUSES.get(citation);
  if (clause === undefined) throw unknownName('clause', citation, [...CLAUSES.keys()], OWN_CLAUSE);
  return clause;
}

const ownClause = fields<Clause>(
  { id: text, level: oneOf('level', ['must', 'should', 'may']), text, reading: text, excepted: text },
  ['id', 'level', 'text'],
);

/** The shape of a `Citation`. */
export const citation: Shape = (value) =>
  typeof value === 'string' ? clauseOf(value as ClauseId) : ownClause(value);
