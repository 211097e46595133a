import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js';

/** Decodes a text file as a browser does: by its byte-order mark, or else as UTF-8. */
export const decodeText = (bytes: Uint8Array): string => legacyHookDecode(bytes);

/** The same choice, for a file that is decoded as it streams in. */
export const encodingOf = (head: Uint8Array): string => getBOMEncoding(head) ?? 'utf-8';

/** Splits at any platform's line ending. */
export function splitLines(text: string): string[] {
  return text.replace(/^\uFEFF+/, '').split(/\r*\n|\r/);
}
