import { type Study, type StudyOptions, study } from '../../properties/performance/study.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import { planOf } from '../../spec/experiment/plan.js';

/** Enough for a sample at each pixel of a plot. */
export const PLOT_SAMPLES = 720;

export async function plotOf(experiment: Experiment, report: Study): Promise<string> {
  const { chartOf, renderChart } = await import('./experiment.js');
  return renderChart(chartOf(planOf(experiment), report));
}

/** Runs an experiment, and gives the SVG that `simulate --plot` writes. */
export async function studyPlot(experiment: Experiment, options: StudyOptions = {}): Promise<string> {
  return plotOf(
    experiment,
    await study(experiment, { ...options, samples: options.samples ?? PLOT_SAMPLES }),
  );
}
