// Folders of scenarios, which `test --save` fills and `replay` runs.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../spec/errors.js';
import type { Result } from '../../spec/result.js';
import { writeOutput } from '../files.js';

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The paths, with each folder replaced by the `.scenario` files in and under it. */
export function scenarioFiles(paths: readonly string[]): string[] {
  const files = paths.flatMap((path) => {
    if (!isFolder(path)) return path;
    const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /\.scenario$/i.test(name),
    );
    if (names.length === 0) throw new InputError(`${path} holds no file whose name ends in .scenario`);
    return names.sort().map((name) => join(path, name));
  });
  return [...new Set(files)];
}

/** Refuses, before any work is done, a place that cannot become a folder. */
export function guardFolder(path: string): void {
  if (path === '' || (existsSync(path) && !isFolder(path)))
    throw new InputError(`--save needs a folder, and ${JSON.stringify(path)} is none`);
}

/** Writes the counterexample of each new violation. A name follows from the scenario, and no file is replaced. */
export function saveCounterexamples(folder: string, results: readonly Result[]): string[] {
  return results.flatMap(({ verdict, known, property, kind, clause, message = '', counterexample }) => {
    if (verdict !== 'violated' || known || counterexample === undefined) return [];
    const hash = createHash('sha256').update(counterexample).digest('hex').slice(0, 8);
    const path = join(folder, `${property}-${kind}-${hash}.scenario`);
    const comment = `${property}/${kind} (${clause}): ${message}`.replace(/^/gm, '# ');
    if (!existsSync(path)) writeOutput(path, `${counterexample}${comment}\n`);
    return path;
  });
}
