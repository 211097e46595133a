import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { CheckOptions } from '../../properties/search/check.js';
import type { ProveOptions } from '../../properties/search/exhaustive/prove.js';
import { parseShard } from '../../properties/search/shard.js';
import { InputError } from '../../spec/errors.js';
import { MILLISECOND_US, parseDurationUs } from '../../spec/units.js';
import { guardOutputs, moduleUrl, readText } from '../files.js';
import {
  counted,
  type JudgingFlags,
  jsonOption,
  junitOption,
  loadOption,
  networkOption,
  parsed,
  runsOption,
  runtimeOption,
  seedOption,
  strictOption,
  withNetwork,
  workersOption,
} from '../options.js';
import { withProgress } from '../progress.js';
import { conclude } from '../report/output.js';
import { tuneForSearch, tuneForShortRun } from '../tune.js';

interface Flags extends JudgingFlags, Omit<CheckOptions, 'strict'>, Pick<ProveOptions, keyof typeof BOUNDS> {
  readonly load?: string;
  readonly time?: number;
  readonly exhaustive?: boolean;
  readonly pairs?: boolean;
}

/** The flags that only an exhaustive search takes. */
const BOUNDS = {
  segments: '--segments',
  faults: '--faults',
  maxStates: '--max-states',
  from: '--from',
} as const;
/** Scenarios for each pair, where the user names neither a number nor a time. */
const PAIR_RUNS = 500;

function parseTimeMs(text: string): number {
  const timeMs = parseDurationUs(text) / MILLISECOND_US;
  if (timeMs === 0) throw new InputError('a search needs some time');
  return timeMs;
}

/** The first interrupt ends the search and keeps its report. A second one ends the process. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort());
  return controller.signal;
}

const replayFlagsOf = ({ load }: Flags): string[] => (load === undefined ? [] : ['--load', load]);

/** The options that both kinds of search take. */
function sharedOf({
  profiles,
  network,
  seed,
  shard,
  workers,
  strict,
  extension,
  time,
}: Flags): CheckOptions & ProveOptions {
  return { profiles, network, seed, shard, workers, strict, extension, timeMs: time };
}

async function searchAtRandom(flags: Flags): Promise<void> {
  const stray = Object.entries(BOUNDS).find(([name]) => name in flags);
  if (stray !== undefined) throw new InputError(`${stray[1]} needs --exhaustive`);
  if (flags.runs === undefined && flags.time === undefined) tuneForShortRun();
  const signal = flags.time === undefined ? undefined : interruption();
  const [{ check }, { reportText }] = await Promise.all([
    import('../../properties/search/check.js'),
    import('../report/results.js'),
  ]);
  const runs = flags.runs ?? (flags.pairs && flags.time === undefined ? PAIR_RUNS : undefined);
  const report = await withProgress('scenarios', (onProgress) =>
    check({ ...sharedOf(flags), runtime: flags.runtime, runs, onProgress, signal }),
  );
  conclude(report, report.results, flags, () => reportText(report, replayFlagsOf(flags)));
}

async function searchExhaustively(flags: Flags): Promise<void> {
  if (flags.runtime === 'xstate')
    throw new InputError(
      "--exhaustive copies states, which XState's actors do not allow; leave out --runtime",
    );
  const [{ prove }, { proofsText }] = await Promise.all([
    import('../../properties/search/exhaustive/prove.js'),
    import('../report/proofs.js'),
  ]);
  const { segments, faults, maxStates, pairs } = flags;
  const from = flags.from === undefined ? undefined : readText(flags.from, ['scenario']);
  const report = await withProgress('profiles', (onProgress) =>
    prove({ ...sharedOf(flags), segments, faults, maxStates, from, onProgress, allowsUnsearchable: pairs }),
  );
  conclude(report, report.results, flags, () => proofsText(report, replayFlagsOf(flags)));
}

async function run(names: string[], flags: Flags): Promise<void> {
  tuneForSearch();
  guardOutputs([flags.load, flags.from], flags);
  // A file in place of a profile is meant for another command, which reading it will name.
  for (const name of names) if (name.includes('.') && existsSync(name)) readText(name, []);
  const extension = flags.load === undefined ? undefined : moduleUrl(flags.load);
  const profiles = flags.pairs
    ? await (await import('../../properties/search/pairs.js')).pairs({ machines: names, extension })
    : names;
  await (flags.exhaustive ? searchExhaustively : searchAtRandom)({
    ...withNetwork(flags),
    profiles,
    extension,
  });
}

export function registerCheck(program: Command): void {
  program
    .command('check')
    .description('search for counterexamples')
    .argument('[profile...]', 'such as eifel or sack-recovery+f-rto-sack; all by default')
    .addOption(runsOption())
    .addOption(parsed('--time <10m>', 'search for this long; an interrupt keeps what was found', parseTimeMs))
    .addOption(parsed('--shard <i/n>', 'do one of n parts of the work', (text) => parseShard(text) && text))
    .addOption(seedOption())
    .addOption(networkOption())
    .option('--pairs', 'every legal pair of machines, or those that hold one of the machines named')
    .addOption(new Option('--exhaustive', 'try every choice of the network, within bounds').conflicts('runs'))
    .addOption(counted('--segments <n>', 'with --exhaustive: segments to send; 8 by default', 1, 1e9))
    .addOption(counted('--faults <n>', 'with --exhaustive: the most in one run; 2 or 3 by default', 0, 1e9))
    .addOption(counted('--max-states <n>', 'with --exhaustive: give up beyond this many', 1, 8e7))
    .option('--from <file>', 'with --exhaustive: a scenario whose last segments are searched too')
    .addOption(runtimeOption())
    .addOption(workersOption())
    .addOption(loadOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
