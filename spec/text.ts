import { InputError } from './errors.js';

/** Names the encoding by its byte-order mark, or by the zero bytes that ASCII leaves in UTF-16. */
export function encodingOf(head: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second] = head;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = splitLines(new TextDecoder(encoding).decode(bytes));
    const line = lines.findIndex((text) => text.includes('\uFFFD')) + 1;
    throw new InputError(`line ${line}: this is not UTF-8 or UTF-16 text; save the file as UTF-8`);
  }
}

/** Splits at any platform's line ending. */
export function splitLines(text: string): string[] {
  return text.replace(/^\uFEFF+/, '').split(/\r*\n|\r/);
}
