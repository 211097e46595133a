import { InputError, placeOf } from '../../../spec/errors.js';
import { wrongKind } from '../../../spec/file-kinds.js';
import { looksLikeTrace } from '../../../spec/trace-lines.js';
import { type Input, openInput, type Source } from './input.js';
import { firstTimeOf, type PacketReader, type Reading } from './packets.js';
import type { CaptureFile } from './report.js';

/** Puts the source's name in front of any complaint about it. */
async function named<Value>(source: Source, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || typeof source !== 'string') throw error;
    throw new InputError(`${placeOf(source)}: ${error.message}`);
  }
}

/** Opens a source for `take`. */
export function withInput<Value>(source: Source, take: (input: Input) => Promise<Value>): Promise<Value> {
  return named(source, async () => {
    const input = await openInput(source);
    return take(input).catch((error: unknown) => {
      throw (error instanceof InputError && wrongKind(input.head, ['capture', 'gzip', 'trace'])) || error;
    });
  });
}

/** Reads one file as a whole capture. */
export async function readCapture({ chunks, warnings }: Input, reader: PacketReader): Promise<Reading> {
  const warning = await reader.read(chunks);
  return reader.end(warning ? [warning] : warnings);
}

/** Reads several files as one capture. The names of a ring buffer's files go round, so their times give the order. */
export async function readRing(sources: readonly Source[], reader: PacketReader): Promise<Reading> {
  const parts = [];
  for (const [index, source] of sources.entries()) {
    if (source === '-' || (typeof source !== 'string' && !(source instanceof Uint8Array)))
      throw new InputError('a stream cannot be one of several files; give their paths');
    const name = typeof source === 'string' ? source : `capture ${index + 1}`;
    const firstUs = await withInput(source, async ({ head, chunks }) => {
      if (looksLikeTrace(head)) throw new InputError('only captures can be read together, and this is text');
      return firstTimeOf(chunks);
    });
    parts.push({ source, name, firstUs });
  }
  const files: CaptureFile[] = [];
  const warnings: string[] = [];
  for (const { source, name } of parts.sort((a, b) => a.firstUs - b.firstUs || 0)) {
    files.push({ name, firstFrame: reader.packets + 1 });
    await withInput(source, async (input) => {
      const warning = (await reader.read(input.chunks)) ?? input.warnings[0];
      if (warning) warnings.push(`in ${name}, ${warning}`);
    });
  }
  return { ...reader.end(warnings), files };
}
