import { open } from 'node:fs/promises';
import { InputError } from '../../../spec/errors.js';
import { systemCauseOf } from '../../../spec/system-errors.js';
import { HEAD_BYTES } from '../../../spec/wire/capture-reader.js';
import { isGzip } from '../../../spec/wire/magic.js';

/** A file's path, `-` for standard input, or the bytes themselves. */
export type Source = string | Uint8Array | AsyncIterable<Uint8Array>;

/** A source's content, unpacked. */
export interface Input {
  /** Its first bytes, which `chunks` also begin with. */
  readonly head: Uint8Array;
  /** Each is valid only until the next is asked for. */
  readonly chunks: AsyncIterable<Uint8Array>;
  /** Filled once the chunks have been read. */
  readonly warnings: readonly string[];
}

const CHUNK_BYTES = 2 ** 20;

/** One buffer is filled again and again, since fresh ones cost more than the reading. */
async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let read = await file.read(buffer); read.bytesRead > 0; read = await file.read(buffer))
      yield buffer.subarray(0, read.bytesRead);
  } finally {
    await file.close();
  }
}

async function* bytesOf(source: Source): AsyncGenerator<Uint8Array> {
  try {
    if (source instanceof Uint8Array)
      for (let at = 0; at < source.length; at += CHUNK_BYTES) yield source.subarray(at, at + CHUNK_BYTES);
    else if (typeof source !== 'string') yield* source;
    else yield* source === '-' ? process.stdin : fileChunks(source);
  } catch (error) {
    const failure = error as NodeJS.ErrnoException;
    throw failure.syscall ? new InputError(systemCauseOf(failure)) : error;
  }
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>, warnings: string[]): AsyncGenerator<Uint8Array> {
  const [{ createGunzip, constants }, { Readable }] = await Promise.all([
    import('node:zlib'),
    import('node:stream'),
  ]);
  // Flushing at the end keeps what precedes a cut, which would otherwise be lost with the error.
  const unpacker = createGunzip({ chunkSize: CHUNK_BYTES / 8, finishFlush: constants.Z_SYNC_FLUSH });
  let tail = Buffer.alloc(0);
  let unpackedBytes = 0;
  async function* copies(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      tail = Buffer.concat([tail, chunk.subarray(-8)]).subarray(-8);
      yield Buffer.from(chunk);
    }
  }
  const packed = Readable.from(copies(), { highWaterMark: 1 }).on('error', (error) =>
    unpacker.destroy(error),
  );
  try {
    for await (const chunk of packed.pipe(unpacker)) {
      unpackedBytes += chunk.length;
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    throw new InputError(`corrupt gzip data after offset ${unpacker.bytesWritten}: ${message}`);
  } finally {
    packed.destroy();
  }
  // A whole file ends with the size of its last member.
  if (tail.length < 8 || tail.readUInt32LE(4) > unpackedBytes)
    warnings.push('the gzip data is cut short; these are the results so far');
}

async function peek(chunks: AsyncGenerator<Uint8Array>, warnings: string[]): Promise<Input> {
  let head: Uint8Array = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return { head: head.subarray(0, HEAD_BYTES), chunks: all(), warnings };
}

/** Opens a source as a stream, and unpacks it if its content is gzip. */
export async function openInput(source: Source): Promise<Input> {
  const warnings: string[] = [];
  const input = await peek(bytesOf(source), warnings);
  return isGzip(input.head) ? peek(gunzip(input.chunks, warnings), warnings) : input;
}
