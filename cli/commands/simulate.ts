import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import type { StudyOptions } from '../../properties/performance/study.js';
import { at, InputError, placeOf } from '../../spec/errors.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import { guardOutputs, moduleUrl, readText, writeOutput } from '../files.js';
import {
  type JudgingFlags,
  jsonOption,
  junitOption,
  loadOption,
  strictOption,
  workersOption,
} from '../options.js';
import { withProgress } from '../progress.js';
import { conclude } from '../report/output.js';
import { flowOf, type SettingFlags, settingOptions } from './simulate-flags.js';

type Flags = SettingFlags &
  JudgingFlags &
  Pick<StudyOptions, 'invariants' | 'workers'> & {
    readonly csv?: boolean;
    readonly plot?: string;
    readonly load?: string;
  };

/** The file's experiment, or one NewReno flow, with the flags' settings in place of its own. */
async function experimentOf(file: string | undefined, flags: Flags): Promise<Experiment> {
  const { parseExperiment } = await import('../../spec/experiment/plan.js');
  const read = (path: string): Experiment => {
    const text = readText(path, ['experiment']);
    return at(placeOf(path), () => parseExperiment(text));
  };
  const base = file === undefined ? { flows: [{ profile: 'newreno' }] } : read(file);
  const names = settingOptions().map((option) => option.attributeName());
  const { flow, ...settings }: SettingFlags = Object.fromEntries(
    Object.entries(flags).filter(([name]) => names.includes(name)),
  );
  const experiment = { ...base, ...settings, flows: at('--flow', () => flow?.map(flowOf)) ?? base.flows };
  await refuseIdleFlags(experiment, Object.keys(settings), flags);
  return experiment;
}

async function refuseIdleFlags(
  experiment: Experiment,
  given: readonly string[],
  flags: Flags,
): Promise<void> {
  const { pointsOf, sweepsOf, whyIdle } = await import('../../spec/experiment/sweep.js');
  const plans = pointsOf(experiment).map(({ plan }) => plan);
  for (const option of settingOptions().filter((each) => given.includes(each.attributeName()))) {
    const name = option.attributeName();
    const isSwept = sweepsOf(experiment).some(({ parameter }) => parameter === name);
    const reason = isSwept ? `the sweep sets ${name}` : whyIdle(name, plans);
    if (reason !== undefined) throw new InputError(`${option.long} changes nothing, as ${reason}`);
  }
  const judging = flags.junit === undefined ? flags.strict && '--strict' : '--junit';
  if (judging && !flags.invariants && experiment.property === undefined)
    throw new InputError(`${judging} needs verdicts; add --invariants`);
}

/** A bare 1 is a lawful share, and far more often a slip for 1%. */
function warnOfTotalLoss({ loss, sweep }: Experiment): void {
  const losses = [sweep ?? []].flat().find(({ parameter }) => parameter === 'loss')?.values ?? [loss];
  if (losses.some((each) => Number(each) === 1))
    process.stderr.write('ackspec: warning: a loss of 1 is 100%; for one packet in a hundred write 1%\n');
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const { plot, load } = flags;
  guardOutputs([file, load], flags);
  if (plot !== undefined && /^\.(png|jpe?g|pdf|gif)$/i.test(extname(plot)))
    throw new InputError(`--plot writes SVG; name a file that ends in .svg, not ${plot}`);
  const experiment = await experimentOf(file, flags);
  const [{ study }, { studyCsv, studyText }, { PLOT_SAMPLES, plotOf }] = await Promise.all([
    import('../../properties/performance/study.js'),
    import('../report/simulation.js'),
    import('../plot/study.js'),
  ]);
  const extension = load === undefined ? undefined : moduleUrl(load);
  const samples = plot === undefined ? undefined : PLOT_SAMPLES;
  const full = await withProgress('runs', (onProgress) =>
    study(experiment, { ...flags, samples, extension, onProgress }),
  );
  if (plot !== undefined) writeOutput(plot, await plotOf(experiment, full));
  warnOfTotalLoss(experiment);
  const { samples: _drawn, ...report } = full;
  conclude(report, report.results, flags, () =>
    flags.csv ? studyCsv(report) : studyText(report, load === undefined ? [] : ['--load', load]),
  );
}

export function registerSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('run flows over a bottleneck, and measure throughput and fairness')
    .argument('[file]', 'an experiment file, whose settings the flags replace; - is standard input');
  for (const option of settingOptions()) command.addOption(option);
  command
    .option('--invariants', "judge each flow's trace by its profile's properties")
    .option('--plot <file>', 'draw cwnd, the queue and goodput as SVG')
    .addOption(new Option('--csv', 'write a row for each flow').conflicts('json'))
    .addOption(workersOption())
    .addOption(loadOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
