import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { TestOptions } from '../../properties/conformance/live/test-sender.js';
import { guardOutputs } from '../files.js';
import {
  counted,
  type JudgingFlags,
  jsonOption,
  junitOption,
  networkOption,
  seedOption,
  strictOption,
  withNetwork,
} from '../options.js';
import { withProgress } from '../progress.js';
import { conclude } from '../report/output.js';
import { tuneForShortRun } from '../tune.js';
import { addTargetOptions, type TargetFlags, targetOf, targetWords } from './target-flags.js';

type Flags = JudgingFlags &
  TargetFlags &
  Pick<TestOptions, 'runs' | 'seed' | 'network' | 'workers' | 'updateBaseline'> & { readonly save?: string };

const BASELINES = new Map([
  ['cubic', 'linux'],
  ['bbr', 'linux-bbr'],
]);

/** A kernel with the usual settings is held to the baseline that comes with the package. */
function withUsualBaseline(flags: Flags): Flags {
  const { linux, baseline, updateBaseline, sysctl, profile, congestion = 'cubic', role } = flags;
  const isUsual = linux && (baseline ?? updateBaseline ?? sysctl ?? profile) === undefined;
  const name = BASELINES.get(congestion);
  if (!isUsual || name === undefined || role === 'receiver') return flags;
  const root = dirname(createRequire(import.meta.url).resolve('ackspec/package.json'));
  return { ...flags, baseline: join(root, `docs/examples/stacks/${name}.baseline`) };
}

async function run(given: Flags): Promise<void> {
  tuneForShortRun();
  const flags = withUsualBaseline(given);
  const { runs, seed, network, workers, updateBaseline, save } = withNetwork(flags);
  guardOutputs([flags.module, flags.baseline || undefined], flags);
  const target = targetOf(flags);
  const [{ testSender }, { testText }, { guardFolder, saveCounterexamples }] = await Promise.all([
    import('../../properties/conformance/live/test-sender.js'),
    import('../report/test.js'),
    import('../report/saved-scenarios.js'),
  ]);
  if (save !== undefined) guardFolder(save);
  const report = await withProgress('scenarios', (onProgress) =>
    testSender({ ...target, runs, seed, network, workers, updateBaseline, onProgress }),
  );
  const saved = save === undefined ? [] : saveCounterexamples(save, report.results);
  conclude(report, report.results, flags, () =>
    testText(report, { ...flags, replayFlags: targetWords(flags), saved }),
  );
}

export function registerTest(program: Command): void {
  addTargetOptions(program.command('test').description("search for counterexamples in someone else's sender"))
    .option('--profile <p>', 'hold it to this profile, in place of what it claims')
    .option('--no-baseline', 'with --linux: leave out the baseline that comes with ackspec')
    .option('--update-baseline', 'search for longer, and write what is found to the baseline')
    .option('--save <folder>', 'write each new counterexample there, for replay')
    .addOption(
      counted('--workers <n>', 'copies of --exec (default: 1, or with --packets a core each)', 1, 256),
    )
    .addOption(counted('--runs <n>', 'scenarios (default: 1000, or 60 with --linux)', 1, 1e9))
    .addOption(seedOption())
    .addOption(networkOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
