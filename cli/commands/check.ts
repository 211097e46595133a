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
  verboseOption,
  withNetwork,
  workersOption,
} from '../options.js';
import { withProgress } from '../progress.js';
import type { Detail } from '../report/check.js';
import { conclude } from '../report/output.js';
import { tuneForSearch, tuneForShortRun } from '../tune.js';

interface Flags extends JudgingFlags, Omit<CheckOptions, 'strict'>, Pick<ProveOptions, keyof typeof BOUNDS> {
  readonly load?: string;
  readonly time?: number;
  readonly exhaustive?: boolean;
  readonly pairs?: boolean;
  readonly verbose?: boolean;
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

const detailOf = ({ verbose, network, load }: Flags): Detail => ({
  verbose,
  network,
  replayFlags: load === undefined ? [] : ['--load', load],
});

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
  const [{ check }, { checkText }] = await Promise.all([
    import('../../properties/search/check.js'),
    import('../report/check.js'),
  ]);
  const runs = flags.runs ?? (flags.pairs && flags.time === undefined ? PAIR_RUNS : undefined);
  const report = await withProgress('scenarios', (onProgress) =>
    check({ ...sharedOf(flags), runtime: flags.runtime, runs, onProgress, signal }),
  );
  conclude(report, report.results, flags, () => checkText(report, detailOf(flags)));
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
  conclude(report, report.results, flags, () => proofsText(report, detailOf(flags)));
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
    .description('play a hostile network against our models of the algorithms, or yours')
    .argument('[profile...]', 'an algorithm, or several joined by +; "ackspec list" has them (default: all)')
    .addOption(runsOption())
    .addOption(
      parsed('--time <time>', 'search for this long, such as 10m; Ctrl-C keeps what was found', parseTimeMs),
    )
    .addOption(
      parsed(
        '--shard <i/n>',
        'do part i of n, to be joined by "ackspec merge"',
        (text) => parseShard(text) && text,
      ),
    )
    .addOption(seedOption())
    .addOption(networkOption())
    .option('--pairs', 'check every pair of machines that can run together, or those with a named one')
    .addOption(
      new Option('--exhaustive', 'try every run within the bounds below, in place of random ones').conflicts(
        'runs',
      ),
    )
    .addOption(counted('--segments <n>', 'segments to send (default: 8)', 1, 1e9))
    .addOption(counted('--faults <n>', 'the most faults in one run (default: 2 or 3, by profile)', 0, 1e9))
    .addOption(counted('--max-states <n>', 'give up beyond this many states (default: 20000000)', 1, 8e7))
    .option('--from <file>', 'play this scenario first, and search its last segments too')
    .addOption(runtimeOption())
    .addOption(workersOption())
    .addOption(loadOption())
    .addOption(strictOption())
    .addOption(verboseOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
