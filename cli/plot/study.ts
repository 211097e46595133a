import { type Study, type StudyOptions, study } from '../../properties/performance/study.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import { formatExperiment, planOf } from '../../spec/experiment/plan.js';
import { escapeMarkup } from '../../spec/markup.js';
import { PAGE_STYLE } from '../report/html/style.js';
import { methodText, studyTables } from '../report/simulation.js';
import { renderChart } from './chart.js';
import { runChart } from './run-chart.js';
import { sweepChart } from './sweep-chart.js';
import { layoutOf } from './sweep-layout.js';

/** Enough for a sample at each pixel of a plot. */
const PLOT_SAMPLES = 720;

const STYLE = `${PAGE_STYLE}
svg { max-width: 100%; height: auto; margin: 1rem 0 }
.table { overflow-x: auto; margin: 1rem 0 }
td { padding: .15rem 1rem .15rem 0; white-space: nowrap; font-variant-numeric: tabular-nums }
table { border-collapse: collapse }
tr { border-bottom: 1px solid #8884 }
`;

/** What a study must record to be drawn. It refuses a grid that is too large to draw. */
export function plotOptions(experiment: Experiment): StudyOptions {
  return layoutOf(experiment) === undefined ? { samples: PLOT_SAMPLES, perSeed: true } : {};
}

/** A sweep's points, or else the first run over time, as SVG. */
export function plotOf(experiment: Experiment, report: Study): Promise<string> {
  const layout = layoutOf(experiment);
  return renderChart(
    layout === undefined ? runChart(planOf(experiment), report) : sweepChart(experiment, layout, report),
  );
}

/** The plot, with its figures and its experiment, as a page that stands alone. */
export async function pageOf(experiment: Experiment, report: Study): Promise<string> {
  const title = escapeMarkup(experiment.name ?? 'ackspec simulate');
  const rowOf = (cells: string[]): string =>
    `<tr>${cells.map((cell) => `<td>${escapeMarkup(cell)}</td>`).join('')}</tr>`;
  const tables = studyTables(report).map(
    (rows) => `<div class="table"><table>${rows.map(rowOf).join('\n')}</table></div>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${await plotOf(experiment, report)}
<h2>Results</h2>
<p>${escapeMarkup(methodText(report))}</p>
${tables.join('\n')}
<h2>Experiment</h2>
<pre>${escapeMarkup(formatExperiment({ ...experiment, traces: undefined }))}</pre>
</html>
`;
}

async function drawn(draw: typeof plotOf, experiment: Experiment, options: StudyOptions): Promise<string> {
  planOf(experiment);
  const needed = plotOptions(experiment);
  return draw(
    experiment,
    await study(experiment, { ...options, ...needed, samples: options.samples ?? needed.samples }),
  );
}

/** Runs an experiment, and gives the SVG that `simulate --plot x.svg` writes. */
export function studyPlot(experiment: Experiment, options: StudyOptions = {}): Promise<string> {
  return drawn(plotOf, experiment, options);
}

/** Runs an experiment, and gives the page that `simulate --plot x.html` writes. */
export function studyHtml(experiment: Experiment, options: StudyOptions = {}): Promise<string> {
  return drawn(pageOf, experiment, options);
}
