/** How strongly a source asks for something. */
export type Level = 'must' | 'should' | 'may';

/** Why a clause is not modelled as it is written. */
interface ClauseNotes {
  /** The reading that we chose where the source is ambiguous or wrong, with the reason. */
  readonly reading?: string;
  /** Why the clause is not modelled. */
  readonly excepted?: string;
}

/** One requirement of a source, in our own words. */
export interface Requirement extends ClauseNotes {
  readonly level: Level;
  readonly text: string;
}

/** An RFC or a paper. A clause's id is the source's id, a slash, and its key here. */
export interface Source {
  readonly id: string;
  readonly title: string;
  readonly clauses: Readonly<Record<string, Requirement>>;
}

type Require = (text: string, notes?: ClauseNotes) => Requirement;

export const must: Require = (text, notes) => ({ level: 'must', text, ...notes });
export const should: Require = (text, notes) => ({ level: 'should', text, ...notes });
export const may: Require = (text, notes) => ({ level: 'may', text, ...notes });
