import MiniSearch from 'minisearch';
import type { Section, Standing } from './sections.js';

/** The order of the results, and how many of each kind are shown. */
const MOST: Readonly<Record<Standing, number>> = { manual: 12, api: 4, supporting: 3 };
const MOST_OF_A_PAGE = 2;
/** The words that make a query a question. A section need not have them. */
const FILLERS = new Set('a an can do does how i is my the to what why'.split(' '));

/** Punctuation only parts words, so no query is malformed, and `rfc5682` is `RFC 5682`. */
export const wordsIn = (text: string): string[] => text.toLowerCase().match(/\p{L}+|\d+/gu) ?? [];

const spaced = (text: string): string => ` ${wordsIn(text).join(' ')} `;
const pageOf = ({ url }: Section): string => url.replace(/#.*/, '');

/** A search for sections that have every telling word of a query, and every phrase that it has in quotes. */
export function searchIn(sections: readonly Section[]): (query: string) => Section[] {
  const entries = sections.map((section, id) => {
    const { page, heading, text } = section;
    return { id, section, page, title: heading || page, text, words: spaced(`${heading || page} ${text}`) };
  });
  type Entry = (typeof entries)[number];
  const index = new MiniSearch<Entry>({ fields: ['title', 'page', 'text'], tokenize: wordsIn });
  index.addAll(entries);

  function weightOf({ section, title, words }: Entry, phrase: string): number {
    const named = spaced(title);
    const fit = named === phrase ? 16 : named.includes(phrase) ? 4 : words.includes(phrase) ? 2 : 1;
    // Generated pages say much the same of each machine, so it is mostly their titles that should find them.
    const [atTop, below] = section.isGenerated ? [0.5, 0.15] : [1.5, 1];
    return fit * (section.heading === '' ? atTop : below);
  }

  return (query) => {
    const phrase = spaced(query);
    const quoted = (query.match(/["“][^"”]*["”]/g) ?? []).map(spaced).filter((each) => each.trim() !== '');
    const isWord = (term: string, least: number): boolean => term.length >= least && !/\d/.test(term);
    const found = index
      .search(query, {
        combineWith: 'AND',
        processTerm: (term) => (FILLERS.has(term) ? null : term),
        boost: { title: 3 },
        prefix: (term) => isWord(term, 3),
        fuzzy: (term) => (isWord(term, 7) ? 1 : false),
      })
      .map(({ id, score }) => ({ entry: entries[id] as Entry, score }))
      .filter(({ entry }) => quoted.every((each) => entry.words.includes(each)))
      .map(({ entry, score }) => ({ section: entry.section, score: score * weightOf(entry, phrase) }))
      .sort((a, b) => b.score - a.score);
    const taken = new Map<string, number>();
    const varied = found.flatMap(({ section }) => {
      const count = taken.get(pageOf(section)) ?? 0;
      taken.set(pageOf(section), count + 1);
      return count < MOST_OF_A_PAGE ? [section] : [];
    });
    return Object.entries(MOST).flatMap(([kind, most]) =>
      varied.filter(({ standing }) => standing === kind).slice(0, most),
    );
  };
}
