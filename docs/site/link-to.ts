import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { addressInSource, type ClauseAddress } from '../../cli/report/html/citations.js';
import { CLAUSES } from '../../spec/clauses/index.js';
import { projectFiles, ROOT, readProjectFile } from '../generate/project.js';
import { addressInSite } from './clause-address.js';

/** Stands for the site's root until a page is written. typedoc would look for a relative link in the repository. */
export const SITE = 'siteroot://';

const LISTED_CLAUSES = new Set(
  projectFiles('docs/clauses', '.md').flatMap(
    (path) => readProjectFile(path).match(/(?<=<a id=")[^"]+/g) ?? [],
  ),
);

/** A link from one machine's page to another's. */
export function linkToMachine(id: string, place = ''): string {
  return `[${id}](${SITE}machines/${id}.html${place})`;
}

/** A link from a machine's page to one under docs/. A new machine may have none yet, and gets the words alone. */
export function linkTo(page: string, words: string): string {
  return existsSync(join(ROOT, 'docs', page)) ? `[${words}](../${page})` : words;
}

/** A clause's row in the site. A new one has none until `docs:update` has run, and leads to its source. */
export const clauseAddress: ClauseAddress = (clause) =>
  LISTED_CLAUSES.has(clause.id) ? SITE + addressInSite(clause) : addressInSource(clause);

/** Makes a link of each clause's id that stands in backticks, and is no link yet. */
export function withClauseLinks(html: string): string {
  return html.replace(/<a [^>]*>.*?<\/a>|<code>([^<]+)<\/code>/gs, (markup, id = '') => {
    const address = CLAUSES.has(id) ? clauseAddress({ id }) : undefined;
    return address === undefined ? markup : `<a href="${address}">${markup}</a>`;
  });
}
