import {
  closeSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { at, InputError } from '../spec/errors.js';
import { type FileKind, wrongKind } from '../spec/file-kinds.js';
import { decodeText } from '../spec/text.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is no folder',
  EEXIST: 'part of the path is no folder',
  EACCES: 'permission denied',
};

/** Runs `action`, and turns a complaint of the file system into one line. */
function onFile<Result>(verb: 'read' | 'write', path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`cannot ${verb} ${path}: ${CAUSES[code] ?? message}`);
  }
}

/** Reads a text file, or for `-` standard input. It refuses one of another kind, or over `mostBytes`, without reading it all. */
export function readText(path: string, kinds: readonly FileKind[], mostBytes = 4_000_000): string {
  const bytes = onFile('read', path, () => {
    const file = path === '-' ? 0 : openSync(path, 'r');
    const buffer = Buffer.allocUnsafe(mostBytes + 1);
    let length = 0;
    for (let read = 1; read > 0 && length < buffer.length; length += read)
      read = readSync(file, buffer, length, buffer.length - length, null);
    if (path !== '-') closeSync(file);
    return buffer.subarray(0, length);
  });
  return at(placeOf(path), () => {
    const complaint = wrongKind(bytes, kinds);
    if (complaint !== undefined) throw complaint;
    if (bytes.length > mostBytes) throw new InputError(`this is over the limit of ${mostBytes} bytes`);
    return decodeText(bytes);
  });
}

/** What a complaint calls an input. */
export function placeOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}

function identityOf(path: string): string {
  const stats = onFile('write', path, () => statSync(path, { throwIfNoEntry: false }));
  if (stats?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : resolve(path);
}

/** Refuses, before any work is done, outputs that would replace an input or each other. */
export function guardOutputs(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const isFile = (path: string | undefined): path is string => path !== undefined && path !== '-';
  const taken = new Set(
    inputs
      .filter(isFile)
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
      .map(identityOf),
  );
  for (const path of outputs.filter(isFile)) {
    if (taken.has(identityOf(path)))
      throw new InputError(`${path} is an input or another output already; choose a new name`);
    taken.add(identityOf(path));
  }
}

/** Writes a file whole or not at all, making its folder if need be. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  onFile('write', path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeFileSync(path, content);
    const draft = `${path}.${process.pid}.part`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, content);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** The URL by which a module of the user's is imported. */
export function moduleUrl(path: string): string {
  onFile('read', path, () => statSync(path));
  return pathToFileURL(path).href;
}
