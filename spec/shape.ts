// Checks of what a user's module exports. Every command's start-up passes through these, so they do without zod.
import { at, InputError, unknownName } from './errors.js';

/** Throws an `InputError` unless the value is of this shape. */
export type Shape = (value: unknown) => void;

/** Whether a value is an object with fields, and no list. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value === 'function') return 'a function';
  return Array.isArray(value) ? 'a list' : isRecord(value) ? 'an object' : String(value);
}

/** The shape of the values that pass `test`. `expected` names them. */
export function shape(expected: string, test: (value: unknown) => boolean): Shape {
  return (value) => {
    if (test(value)) return;
    throw new InputError(value === undefined ? 'missing' : `expected ${expected}, not ${shown(value)}`);
  };
}

export const text = shape('text', (value) => typeof value === 'string');
export const flag = shape('true or false', (value) => typeof value === 'boolean');
export const callable = shape('a function', (value) => typeof value === 'function');
export const record = shape('an object', isRecord);
const list = shape('a list', Array.isArray);

export function number(least: number, most = Number.POSITIVE_INFINITY): Shape {
  const expected = `a number from ${least} ${most === Number.POSITIVE_INFINITY ? 'up' : `to ${most}`}`;
  return shape(expected, (value) => typeof value === 'number' && value >= least && value <= most);
}

/** One of these names. A complaint calls it a `kind`, and suggests the nearest. */
export function oneOf(kind: string, names: readonly string[]): Shape {
  return (value) => {
    text(value);
    if (!names.includes(value as string)) throw unknownName(kind, value as string, names);
  };
}

export function optional(inner: Shape): Shape {
  return (value) => value === undefined || inner(value);
}

export function nullable(inner: Shape): Shape {
  return (value) => value === null || inner(value);
}

export function listOf(item: Shape): Shape {
  return (value) => {
    list(value);
    for (const [index, each] of (value as unknown[]).entries()) at(`item ${index + 1}`, () => item(each));
  };
}

export function mapOf(key: Shape, item: Shape): Shape {
  return (value) => {
    record(value);
    for (const [name, each] of Object.entries(value as object)) {
      key(name);
      at(name, () => item(each));
    }
  };
}

/** An object with these fields and no others. All but the `required` ones may be left out. */
export function fields<Type>(
  shapes: { readonly [Name in keyof Type]-?: Shape },
  required: readonly (keyof Type)[] = [],
  kind = 'field',
): Shape {
  const key = oneOf(kind, Object.keys(shapes));
  return (value) => {
    record(value);
    const given = value as Record<string, unknown>;
    Object.keys(given).forEach(key);
    for (const [name, check] of Object.entries<Shape>(shapes))
      if (given[name] !== undefined || required.includes(name as keyof Type))
        at(name, () => check(given[name]));
  };
}
