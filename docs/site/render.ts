import { dirname, join } from 'node:path';
import {
  Application,
  Converter,
  DocumentReflection,
  JSX,
  KindRouter,
  MinimalSourceFile,
  normalizePath,
  PageEvent,
  type ProjectReflection,
  type Reflection,
  type TypeDocOptions,
} from 'typedoc';
import { writeOutput } from '../../cli/files.js';
import { startStepper } from '../../cli/report/html/stepper.js';
import { RUN_STYLE } from '../../cli/report/html/style.js';
import { ROOT } from '../generate/project.js';
import { type Page, README } from './manual.js';
import { SITE_STYLE } from './style.js';

const OPTIONS: TypeDocOptions = {
  name: 'ackspec',
  entryPoints: [join(ROOT, 'cli/index.ts')],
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
  searchInDocuments: true,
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
  logLevel: 'Warn',
};

const pageOf = new WeakMap<object, Page>();

/** Gives `docs/machines/f-rto.md` the address `machines/f-rto.html`. */
class PathRouter extends KindRouter {
  protected override getIdealBaseName(reflection: Reflection): string {
    return pageOf.get(reflection)?.path.replace(/^docs\/|\.md$/g, '') ?? super.getIdealBaseName(reflection);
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

/** A cell with this many letters gets a least width, so that its table scrolls before the text is one word wide. */
const PROSE_LETTERS = 50;

function markProse(cell: string): string {
  return cell.replace(/<[^>]*>/g, '').length < PROSE_LETTERS
    ? cell
    : cell.replace('<td>', '<td class="prose">');
}

function addToTheme({ renderer }: Application): void {
  const element = JSX.createElement;
  renderer.defineRouter('by-path', PathRouter);
  renderer.hooks.on('head.end', (context) =>
    element(
      JSX.Fragment,
      null,
      element('link', { rel: 'icon', href: 'data:,' }),
      element('link', { rel: 'stylesheet', href: context.relativeURL('assets/site.css') }),
      element('script', { defer: true, src: context.relativeURL('assets/stepper.js') }),
    ),
  );
  renderer.hooks.on('sidebar.begin', (context) =>
    element('a', { class: 'playground-link', href: context.relativeURL('playground.html') }, 'Playground'),
  );
  renderer.on(PageEvent.END, (event) => {
    // A page from a file may not use another file's icons, and the theme puts them into each page anyway.
    event.contents = event.contents?.replace(/(?<=<use href=")[^"#]*/g, '');
    event.contents = event.contents?.replace(/<td>.*?<\/td>/g, markProse);
    for (const [line, markup] of Object.entries(pageOf.get(event.model)?.inserts ?? {}))
      event.contents = event.contents?.replaceAll(line, () => markup);
  });
}

/** Writes the pages and the API's reference into a folder, and tells whether typedoc had no complaint. */
export async function renderSite(pages: readonly Page[], folder: string): Promise<boolean> {
  const app = await Application.bootstrapWithPlugins(OPTIONS, []);
  app.options.setValue('internalModule', 'Supporting types');
  app.converter.on(Converter.EVENT_CREATE_PROJECT, (_, project) => addPages(app, project, pages));
  addToTheme(app);
  const project = await app.convert();
  if (project === undefined) return false;
  app.validate(project);
  await app.generateDocs(project, folder);
  writeOutput(join(folder, 'assets/site.css'), RUN_STYLE + SITE_STYLE);
  writeOutput(
    join(folder, 'assets/stepper.js'),
    `document.querySelectorAll('.run').forEach(${startStepper})`,
  );
  return !app.logger.hasErrors() && !app.logger.hasWarnings();
}
