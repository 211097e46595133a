import type { Command } from 'commander';
import type { Recording, ReplayOptions } from '../../properties/search/replay.js';
import { at, InputError, placeOf } from '../../spec/errors.js';
import type { Report } from '../../spec/result.js';
import { guardOutputs, moduleUrl, readText, writeOutput } from '../files.js';
import {
  type JudgingFlags,
  jsonOption,
  junitOption,
  loadOption,
  runtimeOption,
  strictOption,
} from '../options.js';
import { conclude } from '../report/output.js';
import { addTargetOptions, type TargetFlags, targetOf, targetWords } from './target-flags.js';

type Flags = JudgingFlags &
  TargetFlags &
  ReplayOptions & { readonly load?: string; readonly html?: string; readonly pcap?: string };

function refuseIdleFlags({ runtime, load, timeout }: Flags, isLive: boolean, isExperiment: boolean): void {
  if (isLive && (runtime ?? load) !== undefined)
    throw new InputError('--load and --runtime are for machines, and a live sender runs none');
  if (!isLive && timeout !== undefined) throw new InputError('--timeout needs --exec, --module or --linux');
  if (isExperiment && runtime === 'xstate')
    throw new InputError('--runtime xstate takes a scenario, and this is an experiment');
}

/** Returns how to play the text of a scenario. */
async function recorderOf(flags: Flags): Promise<(text: string, place: string) => Promise<Recording>> {
  const target = targetOf(flags);
  if (target !== undefined) {
    const { recordSender } = await import('../../properties/conformance/live/replay-sender.js');
    return (text, place) => recordSender(text, target, place);
  }
  const [{ record }, { importExtension }] = await Promise.all([
    import('../../properties/search/replay.js'),
    import('../../properties/extension/extension.js'),
  ]);
  const extension = flags.load === undefined ? undefined : await importExtension(moduleUrl(flags.load));
  const { profile, runtime, strict } = flags;
  return async (text, place) => at(place, () => record(text, { profile, runtime, strict, extension }));
}

async function replayOne(file: string, flags: Flags): Promise<void> {
  const isLive = targetOf(flags) !== undefined;
  const text = readText(file, ['scenario', 'experiment']);
  const isExperiment = text.trimStart().startsWith('{');
  refuseIdleFlags(flags, isLive, isExperiment);
  if (isExperiment) {
    if (isLive) throw new InputError(`${placeOf(file)} is an experiment; a live sender takes a scenario`);
    if ((flags.html ?? flags.pcap) !== undefined)
      throw new InputError('--html and --pcap take a scenario, and this is an experiment');
    return (await import('./replay-experiment.js')).replayExperiment(file, text, flags);
  }
  const [{ replayText }, { htmlOf, pcapOf }] = await Promise.all([
    import('../report/replay.js'),
    import('../report/replay-files.js'),
  ]);
  const recording = await (await recorderOf(flags))(text, placeOf(file));
  const { report } = recording;
  if (flags.pcap !== undefined) writeOutput(flags.pcap, pcapOf(recording));
  if (flags.html !== undefined) writeOutput(flags.html, await htmlOf(recording));
  conclude(report, report.results, flags, () => replayText(recording));
}

async function replayAll(files: readonly string[], flags: Flags): Promise<void> {
  refuseIdleFlags(flags, targetOf(flags) !== undefined, false);
  if ((flags.html ?? flags.pcap) !== undefined) throw new InputError('--html and --pcap take one scenario');
  const { suiteOf, suiteText } = await import('../report/replay-suite.js');
  const texts = files.map((file) => [placeOf(file), readText(file, ['scenario'])] as const);
  const record = await recorderOf(flags);
  const reports = new Map<string, Report>();
  for (const [place, text] of texts) reports.set(place, (await record(text, place)).report);
  const suite = suiteOf(reports);
  const byFile = suite.results.map((result) => ({ ...result, profile: result.file }));
  conclude(suite, byFile, flags, () => suiteText(suite, targetWords(flags)));
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { scenarioFiles } = await import('../report/saved-scenarios.js');
  const files = scenarioFiles(paths);
  guardOutputs([...files, flags.load, flags.module, flags.baseline || undefined], flags);
  const [path = ''] = paths;
  return paths.length === 1 && files[0] === path ? replayOne(path, flags) : replayAll(files, flags);
}

export function registerReplay(program: Command): void {
  addTargetOptions(program.command('replay'))
    .description('run one scenario and show the dialogue, or several as a regression suite')
    .argument('<path...>', 'scenarios and folders of them, or one experiment; - is standard input')
    .option('--profile <p>', 'in place of the profile that the scenario names')
    .option('--html <file>', 'write a page that plots the run and steps through it')
    .option('--pcap <file>', 'write the run as the sender would have captured it')
    .addOption(runtimeOption())
    .addOption(loadOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
