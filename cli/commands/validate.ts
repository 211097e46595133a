import type { Command } from 'commander';
import type { ValidationReport } from '../../properties/conformance/capture/report.js';
import type { ValidateOptions } from '../../properties/conformance/capture/validate.js';
import type { Result } from '../../spec/result.js';
import { guardOutputs, writeOutput } from '../files.js';
import { type JudgingFlags, jsonOption, junitOption, strictOption } from '../options.js';
import { conclude } from '../report/output.js';
import { tuneForShortRun } from '../tune.js';

type Flags = JudgingFlags & ValidateOptions & { readonly html?: string; readonly receiver?: string };

/** A test case for each property of each flow, but for those that the source could never show. */
function casesOf({ flows }: ValidationReport): Result[] {
  return flows.flatMap(({ id, sender, receiver, results }) =>
    results
      .filter(({ reason }) => !reason?.startsWith('needs '))
      .map((result) => ({ ...result, network: `flow ${id}, ${sender} > ${receiver}` })),
  );
}

async function reportOn(files: string[], flags: Flags): Promise<ValidationReport> {
  if (flags.html === undefined)
    return (await import('../../properties/conformance/capture/validate.js')).validate(files, flags);
  const { report, html } = await (await import('../report/validation-page.js')).validateHtml(files, flags);
  writeOutput(flags.html, html);
  return report;
}

async function run(files: string[], flags: Flags): Promise<void> {
  guardOutputs([...files, flags.receiver], flags);
  tuneForShortRun();
  const [{ validationText }, { MOST_FLOWS }] = await Promise.all([
    import('../report/validation-text.js'),
    import('../report/validation-tables.js'),
  ]);
  const listsAll = flags.json || flags.junit !== undefined || flags.flow !== undefined;
  const report = await reportOn(files, { ...flags, mostFlows: listsAll ? undefined : MOST_FLOWS });
  for (const warning of report.warnings) process.stderr.write(`ackspec: warning: ${warning}\n`);
  const cases = flags.junit === undefined ? [] : casesOf(report);
  conclude(report, cases, flags, () => validationText(report, flags.flow !== undefined));
}

export function registerValidate(program: Command): void {
  program
    .command('validate')
    .description('tell what held back the transfers in a capture or a trace, and judge their senders')
    .argument(
      '<file...>',
      "pcap, pcapng, snoop or JSON Lines, gzipped or not; - is standard input; several are a ring buffer's",
    )
    .option('--profile <p>', 'hold senders to this profile, and not only to what any sender must keep')
    .option(
      '--flow <which>',
      "show these in full: a flow's number, or an end's address:port, address or :port",
    )
    .option('--receiver <file>', "a capture from the receiver's end, as the truth about what arrived")
    .option('--html <file>', 'write a page with time-sequence plots to zoom in')
    .addOption(strictOption())
    .addOption(jsonOption())
    .addOption(junitOption())
    .action(run);
}
