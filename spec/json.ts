import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { InputError } from './errors.js';
import { splitLines } from './text.js';

/** Reads a file of JSON. A complaint is one line, with the place and the cause. */
export function parseJson(text: string): unknown {
  const json = text.replace(/^\uFEFF+/, '');
  if (json.trim() === '') throw new InputError('the file is empty');
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(json, errors, { disallowComments: true });
  } catch (error) {
    throw error instanceof RangeError ? new InputError('not JSON: its brackets nest too deeply') : error;
  }
  if (errors[0] === undefined) return value;
  const { error, offset, length } = errors[0];
  const lines = splitLines(json.slice(0, offset));
  const cause = printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const token = length === 0 ? 'the end' : JSON.stringify(json.slice(offset, offset + Math.min(length, 30)));
  throw new InputError(
    `line ${lines.length}, column ${(lines.at(-1) as string).length + 1}: not JSON: ${cause} at ${token}`,
  );
}
