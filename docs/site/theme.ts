import {
  type Application,
  DefaultTheme,
  DefaultThemeRenderContext,
  JSX,
  type NavigationElement,
  type ProjectReflection,
} from 'typedoc';
import { readProjectFile } from '../generate/project.js';
import { SITE } from './link-to.js';
import { addressOf, CONTENTS } from './manual.js';
import { navigationOf } from './navigation.js';

const element = JSX.createElement;

/** typedoc's own script works the list of themes, by its id. */
const TOOLBAR = `<a class="contents-link" href="${SITE}${addressOf(CONTENTS)}">Manual</a><a href="${SITE}playground.html">Playground</a>
<select id="tsd-theme" aria-label="Theme"><option value="os">Auto</option><option value="light">Light</option><option value="dark">Dark</option></select>`;

/** The settings have moved to the toolbar, which every page has at every width. */
class ContextWithoutSettings extends DefaultThemeRenderContext {
  override settings = (): JSX.Element => element(JSX.Fragment, null);
}

class ContentsTheme extends DefaultTheme {
  override ContextClass = ContextWithoutSettings;

  override buildNavigation(project: ProjectReflection): NavigationElement[] {
    return navigationOf(readProjectFile(CONTENTS), super.buildNavigation(project));
  }
}

/** Defines the theme `by-contents`. */
export function addTheme({ renderer }: Application): void {
  renderer.defineTheme('by-contents', ContentsTheme);
  renderer.hooks.on('head.end', (context) =>
    element(
      JSX.Fragment,
      null,
      element('link', { rel: 'icon', href: 'data:,' }),
      element('link', { rel: 'stylesheet', href: context.relativeURL('assets/site.css') }),
      element('script', { defer: true, src: context.relativeURL('assets/stepper.js') }),
    ),
  );
}

export function withToolbar(html: string): string {
  return html.replace('<div id="tsd-toolbar-links">', `$&${TOOLBAR}`);
}
