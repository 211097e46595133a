import {
  closeSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import { at, InputError, placeOf } from '../spec/errors.js';
import { type FileKind, wrongKind } from '../spec/file-kinds.js';
import { decodeText } from '../spec/text.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is no folder',
  EEXIST: 'part of the path is no folder',
  ELOOP: 'its links form a loop',
};

/** Runs `action`, and turns a complaint of the file system into one line. */
function onFile<Result>(verb: 'read' | 'write', path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code, errno = 0, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new InputError(`cannot ${verb} ${path}: ${cause}`);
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

const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });
const identityOf = ({ dev, ino }: Stats): string => `${dev}:${ino}`;

/** A link can lead back to itself through a missing folder, which the system does not call a loop. */
const MOST_STEPS = 256;

/** Where a path leads through all links, though its file and folders may not exist yet. */
function targetOf(path: string, steps = 0): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || steps > MOST_STEPS) throw error;
  }
  const folder = targetOf(dirname(path), steps + 1);
  const place = join(folder, basename(path));
  const isLink = lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? targetOf(resolve(folder, readlinkSync(place)), steps + 1) : place;
}

/** What no other output may share. A device such as /dev/null takes any number. */
function claimOf(path: string): string | undefined {
  if (path === '') throw new InputError('the name of an output file is empty');
  if (path === '-') throw new InputError('cannot write -: standard output holds the report; name a file');
  const stats = statOf(path);
  if (stats?.isDirectory() || path.endsWith('/'))
    throw new InputError(`cannot write ${path}: it is a folder`);
  if (stats === undefined) return targetOf(path);
  return stats.isCharacterDevice() ? undefined : identityOf(stats);
}

/** Refuses, before any work is done, outputs that would replace an input or each other. */
export function guardOutputs(
  inputs: readonly (string | undefined)[],
  outputs: readonly (string | undefined)[],
): void {
  const taken = new Set<string>();
  for (const path of inputs.filter((each) => each !== undefined)) {
    const stats = onFile('read', placeOf(path), () => (path === '-' ? fstatSync(0) : statOf(path)));
    if (stats?.isFile()) taken.add(identityOf(stats));
  }
  for (const path of outputs.filter((each) => each !== undefined)) {
    const claim = onFile('write', path, () => claimOf(path));
    if (claim === undefined) continue;
    if (taken.has(claim))
      throw new InputError(`${path} is an input or another output already; choose a new name`);
    taken.add(claim);
  }
}

function replaceFile(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const draft = `${path}.${process.pid}.part`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, content, { mode });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Writes a file whole or not at all, making its folder if need be. Links, pipes and devices are written through. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  onFile('write', path, () => {
    const stats = statOf(path);
    // Opening /dev/stdout anew would wipe a file that it is redirected to.
    const stream =
      stats &&
      [process.stdout, process.stderr].find(({ fd }) => identityOf(fstatSync(fd)) === identityOf(stats));
    if (stream !== undefined) stream.write(content);
    else if (stats !== undefined && !(stats.isFile() && stats.nlink === 1)) writeFileSync(path, content);
    else replaceFile(targetOf(path), content, stats?.mode);
  });
}

/** The URL by which a module of the user's is imported. */
export function moduleUrl(path: string): string {
  onFile('read', path, () => statSync(path));
  return pathToFileURL(path).href;
}
