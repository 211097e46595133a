// A program gets no parser between it and a search, so its options are held to what the flags allow.
import { InputError, unknownName } from '../../spec/errors.js';
import { ALL_CLASSES } from '../../spec/network-classes.js';

type Rule = readonly [expected: string, holds: (value: never) => boolean];

const typed = (type: string, expected: string): Rule => [expected, (value) => typeof value === type];
const whole = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value: number) => Number.isInteger(value) && value >= least && value <= most,
];
const listOf = (expected: string, holds: (item: never) => boolean): Rule => [
  `a list of ${expected}`,
  (value: never[]) => Array.isArray(value) && value.every(holds),
];
const TEXT = typed('string', 'text');
const FLAG = typed('boolean', 'true or false');
const NUMBER = typed('number', 'a number');
const NAMES = listOf('names', TEXT[1]);

const RULES = {
  profiles: NAMES,
  machines: NAMES,
  profile: TEXT,
  only: TEXT,
  shard: TEXT,
  from: TEXT,
  strict: FLAG,
  explain: FLAG,
  examplesOnly: FLAG,
  allowsUnsearchable: FLAG,
  segments: NUMBER,
  faults: NUMBER,
  runs: whole(1, 1e9),
  workers: whole(1, 256),
  maxStates: whole(1, 8e7),
  minKilled: ['a percentage', (value: number) => value >= 0 && value <= 100],
  seed: ['a whole number', Number.isSafeInteger],
  timeMs: ['a time above 0', (value: number) => typeof value === 'number' && value > 0],
  network: listOf(ALL_CLASSES.join(', '), (name) => ALL_CLASSES.includes(name)),
  runtime: ['compiled or xstate', (value) => value === 'compiled' || value === 'xstate'],
  signal: ['an AbortSignal', (value: object) => 'aborted' in Object(value)],
  extension: [
    'an object or a URL as text',
    (value: unknown) =>
      typeof value === 'string' ||
      (typeof value === 'object' && value !== null && !(value instanceof URL || Array.isArray(value))),
  ],
  onProgress: typed('function', 'a function'),
} as const satisfies Record<string, Rule>;

/** Refuses an option that the function `name` does not take, and a value that it could not honour. */
export function checkOptions<Options extends object>(
  name: string,
  options: Options,
  known: readonly (keyof Options & keyof typeof RULES)[],
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new InputError(`${name}() takes an object of options: ${known.join(', ')}`);
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const option = known.find((each) => each === key);
    if (option === undefined) throw unknownName(`option of ${name}()`, key, known);
    const [expected, holds]: Rule = RULES[option];
    if (!holds(value as never))
      throw new InputError(
        `${key} of ${name}() must be ${expected}, not ${typeof value === 'string' ? JSON.stringify(value) : value}`,
      );
  }
}
