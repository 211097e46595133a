import type * as Jsonc from 'jsonc-parser';
import { InputError } from './errors.js';
import { splitLines } from './text.js';

type Fault = ReturnType<typeof Jsonc.printParseErrorCode>;

const SHOWN_CHARACTERS = 30;
const BAD_ESCAPE = 'bad escape in this string; write a backslash as \\\\';

/** The faults that lie inside one token. */
const CAUSES: Partial<Record<Fault, string>> = {
  InvalidCommentToken: 'comments are not allowed',
  UnexpectedEndOfString: 'this string has no closing quote on its line',
  UnexpectedEndOfNumber: 'this number lacks a digit at its end',
  InvalidUnicode: BAD_ESCAPE,
  InvalidEscapeCharacter: BAD_ESCAPE,
  InvalidCharacter: 'this string holds a tab or another control character',
};

const EXPECTED: Partial<Record<Fault, string>> = {
  PropertyNameExpected: 'a name in double quotes',
  ValueExpected: 'a value',
  ColonExpected: 'a colon',
  CommaExpected: 'a comma',
  EndOfFileExpected: 'the end of the file',
};

/** A token as a complaint shows it: short, and with what cannot be seen spelt out. */
function shown(token: string): string {
  const short = token.length > SHOWN_CHARACTERS ? `${token.slice(0, SHOWN_CHARACTERS)}...` : token;
  const spelt = (character: string): string =>
    `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}>`;
  return short.replace(/(?! )[\p{C}\p{Z}]/gu, spelt);
}

function adviceOn(token: string, before: string): string {
  if (/^[\p{C}\p{Z}]/u.test(token)) return 'delete it';
  if (/^['‘’“”„]/.test(token)) return 'use straight double quotes';
  if (/^[#/]/.test(token)) return 'comments are not allowed';
  if (/^(true|false|null)$/i.test(token)) return `write ${token.toLowerCase()}`;
  if (/^[+.]\d/.test(token)) return 'a number starts with a digit or a minus';
  if (/^(NaN|Infinity)$/.test(token)) return 'a number must be finite';
  if (token.startsWith('```')) return 'delete this line of Markdown';
  if (token === ';') return 'use a comma';
  if (token.startsWith('=')) return 'use a colon';
  return /\d ?$/.test(before) ? 'put a number and its unit in double quotes' : 'put text in double quotes';
}

function complaint(text: string, fault: Fault, offset: number, length: number): InputError {
  const [before, token] = [text.slice(0, offset), text.slice(offset, offset + length)];
  const after = (start: string, cause: string): InputError => {
    const lines = splitLines(start);
    const column = [...(lines.at(-1) ?? '')].length + 1;
    return new InputError(`line ${lines.length}, column ${column}: not JSON: ${cause}`);
  };
  const soFar = before.trimEnd();
  if (token === '') return after(soFar, 'the file ends with a bracket still open');
  if (fault === 'InvalidSymbol')
    return after(before, `unexpected ${shown(token)}; ${adviceOn(token, before)}`);
  if (soFar.endsWith(',') && /^[,\]}]$/.test(token)) return after(soFar.slice(0, -1), 'remove this comma');
  if (fault === 'CommaExpected' && /^[\]}]$/.test(token))
    return after(before, `this ${token} does not match the open bracket`);
  if (/^\d/.test(token) && before.endsWith('0'))
    return after(before.slice(0, -1), 'a number has no leading zero');
  return after(
    before,
    CAUSES[fault] ?? `expected ${EXPECTED[fault] ?? 'a value'}, but found ${shown(token)}`,
  );
}

/** Throws at the first fault. What `JSON.parse` says differs between versions of Node, and can lack the place. */
function refuse(text: string): never {
  // Not an import: only a bad file pays for loading it, and `spec` stays fit for a browser.
  const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  const { visit, printParseErrorCode }: typeof Jsonc = require('jsonc-parser');
  const onError: Jsonc.JSONVisitor['onError'] = (code, offset, length) => {
    throw complaint(text, printParseErrorCode(code), offset, length);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    throw error instanceof RangeError ? new InputError('not JSON: its brackets nest too deeply') : error;
  }
  throw new InputError('not JSON');
}

/** Reads a file of JSON. A complaint is one line, with the place and the cause. */
export function parseJson(text: string): unknown {
  if (text.trim() === '') throw new InputError('the file is empty');
  const json = text.replace(/^\uFEFF+/, '');
  try {
    return JSON.parse(json);
  } catch {
    return refuse(json);
  }
}
