// Shards can be joined only if they ran the same code.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chartOf } from '../../models/machine/chart.js';
import type { Extension } from '../extension/extension.js';

/** The code that a search ran. */
export interface Provenance {
  /** The version of this package. */
  readonly ackspec: string;
  /** A digest of what was loaded, if anything was. */
  readonly load?: string;
}

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g;

/** The text of a module, and of each that it imports by a relative path. Where they lie plays no part. */
async function sourcesOf(place: string): Promise<string[]> {
  const jiti = (await import('jiti')).createJiti(import.meta.url);
  const urls = new Set([place.startsWith('file:') ? place : pathToFileURL(resolve(place)).href]);
  const texts = [];
  for (const parentURL of urls) {
    const text = new TextDecoder().decode(readFileSync(fileURLToPath(parentURL)));
    texts.push(text);
    for (const [, path = ''] of text.matchAll(RELATIVE_IMPORT)) {
      const url = jiti.esmResolve(path, { parentURL, try: true });
      if (url !== undefined) urls.add(url);
    }
  }
  return texts;
}

/** An extension that comes as an object has no file. Its data and the text of its functions stand in. */
function contentOf({ machines = [], properties = [], profiles = {} }: Extension): string {
  const charted = machines.map((machine) => ({ ...machine, statechart: chartOf(machine.statechart) }));
  return JSON.stringify([charted, properties, profiles], (_, value) =>
    typeof value === 'function' ? String(value) : value,
  );
}

export async function provenanceOf(extension: Extension | string | undefined): Promise<Provenance> {
  const ackspec: string = createRequire(import.meta.url)('ackspec/package.json').version;
  if (extension === undefined) return { ackspec };
  const texts = typeof extension === 'string' ? await sourcesOf(extension) : [contentOf(extension)];
  return {
    ackspec,
    load: createHash('sha256').update(texts.join('\0').replaceAll('\r\n', '\n')).digest('hex'),
  };
}
