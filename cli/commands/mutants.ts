import type { Command } from 'commander';
import type { MutantsOptions } from '../../properties/search/mutants/mutants.js';
import { moduleUrl } from '../files.js';
import { counted, jsonOption, loadOption, seedOption, workersOption } from '../options.js';
import { withProgress } from '../progress.js';
import { print, printJson } from '../report/print.js';
import { tuneForSearch } from '../tune.js';

interface Flags extends MutantsOptions {
  readonly load?: string;
  readonly json?: boolean;
  readonly survivors?: boolean;
}

async function run(machines: string[], flags: Flags): Promise<void> {
  tuneForSearch();
  const [{ mutants }, { isSurvivor, mutantsText }] = await Promise.all([
    import('../../properties/search/mutants/mutants.js'),
    import('../report/mutants.js'),
  ]);
  const { load, json, survivors, ...options } = flags;
  const extension = load === undefined ? undefined : moduleUrl(load);
  const report = await withProgress('machines', (onProgress) =>
    mutants({ ...options, machines, extension, onProgress }),
  );
  const isBrief = survivors === true || (machines.length === 0 && flags.only === undefined && !flags.explain);
  if (json) printJson(survivors ? { ...report, mutants: report.mutants.filter(isSurvivor) } : report);
  else print(mutantsText(report, isBrief));
  process.exitCode = report.ok ? 0 : 1;
}

export function registerMutants(program: Command): void {
  program
    .command('mutants')
    .description('seed faults into the machines, and show what catches each')
    .argument('[machine...]', 'all by default')
    .option('--only <text>', 'only mutants whose id holds this text')
    .option('--survivors', 'list only those that are neither killed nor harmless')
    .option('--examples-only', 'try the worked examples alone, with no search')
    .option('--explain', 'give a scenario that kills each, or in which a survivor differs')
    .addOption(counted('--runs <n>', 'scenarios that reach a mutant before it has survived', 1, 1e9))
    .addOption(counted('--min-killed <percent>', 'fail below this share of those not harmless', 0, 100))
    .addOption(seedOption())
    .addOption(workersOption())
    .addOption(loadOption())
    .addOption(jsonOption())
    .action(run);
}
