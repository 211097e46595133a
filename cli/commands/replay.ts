import type { Command } from 'commander';
import type { TargetOptions } from '../../properties/conformance/live/target.js';
import type { Recording, ReplayOptions } from '../../properties/search/replay.js';
import { at, InputError, placeOf } from '../../spec/errors.js';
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
import { addTargetOptions, type TargetFlags, targetOf } from './target-flags.js';

type Flags = JudgingFlags &
  TargetFlags &
  ReplayOptions & { readonly load?: string; readonly html?: string; readonly pcap?: string };

async function recordLive(
  place: string,
  text: string,
  target: TargetOptions,
  flags: Flags,
): Promise<Recording> {
  const { liveScenario, recordSender } = await import('../../properties/conformance/live/replay-sender.js');
  return recordSender(
    at(place, () => liveScenario(text)),
    { ...flags, ...target },
  );
}

function refuseIdleFlags({ runtime, load, timeout }: Flags, isLive: boolean, isExperiment: boolean): void {
  if (isLive && (runtime ?? load) !== undefined)
    throw new InputError('--load and --runtime are for machines, and a live sender runs none');
  if (!isLive && timeout !== undefined) throw new InputError('--timeout needs --exec, --module or --linux');
  if (isExperiment && runtime === 'xstate')
    throw new InputError('--runtime xstate takes a scenario, and this is an experiment');
}

async function run(file: string, flags: Flags): Promise<void> {
  const target = targetOf(flags);
  guardOutputs([file, flags.load, flags.module], flags);
  const text = readText(file, ['scenario', 'experiment']);
  const isExperiment = text.trimStart().startsWith('{');
  refuseIdleFlags(flags, target !== undefined, isExperiment);
  if (isExperiment) {
    if (target !== undefined)
      throw new InputError(`${placeOf(file)} is an experiment; a live sender takes a scenario`);
    if ((flags.html ?? flags.pcap) !== undefined)
      throw new InputError('--html and --pcap take a scenario, and this is an experiment');
    return (await import('./replay-experiment.js')).replayExperiment(file, text, flags);
  }
  const [{ record }, { importExtension }, { replayText }, { htmlOf, pcapOf }] = await Promise.all([
    import('../../properties/search/replay.js'),
    import('../../properties/search/suite.js'),
    import('../report/replay.js'),
    import('../report/replay-files.js'),
  ]);
  const extension = flags.load === undefined ? undefined : await importExtension(moduleUrl(flags.load));
  const place = placeOf(file);
  const { profile, runtime, strict } = flags;
  const recording =
    target === undefined
      ? at(place, () => record(text, { profile, runtime, strict, extension }))
      : await recordLive(place, text, target, flags);
  const { report } = recording;
  if (flags.pcap !== undefined) writeOutput(flags.pcap, pcapOf(recording));
  if (flags.html !== undefined) writeOutput(flags.html, await htmlOf(recording));
  conclude(report, report.results, flags, () => replayText(recording));
}

export function registerReplay(program: Command): void {
  addTargetOptions(program.command('replay'))
    .description('run one scenario and show the dialogue')
    .argument('<file>', 'scenario text, or an experiment; - is standard input')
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
