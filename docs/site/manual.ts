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

/** Every written page under docs/, in the order in which the README last names them. */
export function manualPages(): Page[] {
  const readme = readProjectFile(README);
  const rank = (path: string): number => (readme.includes(path) ? readme.lastIndexOf(path) : readme.length);
  return projectFiles('docs', '.md', true)
    .filter((path) => !path.startsWith('docs/machines/'))
    .sort((a, b) => rank(a) - rank(b))
    .map((path) => {
      const markdown = readProjectFile(path);
      const heading = /^# (?:Guarantees of )?(.+)/m.exec(markdown)?.[1];
      return { path, markdown, title: heading?.replaceAll('`', '') ?? path };
    });
}
