import type { Command } from 'commander';
import type { ClaimsOptions } from '../../properties/performance/claims/rerun.js';
import { counted, jsonOption, seedOption, workersOption } from '../options.js';
import { withProgress } from '../progress.js';
import { print, printJson } from '../report/print.js';

async function run(ids: string[], flags: ClaimsOptions & { readonly json?: boolean }): Promise<void> {
  const [{ claims }, { claimsText }] = await Promise.all([
    import('../../properties/performance/claims/rerun.js'),
    import('../report/claims.js'),
  ]);
  const report = await withProgress('claims', (onProgress) => claims({ ...flags, ids, onProgress }));
  if (flags.json) printJson(report);
  else print(claimsText(report));
  process.exitCode = report.ok ? 0 : 1;
}

export function registerClaims(program: Command): void {
  program
    .command('claims')
    .description("rerun the published experiments: the paper's figure beside ours")
    .argument('[id...]', 'claims, or papers such as astart; all by default')
    .addOption(seedOption())
    .addOption(counted('--seeds <n>', 'the least seeds for each claim (default: 5)', 5, 1000))
    .option('--strict', 'exit with 1 unless every claim is reproduced')
    .addOption(workersOption())
    .addOption(jsonOption())
    .action(run);
}
