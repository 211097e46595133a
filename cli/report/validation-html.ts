import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Recording } from '../../properties/conformance/capture/recorder.js';
import {
  type FlowReport,
  type ValidationReport,
  worstFirst,
} from '../../properties/conformance/capture/report.js';
import { escapeMarkup } from '../../spec/markup.js';
import { plural } from './numbers.js';
import { explorerData } from './validation-explorer/data.js';
import { startExplorer } from './validation-explorer/explorer.js';
import { plotSpec } from './validation-explorer/plot-spec.js';
import { seriesIn } from './validation-explorer/series.js';
import { STYLE } from './validation-explorer/style.js';
import {
  conclusionOf,
  episodeTable,
  factsOf,
  failuresOf,
  flowTable,
  MOST_FLOWS,
  overviewOf,
  propertyTable,
  routeOf,
  type Table,
  violationLines,
  violationsOf,
} from './validation-tables.js';
import { accountOf, joinReason } from './validation-words.js';

const MOST_EPISODES = 100;

const paragraphs = (lines: readonly string[]): string =>
  lines.map((line) => `<p>${escapeMarkup(line)}</p>`).join('\n');
const alarm = (lines: readonly string[]): string => `<div class="alarm">${paragraphs(lines)}</div>`;

/** `cellOf` marks up a row's first cell. */
function tableHtml([heading = [], ...rows]: Table, cellOf = (cell: string): string => cell): string {
  const rowHtml = (row: readonly string[]): string => {
    const [first = '', ...rest] = row.map(escapeMarkup);
    return `<tr>${[cellOf(first), ...rest].map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
  };
  const head = heading.map((cell) => `<th>${escapeMarkup(cell)}</th>`).join('');
  return `<div class="table"><table><tr>${head}</tr>\n${rows.map(rowHtml).join('\n')}</table></div>`;
}

function listsHtml(flow: FlowReport): string {
  const { length } = flow.episodes;
  const cut = length > MOST_EPISODES ? `, of which the ${MOST_EPISODES} costliest` : '';
  const outcomes = ['needed', 'spurious', 'unknown'].map((outcome) => `<option>${outcome}</option>`).join('');
  return `<div class="controls"><label>Show <select><option value="">all retransmissions</option>${outcomes}</select></label>
<label>Go to frame <input type="search" inputmode="numeric" size="9"></label>
<button data-page="-1">Earlier</button><button data-page="1">Later</button><span class="rows" aria-live="polite"></span></div>
<div class="table list"><table><thead><tr><th>frame<th>time<th>seq<th>bytes<th>outcome<th>reason<tbody></tbody></table></div>
<details><summary>${plural(length, 'episode')}${cut}</summary>
${tableHtml(episodeTable(flow, MOST_EPISODES), (frame) => `<button data-frame="${frame}">${frame}</button>`)}</details>`;
}

function flowHtml(flow: FlowReport, recording: Recording, { format }: ValidationReport): string {
  const { stride, reach } = recording;
  const near = reach > 0 ? `, the ${reach} packets on either side of each` : '';
  const thinned =
    stride > 1
      ? ` Of this long flow it has every retransmission${near}, and one in ${stride} of the other packets.`
      : '';
  // JSON has no `<` outside its strings, and within them an escape stands for it.
  const data = JSON.stringify(explorerData(flow, recording, format)).replaceAll('<', '\\u003c');
  return `<section id="flow-${flow.id}"><h2>Flow ${flow.id}: ${escapeMarkup(routeOf(flow))}</h2>
<p class="account">${escapeMarkup(accountOf(flow))}</p>
${paragraphs(factsOf(flow))}
${violationsOf(flow)
  .map((result) => alarm(violationLines(flow, result)))
  .join('\n')}
<div class="controls"><button data-zoom="0.4">Zoom in</button><button data-zoom="2.5">Zoom out</button><button data-zoom="0">Whole flow</button>
<span class="hint">Drag the plot to pan, and scroll over it to zoom.${thinned}</span></div>
<div class="plot" role="img" aria-label="Time-sequence plot of flow ${flow.id}"></div><div class="tip" role="tooltip" hidden></div>
${flow.retransmissions.length > 0 ? listsHtml(flow) : ''}
<details><summary>Properties</summary>${tableHtml(propertyTable(flow))}</details>
<script type="application/json">${data}</script></section>`;
}

function scriptsHtml(): string {
  const vega = join(dirname(createRequire(import.meta.url).resolve('vega')), 'vega.min.js');
  return `<script>${readFileSync(vega, 'utf8').replace(/^\/\/# sourceMappingURL.*/m, '')}</script>
<script>{
const parts = { vega, plotSpec: ${plotSpec}, seriesIn: ${seriesIn}, joinReason: ${joinReason} };
for (const section of document.querySelectorAll('section')) (${startExplorer})(section, parts);
}</script>`;
}

/** One page that needs nothing else: the summary, then each recorded flow with its time-sequence plot. */
export function validationHtml(
  name: string,
  report: ValidationReport,
  recordings: ReadonlyMap<number, Recording>,
): string {
  const worst = report.flows.toSorted(worstFirst);
  const unlisted = report.totals.flows - MOST_FLOWS;
  const title = escapeMarkup(`ackspec validate ${name}`);
  const linked = (id: string): string =>
    recordings.has(Number(id)) ? `<a href="#flow-${id}">${id}</a>` : id;
  return [
    '<!doctype html>',
    '<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>${title}</title><style>${STYLE}</style><h1>${title}</h1>`,
    paragraphs([...overviewOf(report), conclusionOf(report)]),
    ...report.warnings.map((warning) => alarm([`Warning: ${warning}.`])),
    paragraphs(failuresOf(report)),
    ...(worst.length > 0 ? [tableHtml(flowTable(worst.slice(0, MOST_FLOWS)), linked)] : []),
    ...(unlisted > 0 ? [paragraphs([`${plural(unlisted, 'more flow')} fared no worse.`])] : []),
    ...(worst.length > recordings.size
      ? [paragraphs([`The ${recordings.size} worst are plotted. With --flow N any other is.`])]
      : []),
    ...worst.flatMap((flow) => {
      const recording = recordings.get(flow.id);
      return recording ? [flowHtml(flow, recording, report)] : [];
    }),
    ...(worst.length > 0 ? [scriptsHtml()] : []),
    '</html>\n',
  ].join('\n');
}
