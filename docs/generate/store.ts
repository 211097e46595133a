import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeOutput } from '../../cli/files.js';
import { ROOT, readProjectFile } from './project.js';

const STORE_VERSION = 1;

/** Results that take minutes, kept by id in one file, so that the pages made from them take no time. */
export class Store<Entry> {
  constructor(private readonly path: string) {}

  read(): Map<string, Entry> {
    const file = existsSync(join(ROOT, this.path)) ? JSON.parse(readProjectFile(this.path)) : {};
    return new Map(Object.entries(file.version === STORE_VERSION ? file.entries : {}));
  }

  /** Keeps an entry, and the others among `ids`, each on a line of its own. */
  put(id: string, entry: Entry, ids: readonly string[]): void {
    const entries = this.read().set(id, entry);
    const lines = ids
      .filter((each) => entries.has(each))
      .map((each) => `"${each}":${JSON.stringify(entries.get(each))}`);
    writeOutput(join(ROOT, this.path), `{"version":${STORE_VERSION},"entries":{\n${lines.join(',\n')}\n}}\n`);
  }
}
