import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { at, InputError, placeOf } from '../spec/errors.js';
import { type FileKind, wrongKind } from '../spec/file-kinds.js';
import { systemCauseOf } from '../spec/system-errors.js';
import { decodeText } from '../spec/text.js';
import { OUTPUT_KINDS, type OutputFlag } from './output-kinds.js';
import { writeWhole } from './report/print.js';

/** Runs `action`, and turns a complaint of the file system into one line. */
function onFile<Result>(verb: 'read' | 'write', path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const failure = error as NodeJS.ErrnoException;
    if (failure.code === undefined) throw error;
    throw new InputError(`cannot ${verb} ${path}: ${systemCauseOf(failure)}`);
  }
}

function readHead(path: string, mostBytes: number): Buffer {
  const file = path === '-' ? 0 : openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(mostBytes);
  let length = 0;
  for (let read = 1; read > 0 && length < buffer.length; length += read)
    read = readSync(file, buffer, length, buffer.length - length, null);
  if (path !== '-') closeSync(file);
  return buffer.subarray(0, length);
}

/** Reads a text file, or for `-` standard input. It refuses one of another kind, or over `mostBytes`, without reading it all. */
export function readText(path: string, kinds: readonly FileKind[], mostBytes = 4_000_000): string {
  const bytes = onFile('read', path, () => readHead(path, mostBytes + 1));
  return at(placeOf(path), () => {
    const complaint = wrongKind(bytes, kinds);
    if (complaint !== undefined) throw complaint;
    if (bytes.length > mostBytes) throw new InputError(`this is over the limit of ${mostBytes} bytes`);
    return decodeText(bytes);
  });
}

const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });
const identityOf = ({ dev, ino }: Stats): string => `${dev}:${ino}`;

/** Standard output or standard error, if it goes to this file. */
function streamTo(stats: Stats): (NodeJS.WriteStream & { fd: number }) | undefined {
  return [process.stdout, process.stderr].find(({ fd }) => identityOf(fstatSync(fd)) === identityOf(stats));
}

/** The nearest folder of a path that exists. */
function folderOf(path: string): string {
  const folder = dirname(resolve(path));
  return existsSync(folder) ? folder : folderOf(folder);
}

/** What no other output may share. A device such as /dev/null takes any number. */
function claimOf(path: string): string | undefined {
  if (path === '') throw new InputError('the name of an output file is empty');
  if (path === '-') throw new InputError('cannot write -: standard output holds the report; name a file');
  const stats = statOf(path);
  if (stats?.isDirectory() || path.endsWith('/'))
    throw new InputError(`cannot write ${path}: it is a folder`);
  if (stats === undefined) return join(realpathSync(folderOf(path)), relative(folderOf(path), path));
  return stats.isCharacterDevice() ? undefined : identityOf(stats);
}

const TELLING_BYTES = 4096;

/** Refuses a file that may not be written, or that holds something other than what `flag` writes. */
function guardContent(path: string, flag: OutputFlag): void {
  const stats = statOf(path);
  if (stats !== undefined && (streamTo(stats) !== undefined || !(stats.isFile() || stats.isBlockDevice())))
    return;
  accessSync(folderOf(stats === undefined ? path : realpathSync(path)), constants.W_OK);
  if (stats === undefined) return;
  accessSync(path, constants.W_OK);
  const head = readHead(path, TELLING_BYTES);
  const { name, isOne } = OUTPUT_KINDS[flag];
  if (head.length > 0 && !isOne(head))
    throw new InputError(
      `--${flag} would replace ${path}, which is no ${name}; choose a new name, or remove it`,
    );
}

/** Refuses, before any work is done, outputs that would replace an input, each other, or a file of another kind. */
export function guardOutputs(
  inputs: readonly (string | undefined)[],
  flags: { readonly [Flag in OutputFlag]?: string | undefined },
): void {
  const taken = new Set<string>();
  for (const path of inputs.filter((each) => each !== undefined)) {
    const stats = onFile('read', placeOf(path), () => (path === '-' ? fstatSync(0) : statOf(path)));
    if (stats?.isFile()) taken.add(identityOf(stats));
  }
  for (const flag of Object.keys(OUTPUT_KINDS) as OutputFlag[]) {
    const path = flags[flag];
    if (path === undefined) continue;
    const claim = onFile('write', path, () => claimOf(path));
    if (claim === undefined) continue;
    if (taken.has(claim))
      throw new InputError(`${path} is an input or another output already; choose a new name`);
    taken.add(claim);
    onFile('write', path, () => guardContent(path, flag));
  }
}

/** Not write-file-atomic, which takes a short write on a full disk for a whole one. */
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

/** Writes a file whole or not at all, making its folder if need be. Pipes and devices are written in place. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  onFile('write', path, () => {
    const stats = statOf(path);
    // Opening /dev/stdout anew would wipe a file that it is redirected to.
    const stream = stats && streamTo(stats);
    if (stream !== undefined) writeWhole(stream, content);
    else if (stats !== undefined && !stats.isFile()) writeFileSync(path, content);
    else replaceFile(stats === undefined ? path : realpathSync(path), content, stats?.mode);
  });
}

/** The URL by which a module of the user's is imported. */
export function moduleUrl(path: string): string {
  onFile('read', path, () => statSync(path));
  return pathToFileURL(path).href;
}
