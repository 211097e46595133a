import { sourceIdOf } from '../../../models/diagram/words.js';
import type { Source } from '../../../spec/clauses/clause.js';
import { type Clause, SOURCES } from '../../../spec/clauses/index.js';

/** A place in the published text of a source. */
export interface SourceLink {
  readonly words: string;
  readonly url: string;
}

const DRAFT = /\bdraft(?:-[a-z][a-z\d]*)+(?:-\d\d\b)?/;

/** Where an RFC or an Internet-Draft is published. A paper has no address that lasts. */
export function linkToSource({ id, title }: Pick<Source, 'id' | 'title'>): SourceLink | undefined {
  const draft = DRAFT.exec(title)?.[0];
  if (draft !== undefined) return { words: draft, url: `https://datatracker.ietf.org/doc/html/${draft}` };
  if (!/^rfc\d+$/.test(id)) return undefined;
  return { words: `RFC ${id.slice(3)}`, url: `https://www.rfc-editor.org/rfc/${id}.html` };
}

/** The section that a clause paraphrases. `4.2/name` is in 4.2, and a bare `5.1` is rule 1 of section 5. */
export function linkToSection(
  clause: Pick<Clause, 'id'>,
  sources: readonly Pick<Source, 'id' | 'title'>[] = SOURCES,
): SourceLink | undefined {
  const source = sources.find(({ id }) => id === sourceIdOf(clause));
  const whole = source && linkToSource(source);
  if (whole === undefined) return undefined;
  const [, first = '', name] = clause.id.split('/');
  const section = name === undefined ? first.replace(/\.\d+$/, '') : first;
  // Without a revision the address is that of the latest draft, whose sections may have moved.
  const isFixed = /^RFC|-\d\d$/.test(whole.words);
  if (!isFixed || !/^(\d+|[A-Z])(\.\d+)*$/.test(section)) return whole;
  const kind = /^\d/.test(section) ? 'section' : 'appendix';
  return { words: `${kind} ${section}`, url: `${whole.url}#${kind}-${section}` };
}
