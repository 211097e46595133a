import { projectFiles, readProjectFile } from '../generate/project.js';

/** A page of the site. */
export interface Page {
  /** Where it stands in the repository, which its links are relative to. A folder's pages go under its namesake. */
  readonly path: string;
  readonly title: string;
  readonly markdown: string;
  /** Markup that must not pass through Markdown, by the text that stands in for it. */
  readonly inserts?: Readonly<Record<string, string>>;
}

export const README = 'README.md';
export const CONTENTS = 'docs/README.md';
export const ENTRY_POINT = 'cli/index.ts';
const CHANGELOG = 'CHANGELOG.md';

const ADDRESSES: Readonly<Record<string, string>> = {
  [README]: 'index.html',
  [CONTENTS]: 'contents.html',
  [CHANGELOG]: 'changelog.html',
  [ENTRY_POINT]: 'modules/API.html',
};

/** Where a file of the repository stands in the site: `docs/machines/f-rto.md` at `machines/f-rto.html`. */
export function addressOf(path: string): string {
  return ADDRESSES[path] ?? path.replace(/^docs\//, '').replace(/\.md$/, '.html');
}

/** Every written page under docs/, and the changelog. */
export function manualPages(): Page[] {
  return [...projectFiles('docs', '.md', true), CHANGELOG]
    .filter((path) => !path.startsWith('docs/machines/'))
    .map((path) => {
      const markdown = readProjectFile(path);
      const heading = /^# (?:Guarantees of )?(.+)/m.exec(markdown)?.[1];
      return { path, markdown, title: heading?.replaceAll('`', '') ?? path };
    });
}
