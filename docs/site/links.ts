import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { namesPlace } from './playground/address.js';

/**
 * Each link in a folder of pages that leads to no file or to no place in it, and each script, style or
 * picture that would come from the network. Links to other sites are not followed.
 */
export function deadLinks(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const pages = new Map(
    names
      .filter((name) => name.endsWith('.html'))
      .map((name) => [join(folder, name), readFileSync(join(folder, name), 'utf8')]),
  );

  function isAlive(tag: string, url: URL): boolean {
    if (url.protocol !== 'file:') return tag === 'a' || url.protocol === 'data:';
    const path = fileURLToPath(url);
    const page = pages.get(path);
    if (page === undefined)
      return path.startsWith(folder) && statSync(path, { throwIfNoEntry: false })?.isFile() === true;
    return !namesPlace(url.hash) || page.includes(` id="${decodeURIComponent(url.hash.slice(1))}"`);
  }

  return [...pages].flatMap(([path, page]) =>
    [...page.matchAll(/<(a|img|link|script)\b[^>]*? (?:href|src)="([^"]*)"/g)]
      .filter(([, tag = '', link = '']) => !isAlive(tag, new URL(link, pathToFileURL(path))))
      .map(([, , link]) => `${path.slice(folder.length + 1)}: ${link}`),
  );
}
