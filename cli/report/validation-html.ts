import type { Recording } from '../../properties/conformance/capture/recorder.js';
import {
  type FlowReport,
  type ValidationReport,
  worstFirst,
} from '../../properties/conformance/capture/report.js';
import { escapeMarkup } from '../../spec/markup.js';
import { plotTimeSequence } from '../plot/time-sequence.js';
import { plural } from './numbers.js';
import {
  conclusionOf,
  episodeTable,
  factsOf,
  flowTable,
  overviewOf,
  propertyTable,
  retransmissionTable,
  routeOf,
  type Table,
  violationLines,
  violationsOf,
} from './validation-tables.js';

const MOST_FLOWS = 200;
const MOST_ROWS = 1000;
/** A flow with more events than this gets a second plot, of its costliest episode. */
const CLOSE_UP_FROM_EVENTS = 2000;
const CLOSE_UP_EVENTS = 600;

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;color:#1f2328;background:#fff;max-width:64rem;margin:2rem auto;padding:0 1rem}
h1,h2{overflow-wrap:anywhere}h1{font-size:1.5rem}h2{font-size:1.15rem;margin-top:2.5rem;border-top:1px solid #d0d7de;padding-top:1rem}
p{margin:.3rem 0}.table{overflow-x:auto;margin:1rem 0}table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
th,td{text-align:left;padding:.2rem 1rem .2rem 0;border-bottom:1px solid #e6e8eb;vertical-align:top}th{white-space:nowrap}
svg{width:100%;margin-top:1rem}summary{cursor:pointer}a{color:#0969da}
.alarm{border-left:4px solid #c1121f;background:#fff5f5;padding:.4rem .8rem;margin:1rem 0}`;

const paragraphs = (lines: readonly string[]): string =>
  lines.map((line) => `<p>${escapeMarkup(line)}</p>`).join('\n');
const alarm = (lines: readonly string[]): string => `<div class="alarm">${paragraphs(lines)}</div>`;

/** `linkOf` gives the anchor that a row's first cell leads to. */
function tableHtml([heading = [], ...rows]: Table, linkOf?: (cell: string) => string | undefined): string {
  const rowHtml = (row: readonly string[]): string => {
    const [first = '', ...rest] = row.map(escapeMarkup);
    const link = linkOf?.(first);
    return `<tr>${[link ? `<a href="#${link}">${first}</a>` : first, ...rest].map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
  };
  const head = heading.map((cell) => `<th>${escapeMarkup(cell)}</th>`).join('');
  return `<div class="table"><table><tr>${head}</tr>\n${rows.map(rowHtml).join('\n')}</table></div>`;
}

function plotsOf(flow: FlowReport, { events, isCut }: Recording): string[] {
  const outcomes = new Map(flow.retransmissions.map(({ frame, outcome }) => [frame, outcome]));
  const plot = (shown: Recording['events']): string => {
    const marks = violationsOf(flow).flatMap(({ frame, property }) => {
      const event = shown.findLast((each) => each.frame === frame);
      return event ? [{ timeUs: event.timeUs, label: `${property}, frame ${frame}` }] : [];
    });
    return plotTimeSequence(shown, { title: `Time-sequence plot of flow ${flow.id}`, outcomes, marks });
  };
  const plots = [plot(events)];
  if (isCut)
    plots.push(
      paragraphs([
        `The plot ends after ${plural(events.length, 'event')}. With --flow ${flow.id} it gets all the room there is.`,
      ]),
    );
  const [costliest] = flow.episodes.toSorted((a, b) => b.lostUs - a.lostUs);
  const at = costliest ? events.findIndex(({ frame }) => frame === costliest.frame) : -1;
  if (events.length < CLOSE_UP_FROM_EVENTS || at < 0) return plots;
  const around = events.slice(Math.max(at - CLOSE_UP_EVENTS / 3, 1), at + (2 * CLOSE_UP_EVENTS) / 3);
  return [
    ...plots,
    paragraphs([`The costliest episode, at frame ${costliest?.frame}:`]),
    plot([...events.slice(0, 1), ...around]),
  ];
}

function flowHtml(flow: FlowReport, recording: Recording): string {
  const { length } = flow.retransmissions;
  const summary =
    plural(length, 'retransmission') + (length > MOST_ROWS ? `, of which the first ${MOST_ROWS}` : '');
  return [
    `<h2 id="flow-${flow.id}">Flow ${flow.id}: ${escapeMarkup(routeOf(flow))}</h2>`,
    paragraphs(factsOf(flow)),
    ...violationsOf(flow).map((result) => alarm(violationLines(flow, result))),
    ...plotsOf(flow, recording),
    ...(length > 0
      ? [
          tableHtml(episodeTable(flow, MOST_ROWS)),
          `<details><summary>${summary}</summary>${tableHtml(retransmissionTable(flow, MOST_ROWS))}</details>`,
        ]
      : []),
    `<details><summary>Properties</summary>${tableHtml(propertyTable(flow))}</details>`,
  ].join('\n');
}

/** One page that needs nothing else: the summary, then each recorded flow with its time-sequence plot. */
export function validationHtml(
  name: string,
  report: ValidationReport,
  recordings: ReadonlyMap<number, Recording>,
): string {
  const worst = report.flows.toSorted(worstFirst);
  const unlisted = worst.length - MOST_FLOWS;
  const title = escapeMarkup(`ackspec validate ${name}`);
  return [
    '<!doctype html>',
    '<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>${title}</title><style>${STYLE}</style><h1>${title}</h1>`,
    paragraphs([...overviewOf(report), conclusionOf(report)]),
    ...report.warnings.map((warning) => alarm([`Warning: ${warning}.`])),
    ...(worst.length > 0
      ? [
          tableHtml(flowTable(worst.slice(0, MOST_FLOWS)), (id) =>
            recordings.has(Number(id)) ? `flow-${id}` : undefined,
          ),
        ]
      : []),
    ...(unlisted > 0 ? [paragraphs([`${plural(unlisted, 'more flow')} fared no worse.`])] : []),
    ...worst.flatMap((flow) => {
      const recording = recordings.get(flow.id);
      return recording ? [flowHtml(flow, recording)] : [];
    }),
    '</html>\n',
  ].join('\n');
}
