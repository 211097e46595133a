import { posix } from 'node:path';
import type { NavigationElement } from 'typedoc';
import { addressOf, CONTENTS } from './manual.js';

const HEADING_OR_LINK = /^## (.+)|\[([^\]]+)\]\(([^):#]+)(#[^)]*)?\)/gm;

/**
 * The sidebar: the headings of the contents page, each with the links that stand under it. `pages` are
 * the site's uppermost ones, with those below them. Any that the contents leave out come last.
 */
export function navigationOf(contents: string, pages: readonly NavigationElement[]): NavigationElement[] {
  const entries: NavigationElement[] = [];
  for (const [, heading, words = '', link = '', place = ''] of contents.matchAll(HEADING_OR_LINK)) {
    const text = (heading ?? words).replaceAll('`', '').replace(/\s+/g, ' ');
    const path = addressOf(posix.join(posix.dirname(CONTENTS), link)) + place;
    const children = pages.find((page) => page.path === path)?.children;
    if (heading !== undefined) entries.push({ text });
    else if (entries.length > 0 && !entries.some((entry) => entry.path === path))
      entries.push({ text, path, ...(children && { children }) });
  }
  const reached = [addressOf(CONTENTS), 'playground.html', ...entries.map(({ path }) => path?.split('#')[0])];
  const others = pages.filter(({ path }) => !reached.includes(path));
  return others.length === 0 ? entries : [...entries, { text: 'More' }, ...others];
}
