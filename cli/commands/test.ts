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
import { addTargetOptions, type TargetFlags, targetOf, targetWords } from './target-flags.js';

type Flags = JudgingFlags & TargetFlags & Pick<TestOptions, 'runs' | 'seed' | 'network'>;

async function run(flags: Flags): Promise<void> {
  guardOutputs([flags.module], flags);
  const target = targetOf(flags);
  const [{ testSender }, { testText }] = await Promise.all([
    import('../../properties/conformance/live/test-sender.js'),
    import('../report/test.js'),
  ]);
  const report = await withProgress('scenarios', (onProgress) =>
    testSender({ ...withNetwork(flags), ...target, onProgress }),
  );
  conclude(report, report.results, flags, () => testText(report, targetWords(flags)));
}

export function registerTest(program: Command): void {
  addTargetOptions(program.command('test').description("search for counterexamples in someone else's sender"))
    .option('--profile <p>', 'hold it to this profile, in place of what it claims')
    .addOption(counted('--runs <n>', 'scenarios (default: 1000, or 60 with --linux)', 1, 1e9))
    .addOption(seedOption())
    .addOption(networkOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
