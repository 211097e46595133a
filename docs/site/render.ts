import { dirname, join } from 'node:path';
import {
  Application,
  Converter,
  DocumentReflection,
  KindRouter,
  MinimalSourceFile,
  normalizePath,
  PageEvent,
  type ProjectReflection,
  type Reflection,
  type TypeDocOptions,
} from 'typedoc';
import { ROOT } from '../generate/project.js';
import { SITE, withClauseLinks } from './link-to.js';
import { addressOf, ENTRY_POINT, type Page, README } from './manual.js';
import { type Section, type Standing, sectionsOf } from './search/sections.js';
import { withLabelledTables } from './tables.js';
import { addTheme, withToolbar } from './theme.js';

/** The types that the API mentions, and does not export. */
const SUPPORTING = 'Supporting types';

const OPTIONS: TypeDocOptions = {
  name: 'ackspec',
  entryPoints: [join(ROOT, ENTRY_POINT)],
  tsconfig: join(ROOT, 'tsconfig.json'),
  readme: join(ROOT, README),
  alwaysCreateEntryPointModule: true,
  plugin: ['typedoc-plugin-missing-exports'],
  excludeExternals: true,
  // `npm run typecheck` does this.
  skipErrorChecking: true,
  disableSources: true,
  hideGenerator: true,
  headings: { readme: false, document: false },
  includeHierarchySummary: false,
  sortEntryPoints: false,
  useFirstParagraphOfCommentAsSummary: true,
  groupOrder: ['Documents', 'Functions', 'Variables', 'Classes', 'Interfaces', '*', 'Modules'],
  sort: ['documents-first', 'source-order'],
  validation: { notDocumented: true },
  requiredToBeDocumented: ['Class', 'Enum', 'Function', 'Interface', 'TypeAlias', 'Variable'],
  highlightLanguages: 'bash c console javascript json jsonl mermaid python rust typescript xml yaml'.split(
    ' ',
  ) as NonNullable<TypeDocOptions['highlightLanguages']>,
  router: 'by-path',
  theme: 'by-contents',
  logLevel: 'Warn',
};

const pageOf = new WeakMap<object, Page>();

class PathRouter extends KindRouter {
  protected override getIdealBaseName(reflection: Reflection): string {
    const page = pageOf.get(reflection);
    return page === undefined
      ? super.getIdealBaseName(reflection)
      : addressOf(page.path).replace(/\.html$/, '');
  }
}

function addPages({ converter }: Application, project: ProjectReflection, pages: readonly Page[]): void {
  const documents = new Map<string, DocumentReflection>();
  for (const page of pages.toSorted((a, b) => a.path.split('/').length - b.path.split('/').length)) {
    const path = normalizePath(join(ROOT, page.path));
    const { content } = converter.parseRawComment(new MinimalSourceFile(page.markdown, path), project.files);
    const parent = documents.get(`${dirname(page.path)}.md`) ?? project;
    const document = new DocumentReflection(page.title, parent, content, {});
    parent.addChild(document);
    project.registerReflection(document, undefined, path);
    documents.set(page.path, document);
    pageOf.set(document, page);
  }
}

/** `excludeInternal` drops a member too late: by then its types have joined the supporting ones. */
function ignoreInternals({ converter }: Application): void {
  const isIgnored = converter.shouldIgnore.bind(converter);
  converter.shouldIgnore = (symbol, checker) =>
    isIgnored(symbol, checker) || symbol.getJsDocTags(checker).some(({ name }) => name === 'internal');
}

function standingOf(model: Reflection): Standing {
  if (model.isProject() || model.isDocument()) return 'manual';
  return model.getFullName().includes(SUPPORTING) ? 'supporting' : 'api';
}

function finished(contents: string, figures: ReadonlyMap<string, string>, page?: Page): string {
  let html = withClauseLinks(withLabelledTables(withToolbar(contents)))
    .replace(/<p><img src="[^"]*\/([\w-]+)\.svg"[^>]*><\/p>/g, (picture, id) => figures.get(id) ?? picture)
    // A link to the README names the folder, which only a server would turn into its page.
    .replace(/(?<=<a href="(?:\.\.?\/)+)(?=["#])/g, addressOf(README))
    // A page from a file may not use another file's icons, and the theme puts them into each page anyway.
    .replace(/(?<=<use href=")[^"#]*/g, '');
  for (const [line, markup] of Object.entries(page?.inserts ?? {}))
    html = html.replaceAll(line, () => markup);
  return html;
}

/** What typedoc made of the site. */
export interface Rendering {
  /** Whether it had no complaint. */
  readonly isClean: boolean;
  readonly sections: readonly Section[];
}

/**
 * Writes the pages and the API's reference into a folder. `figures` has the diagrams by machine, which
 * take the place of pictures of those names, since a picture's links are dead.
 */
export async function renderSite(
  pages: readonly Page[],
  figures: ReadonlyMap<string, string>,
  folder: string,
): Promise<Rendering> {
  const app = await Application.bootstrapWithPlugins(OPTIONS, []);
  const sections: Section[] = [];
  app.options.setValue('internalModule', SUPPORTING);
  app.converter.on(Converter.EVENT_CREATE_PROJECT, (_, project) => addPages(app, project, pages));
  app.renderer.defineRouter('by-path', PathRouter);
  ignoreInternals(app);
  addTheme(app);
  app.renderer.on(PageEvent.END, (event) => {
    const { url, model, contents = '' } = event;
    // A list of pages says nothing of its own.
    if (!/^modules\b/.test(url)) sections.push(...sectionsOf(contents, url, standingOf(model as Reflection)));
    const root = '../'.repeat(url.split('/').length - 1);
    event.contents = finished(contents, figures, pageOf.get(model)).replaceAll(SITE, root);
  });
  const project = await app.convert();
  if (project === undefined) return { isClean: false, sections };
  app.validate(project);
  await app.generateDocs(project, folder);
  return { isClean: !app.logger.hasErrors() && !app.logger.hasWarnings(), sections };
}
