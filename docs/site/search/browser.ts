/// <reference lib="dom" />
import { escapeMarkup } from '../../../spec/markup.js';
import { searchIn, wordsIn } from './search.js';
import type { Section } from './sections.js';

// The dialogue, and its keys, are typedoc's.
const FIELD = 'tsd-search-input';
const EXCERPT_LETTERS = 150;

const base = document.documentElement.dataset.base ?? '';
const byId = (id: string): HTMLInputElement => document.getElementById(id) as HTMLInputElement;

/** By a script, since a page from a file may not fetch. */
async function loadSearch(): Promise<(query: string) => Section[]> {
  await new Promise((onload, onerror) =>
    document.head.append(
      Object.assign(document.createElement('script'), { src: `${base}assets/sections.js`, onload, onerror }),
    ),
  );
  return searchIn((window as unknown as { sections: Section[] }).sections);
}

/** The text around the query as a phrase, or else around the first of its words. */
function excerptHtml(text: string, query: string): string {
  const words = wordsIn(query);
  const patterns = [words.join('[^\\p{L}\\d]*'), words.join('|')].map(
    (each) => new RegExp(`(?<!\\p{L})(${each})`, 'iu'),
  );
  const pattern = patterns.find((each) => each.test(text));
  const start = text.lastIndexOf(' ', (pattern ? text.search(pattern) : 0) - EXCERPT_LETTERS / 3) + 1;
  const excerpt = `${start > 0 ? '…' : ''}${text.slice(start, start + EXCERPT_LETTERS)}${start + EXCERPT_LETTERS < text.length ? '…' : ''}`;
  const parts = pattern ? excerpt.split(pattern) : [excerpt];
  return parts
    .map((part, at) => (at % 2 === 0 ? escapeMarkup(part) : `<mark>${escapeMarkup(part)}</mark>`))
    .join('');
}

function resultHtml({ url, page, heading, text, standing }: Section, rank: number, query: string): string {
  const trail = (standing === 'manual' ? [page, heading] : ['API', page]).filter(Boolean).join(' › ');
  return `<li id="result-${rank}" role="option" aria-selected="${rank === 0}"><a href="${escapeMarkup(base + url)}" tabindex="-1">
<b>${escapeMarkup(trail)}</b><small>${excerptHtml(text, query)}</small></a></li>`;
}

let search: ReturnType<typeof loadSearch> | undefined;

async function showResults({ target }: Event): Promise<void> {
  const field = byId(FIELD);
  if (target !== field) return;
  search ??= loadSearch();
  const find = await search;
  const query = field.value.trim();
  const found = find(query);
  byId('tsd-search-results').innerHTML = found.map((each, rank) => resultHtml(each, rank, query)).join('');
  const isMiss = query !== '' && found.length === 0;
  byId('tsd-search-status').innerHTML = isMiss
    ? `<div>Nothing was found for ${escapeMarkup(query)}.</div>`
    : '';
  field.setAttribute('aria-activedescendant', found.length === 0 ? '' : 'result-0');
}

for (const type of ['focusin', 'input']) document.addEventListener(type, showResults);
