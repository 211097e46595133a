import { existsSync, readFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { Listing } from '../../properties/search/list.js';

import { jsonOption, loadOption } from '../options.js';
import { print, printJson } from '../report/print.js';
import { table } from '../report/table.js';

function listingText({ machines, profiles, properties, networks }: Listing): string {
  const propertiesOf = (wanted: string): string[][] =>
    properties.filter(({ scope }) => scope === wanted).map(({ id, says }) => [id, says]);
  const sections = {
    'Machines, each with its role': machines.map(({ id, role, summary }) => [id, role, summary]),
    'Profiles, each with the machines that it runs. Join them with +': profiles.map(({ id, machines }) => [
      id,
      machines.join(' '),
    ]),
    'Shared properties': propertiesOf('shared'),
    "Algorithms' own properties": propertiesOf('own'),
    'Properties of throughput and fairness': propertiesOf('performance'),
    'Classes of fault, for --network': networks.map(({ id, says }) => [id, says]),
  };
  return Object.entries(sections)
    .map(([title, rows]) => `${title}\n${table(rows, '  ')}`)
    .join('\n\n');
}

/** What the build has listed. */
const BUILT = new URL('./listing.json', import.meta.url);

async function listingWith(load: string | undefined): Promise<Listing> {
  if (load === undefined && existsSync(BUILT)) return JSON.parse(readFileSync(BUILT, 'utf8'));
  const [{ moduleUrl }, { list }, { importExtension }] = await Promise.all([
    import('../files.js'),
    import('../../properties/search/list.js'),
    import('../../properties/extension/extension.js'),
  ]);
  return list(load === undefined ? {} : await importExtension(moduleUrl(load)));
}

async function run(flags: { readonly json?: boolean; readonly load?: string }): Promise<void> {
  const listing = await listingWith(flags.load);
  if (flags.json) printJson(listing);
  else print(listingText(listing));
}

export function registerList(program: Command): void {
  program
    .command('list')
    .description('show the algorithms, the properties and the classes of fault')
    .addOption(loadOption())
    .addOption(jsonOption())
    .action(run);
}
