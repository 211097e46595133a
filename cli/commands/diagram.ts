import { type Command, Option } from 'commander';
import { moduleUrl } from '../files.js';
import { loadOption } from '../options.js';
import type { DiagramOptions } from '../report/diagram.js';
import { print } from '../report/print.js';

async function run(name: string, flags: DiagramOptions & { readonly load?: string }): Promise<void> {
  const { diagram } = await import('../report/diagram.js');
  const extension = flags.load === undefined ? undefined : moduleUrl(flags.load);
  print(await diagram(name, { ...flags, extension }));
}

export function registerDiagram(program: Command): void {
  program
    .command('diagram')
    .description('write a state diagram to standard output')
    .argument('<machine>', 'such as f-rto, or a profile such as linux or sack-recovery+eifel')
    .addOption(
      new Option('--format <name>', 'what to write')
        .choices(['svg', 'mermaid', 'dot', 'json', 'xstate'])
        .default('svg'),
    )
    .option('--profile', 'draw the machines that run beside it too')
    .addOption(loadOption())
    .action(run);
}
