import { PALETTE } from '../../../models/diagram/dot.js';
import { figureOf, usualSourceOf } from '../../../models/diagram/figure.js';
import { svgOf } from '../../../models/diagram/svg.js';
import { clauseNumbers } from '../../../models/diagram/words.js';
import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import type { Clause } from '../../../spec/clauses/index.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { linkToSection } from './source-links.js';

/** Where a citation leads, if anywhere. */
export type ClauseAddress = (clause: Pick<Clause, 'id'>) => string | undefined;

/** A page that stands alone has no list of clauses to lead to, so it leads to the source. */
export const addressInSource: ClauseAddress = (clause) => linkToSection(clause)?.url;

const CITATIONS = new RegExp(`(?<=<text [^>]*fill="${PALETTE.clause[0]}">)[^<]+`, 'g');

const anchor = (address: string, markup: string): string =>
  `<a href="${escapeMarkup(address)}">${markup}</a>`;

/** A clause's id as a link, with its level and our wording. */
export function clauseHtml(clause: Clause, addressOf: ClauseAddress): string {
  const [address, id] = [addressOf(clause), escapeMarkup(clause.id)];
  return `${address === undefined ? id : anchor(address, id)} (${clause.level}): ${escapeMarkup(clause.text.replaceAll('`', ''))}`;
}

/** The clauses that a machine's transitions cite, each once. */
export function clausesOf({ statechart }: Machine): Clause[] {
  return [...new Set(chartOf(statechart).transitions.flatMap(({ clauses }) => clauses))];
}

const pictures = new WeakMap<Machine, Promise<string>>();

/** A machine's diagram, laid out once. A citation in it is a link, or else does not look like one. */
export async function pictureOf(machine: Machine, addressOf: ClauseAddress): Promise<string> {
  const picture = pictures.get(machine) ?? svgOf([figureOf(machine)]);
  pictures.set(machine, picture);
  const clauses = clausesOf(machine);
  const numbers = clauseNumbers(clauses, usualSourceOf(machine));
  const linked = (number: string): string => {
    const clause = clauses[numbers.indexOf(number.replaceAll('&#45;', '-'))];
    const address = clause && addressOf(clause);
    return address === undefined ? `<tspan class="unlinked">${number}</tspan>` : anchor(address, number);
  };
  // The role `img` would hide the links from a screen reader.
  return (await picture)
    .replace('role="img"', 'role="group"')
    .replace(CITATIONS, (line) => line.replace(/[^, ][^,]*/g, linked));
}
