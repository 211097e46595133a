import { diagram } from '../../cli/report/diagram.js';
import { CATALOGUE } from '../../models/catalogue.js';
import { figureOf } from '../../models/diagram/figure.js';
import { ROLES } from '../../models/machine/definition.js';
import { blocks, codeBlock, markdownTable, prose } from './markdown.js';
import type { Files } from './project.js';

const NOTICE = '<!-- Written by `npm run docs:update` from the machines. -->';

function indexPage(): string {
  const sections = ROLES.flatMap((role) => [
    `## ${role.replace(/^./, (initial) => initial.toUpperCase())}`,
    markdownTable(
      ['machine', 'does'],
      CATALOGUE.machines
        .filter((machine) => machine.role === role)
        .map(({ id, summary }) => [`[${id}](machines/${id}.md)`, prose(summary)]),
    ),
  ]);
  return blocks(
    '# Machines',
    NOTICE,
    'Each [machine](concepts.md#machines-and-profiles) is one algorithm. Its id works wherever a command takes a profile.',
    ...sections,
  );
}

/** A Mermaid copy of each diagram, their index, and the picture that the README shows. */
export async function diagramFiles(): Promise<Files> {
  const files: Files = new Map([
    ['docs/f-rto.svg', await diagram('f-rto')],
    ['docs/machines.md', indexPage()],
  ]);
  for (const machine of CATALOGUE.machines) {
    const { id, summary } = machine;
    const mermaid = codeBlock('mermaid', await diagram(id, { format: 'mermaid' }));
    files.set(
      `docs/machines/${id}.md`,
      blocks(`# ${id}`, NOTICE, prose(summary), mermaid, `Role: ${prose(figureOf(machine).caption)}`),
    );
  }
  return files;
}
