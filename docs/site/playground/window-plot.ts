import { Panel, PLOT_WIDTH } from '../../../cli/plot/panel.js';
import { collectSeries } from '../../../cli/plot/series.js';
import type { Recording } from '../../../properties/search/replay.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { SECOND_US } from '../../../spec/units.js';

const TOP = 30;
const HEIGHT = 120;
const AXIS_HEIGHT = 38;

/** A picture, and how far across it an instant stands. */
export interface WindowPlot {
  readonly svg: string;
  xOf(timeUs: number): number;
}

/** A run's cwnd and ssthresh over time, beside the cwnd of another. A run with no sender has no picture. */
export function windowPlotOf(run: Recording, other?: Recording): WindowPlot {
  const [own, rival] = [collectSeries(run.trace), collectSeries(other?.trace ?? [])];
  const lastUs = Math.max(own.lastUs, rival.lastUs, 1);
  const most = [...own.cwnd, ...rival.cwnd].reduce((bytes, [, cwnd]) => Math.max(bytes, cwnd), 1);
  const panel = new Panel(
    { from: -lastUs / 50, to: lastUs * 1.02, unit: SECOND_US, label: 'time (s)' },
    { from: 0, to: most * 1.1, unit: 1000, label: 'window (kB)' },
    TOP,
    HEIGHT,
  );
  const lines = [
    { kind: 'cwnd', name: 'cwnd', points: own.cwnd },
    { kind: 'ssthresh', name: 'ssthresh', points: own.ssthresh },
    { kind: 'other', name: `cwnd of ${other?.profile.id}`, points: rival.cwnd },
  ].map(({ kind, name, points }, place) => {
    const x = 72 + 130 * place;
    const key = `<text x="${x + 30}" y="20">${escapeMarkup(name)}</text>`;
    const line = `<g class="${kind}" fill="none" stroke-width="2.5"><path d="M${x} 15h24"/><path clip-path="url(#in-range)" d="${panel.steps(points)}"/></g>`;
    return points.length === 0 ? '' : line + key;
  });
  // An ssthresh beyond the axis is drawn at its top, where it would pass for a value.
  const clip = `<clipPath id="in-range"><rect y="${TOP + 2}" width="100%" height="100%"/></clipPath>`;
  const svg = `<svg viewBox="0 0 ${PLOT_WIDTH} ${TOP + HEIGHT + AXIS_HEIGHT}" role="img" aria-label="The window of ${escapeMarkup(run.profile.id)}">
${clip}${panel.frame()}${lines.reverse().join('')}<line class="cursor" y1="${TOP}" y2="${TOP + HEIGHT}"/></svg>`;
  return { svg: own.cwnd.length === 0 ? '' : svg, xOf: (timeUs) => panel.x(timeUs) };
}
