import type { Command } from 'commander';
import { at, placeOf } from '../../spec/errors.js';
import { guardOutputs, readText } from '../files.js';
import { type JudgingFlags, jsonOption, junitOption, strictOption, verboseOption } from '../options.js';
import { conclude } from '../report/output.js';

const MOST_REPORT_BYTES = 64_000_000;

async function run(files: string[], flags: JudgingFlags & { readonly verbose?: boolean }): Promise<void> {
  guardOutputs(files, flags);
  const [{ mergeReports }, { parseReport }, { fails }, { checkText }] = await Promise.all([
    import('../../properties/search/merge.js'),
    import('../../properties/search/parse-report.js'),
    import('../../spec/result.js'),
    import('../report/check.js'),
  ]);
  const merged = mergeReports(
    files.map((file) => {
      const text = readText(file, ['report'], MOST_REPORT_BYTES);
      return at(placeOf(file), () => parseReport(text));
    }),
  );
  const report = { ...merged, ok: merged.ok && !merged.results.some((each) => fails(each, flags.strict)) };
  conclude(report, report.results, flags, () => checkText(report, flags));
}

export function registerMerge(program: Command): void {
  program
    .command('merge')
    .description('join the reports of a sharded check')
    .argument('<report...>', 'what "check --shard I/N --json" wrote, for every shard')
    .addOption(strictOption())
    .addOption(verboseOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
