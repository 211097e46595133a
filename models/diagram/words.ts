import { type Clause, SOURCES } from '../../spec/clauses/index.js';

const CAPITALS =
  /\b(d?sack|ack|rto|rtt|r?srtt|ttl|ecn|ece|ect|ce|bbr|bw|css|nvp|cwr|epdn|tsn|ssn|htna|o?ts\d?|paws|pasa|nr|mss|smss)(s|ed|ing)?\b/g;

/** A name from the code as plain words: `awaitingFirstAck` is "awaiting first ACK". */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$3 $2')
    .replaceAll('.', ' ')
    .toLowerCase()
    .replace(CAPITALS, (_, word: string, ending = '') => word.toUpperCase() + ending)
    .replace(/\b[b-z]\b/g, (letter) => letter.toUpperCase());
}

/** Joins phrases into lines of at most `width` characters. No phrase is broken. */
export function pack(phrases: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const phrase of phrases.filter((each) => each !== '')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + phrase.length < width)
      lines[lines.length - 1] = `${last} ${phrase}`;
    else lines.push(phrase);
  }
  return lines;
}

/** Breaks text between its words, into lines of about one length. */
export function wrap(text: string, width: number): string[] {
  const words = text.split(/\s+/);
  const lines = pack(words, width);
  const canNarrow = lines.length > 1 && width > 1 && pack(words, width - 1).length === lines.length;
  return canNarrow ? wrap(text, width - 1) : lines;
}

/** The part of a clause's id that names its RFC or paper. */
export function sourceIdOf({ id }: Pick<Clause, 'id'>): string {
  return id.replace(/\/.*/s, '');
}

/** `rfc5682` is "RFC 5682", and a paper keeps its id. */
function sourceName(id: string): string {
  return id.replace(/^rfc(?=\d+$)/, 'RFC ');
}

/** A source as a paper would cite it: "RFC 5682", "Cui and Koh", "Zanella et al.". */
export function citationOf(id: string): string {
  const title = SOURCES.find((source) => source.id === id)?.title ?? '';
  const authors = /^[^:"]+(?=:|, ")/.exec(title)?.[0];
  return authors?.replace(/, .*/, ' et al.') ?? sourceName(id);
}

/** Clauses in short: `§2.1/2a`, with the source's name in front unless it is `usualSource`. */
export function clauseNumbers(clauses: readonly Clause[], usualSource: string): string[] {
  return clauses.map((clause) => {
    const source = sourceIdOf(clause);
    if (source === clause.id) return source;
    const number = `§${clause.id.slice(source.length + 1)}`;
    return source === usualSource ? number : `${sourceName(source)} ${number}`;
  });
}
