import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { ROOT } from '../generate/project.js';

/** A module and all that it imports, as one classic script, which runs from a file too. */
export async function bundle(
  path: string,
  options: Pick<BuildOptions, 'alias' | 'external'> = {},
): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    entryPoints: [join(ROOT, path)],
    bundle: true,
    minify: true,
    format: 'iife',
    write: false,
    logLevel: 'error',
  });
  return outputFiles.map(({ text }) => text).join('');
}
