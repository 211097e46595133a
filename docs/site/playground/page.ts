import { join } from 'node:path';
import { profileIds } from '../../../models/profile.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { ROOT } from '../../generate/project.js';
import { bundle } from '../bundle.js';
import { SITE } from '../link-to.js';
import type { Page } from '../manual.js';
import { EXAMPLES } from './examples.js';

const WORKSPACE = '<!-- playground -->';

const MARKDOWN = `# Playground

${WORKSPACE}

The playground runs two profiles on the same scenario, in your browser. A profile is one [machine](${SITE}machines.html), or several
joined as in \`sack-recovery+eifel\`.

## Using the playground

- **Faults.** Click a packet in either ladder to drop or delay it, and click it again to take that back. A delayed packet is overtaken, and
  a spike holds up all that follow. You can also type in the scenario: it runs as you type.
- **Steps.** Click a time in a ladder, or use the buttons above the diagram. The ladder, the diagram and the window all mark the current step.
- **Verdicts.** \`violated\` fails the run. A \`limit\` is a failure that the algorithm is known to have, so the run is still \`ok\`.
  Each cites a clause in our own words, and the clause's page leads to the source.
- **Sharing.** The page's address holds the whole setup, so the browser's Back undoes a change. \`ackspec replay\` runs a copied scenario.
`;

const profiles = profileIds().map((id) => `<option>${id}</option>`);

const side = (id: string): string => `<section class="side" id="${id}">
<div class="profile"><input aria-label="Profile on the ${id}" spellcheck="false" autocapitalize="off">
<select class="profiles" aria-label="Choices for the ${id}"><option value="" hidden>Profile</option>${profiles.join('')}</select>
<label><input type="radio" name="inspected" aria-label="Inspect the ${id}"> inspect</label></div>
<p role="alert"></p><p class="counts"></p><div class="packets"></div><div class="verdicts"></div>
</section>`;

function examplesHtml(label: string, isFailure: boolean): string {
  const options = EXAMPLES.map(({ text, other }, index) =>
    isFailure === (other !== undefined)
      ? `<option value="${index}">${escapeMarkup(parseScenario(text).name)}</option>`
      : '',
  );
  return `<optgroup label="${label}">${options.join('')}</optgroup>`;
}

const MARKUP = `<div id="playground">
<div id="setup">
<textarea id="scenario" rows="7" spellcheck="false" autocapitalize="off" aria-label="Scenario"></textarea>
<div><p><select id="examples" aria-label="Examples"><option value="" hidden>Examples</option>
${examplesHtml('Failures', true)}${examplesHtml('Situations, for any profile', false)}</select>
<button id="clear">Clear the faults</button></p>
<fieldset><legend>Click a packet to</legend>
<span><label><input type="radio" name="tool" value="lose" checked> drop it</label></span>
<span><label><input type="radio" name="tool" value="delay"> delay it by</label> <input id="delay" value="60ms" aria-label="Length of a delay"></span>
<span><label><input type="radio" name="tool" value="stall"> add a spike of</label> <input id="stall" value="1200ms" aria-label="Length of a spike"></span>
</fieldset>
<p><button id="copy-text">Copy the scenario</button> <button id="copy-link">Copy the link</button>
<a href="${SITE}formats.html#scenarios">Syntax</a> <a href="#using-the-playground">Help</a> <span id="copied" role="status"></span></p></div>
<p role="alert"></p>
</div>
<div class="sides">${side('left')}${side('right')}</div>
<div id="inspector"><div id="stepper"></div><div id="window" class="plot"></div></div>
</div>
<div id="sequence"></div>
<script defer src="${SITE}assets/playground.js"></script>`;

/** It is a page like any other, so it has the site's toolbar, theme and search. */
export function playgroundPage(): Page {
  return {
    path: 'docs/playground.md',
    title: 'Playground',
    markdown: MARKDOWN,
    inserts: { [WORKSPACE]: MARKUP },
  };
}

export function playgroundScript(): Promise<string> {
  return bundle('docs/site/playground/browser.ts', {
    alias: { ackspec: join(ROOT, 'docs/site/playground/api.ts') },
    // Only `--load` comes to it.
    external: ['*/import-module.js'],
  });
}
