import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../../spec/errors.js';

/** A thread, or a timer, keeps the process alive while a module waits for what never comes. */
const MOST_LOAD_SECONDS = 60;

async function importTypeScript(path: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import('jiti');
  return createJiti(import.meta.url, { fsCache: false, interopDefault: false }).import(path);
}

/** Imports a user's module, in JavaScript or TypeScript, by its path or its `file:` URL. */
export async function importModule(place: string): Promise<Record<string, unknown>> {
  const name = place.startsWith('file:') ? fileURLToPath(place) : place;
  const path = resolve(name);
  if (!existsSync(path)) throw new InputError(`cannot load ${name}: no such file`);
  let watchdog: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    const cause = `it has not finished loading after ${MOST_LOAD_SECONDS} s`;
    watchdog = setTimeout(reject, 1000 * MOST_LOAD_SECONDS, cause).unref();
  });
  try {
    const loading = /\.[cm]?ts$/i.test(path) ? importTypeScript(path) : import(pathToFileURL(path).href);
    return await Promise.race([loading, overdue]);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new InputError(`cannot load ${name}: ${cause.split('\n').slice(0, 2).join(' ')}`);
  } finally {
    clearTimeout(watchdog);
  }
}
