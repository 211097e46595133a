import { startStepper } from '../../cli/report/html/stepper.js';
import { RUN_STYLE } from '../../cli/report/html/style.js';
import type { Files } from '../generate/project.js';
import { bundle } from './bundle.js';
import { playgroundScript } from './playground/page.js';
import { PLAYGROUND_STYLE } from './playground/style.js';
import type { Section } from './search/sections.js';
import { SITE_STYLE } from './style.js';

/** The site's own styles and scripts, by their paths in it. */
export async function assetFiles(sections: readonly Section[]): Promise<Files> {
  return new Map([
    ['assets/site.css', RUN_STYLE + SITE_STYLE + PLAYGROUND_STYLE],
    ['assets/stepper.js', `for (const run of document.querySelectorAll('.run')) (${startStepper})(run)`],
    ['assets/playground.js', await playgroundScript()],
    // In place of typedoc's index, without which its own search stays idle.
    ['assets/search.js', await bundle('docs/site/search/browser.ts')],
    ['assets/sections.js', `window.sections = ${JSON.stringify(sections)}`],
  ]);
}
