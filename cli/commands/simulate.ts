import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import type { Study, StudyOptions } from '../../properties/performance/study.js';
import { at, InputError } from '../../spec/errors.js';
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
import { type SettingFlags, settingOptions } from './simulate-flags.js';

type Flags = SettingFlags &
  JudgingFlags &
  Pick<StudyOptions, 'invariants' | 'perSeed' | 'workers'> & {
    readonly csv?: boolean;
    readonly plot?: string;
    readonly load?: string;
  };

/** The file's experiment, or one NewReno flow, with the flags' settings in place of its own. */
async function experimentOf(file: string | undefined, flags: Flags): Promise<Experiment> {
  const [{ experimentIn, withTraceFiles }, { parseFlow }] = await Promise.all([
    import('./experiment-file.js'),
    import('../../spec/experiment/sweep.js'),
  ]);
  const base: Experiment =
    file === undefined
      ? { flows: [{ profile: 'newreno' }] }
      : experimentIn(file, readText(file, ['experiment']));
  const names = settingOptions().map((option) => option.attributeName());
  const { flow, ...settings }: SettingFlags = Object.fromEntries(
    Object.entries(flags).filter(([name]) => names.includes(name)),
  );
  // Another queue replaces the file's, and so its settings.
  for (const name of ['red', 'codel'] as const)
    if (settings.queue?.endsWith(name) === false) delete base[name];
  const flows = at('--flow', () => flow?.map(parseFlow)) ?? base.flows;
  const experiment = withTraceFiles({ ...base, ...settings, flows }, '.');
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

/** A bare 1 is a lawful share, and far more often a mistake for 1%. */
function warnOfTotalLoss({ loss, sweep }: Experiment): void {
  const losses = [sweep ?? []].flat().find(({ parameter }) => parameter === 'loss')?.values ?? [loss];
  if (losses.some((each) => Number(each) === 1))
    process.stderr.write('ackspec: warning: a loss of 1 is 100%; for one packet in a hundred write 1%\n');
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  const { plot, load } = flags;
  guardOutputs([file, load], flags);
  if (plot !== undefined && /^\.(png|jpe?g|pdf|gif|eps)$/i.test(extname(plot)))
    throw new InputError(`--plot writes SVG or HTML; name a file that ends in .svg or .html, not ${plot}`);
  if (flags.perSeed && !flags.csv && !flags.json) throw new InputError('--per-seed needs --csv or --json');
  const experiment = await experimentOf(file, flags);
  const { study } = await import('../../properties/performance/study.js');
  const plotter = plot === undefined ? undefined : await import('../plot/study.js');
  const extension = load === undefined ? undefined : moduleUrl(load);
  const options = { ...flags, ...plotter?.plotOptions(experiment), extension };
  const full = await withProgress('runs', (onProgress) => study(experiment, { ...options, onProgress }));
  if (plot !== undefined && plotter !== undefined)
    writeOutput(plot, await plotter[/\.html?$/i.test(plot) ? 'pageOf' : 'plotOf'](experiment, full));
  warnOfTotalLoss(experiment);
  const { samples: _drawn, runs, ...means } = full;
  const report = flags.perSeed && runs !== undefined ? { ...means, runs } : means;
  const text = flags.json ? '' : await textOf(report, flags);
  conclude(report, report.results, flags, () => text);
}

async function textOf(report: Study, { csv, load }: Flags): Promise<string> {
  if (csv) return (await import('../report/simulation-csv.js')).studyCsv(report);
  return (await import('../report/simulation.js')).studyText(
    report,
    load === undefined ? [] : ['--load', load],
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
    .option('--plot <file>', 'draw the run or the sweep, as .svg or .html')
    .addOption(new Option('--csv', 'write a row for each flow').conflicts('json'))
    .option('--per-seed', 'with --csv or --json, give each seed and not only their mean')
    .addOption(workersOption())
    .addOption(loadOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
