import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { CLAUSES } from '../../../spec/clauses/index.js';
import { at, InputError, unknownName } from '../../../spec/errors.js';
import { wrongKind } from '../../../spec/file-kinds.js';
import { SCENARIO_VERSION } from '../../../spec/scenario/scenario.js';
import { systemCauseOf } from '../../../spec/system-errors.js';
import { decodeText, splitLines } from '../../../spec/text.js';
import type { Addition, Departure } from './baseline.js';
import { CONDITIONS } from './conditions.js';

const HEADER = 'ackspec baseline 1';
const KEYWORDS = ['departure', 'clause', 'after', 'crash', 'scenario', 'reason'];
const MOST_BYTES = 1_000_000;

/** A baseline as it is written. An update keeps the lines of each departure that stays, with their comments. */
export interface BaselineFile {
  readonly head: readonly string[];
  readonly entries: readonly { readonly departure: Departure; readonly lines: readonly string[] }[];
}

const scenarioText = (line: string): string =>
  `ackspec scenario ${SCENARIO_VERSION}\n${line.replace(/ ?; ?/g, '\n')}\n`;
const scenarioLine = (text: string): string => `scenario ${text.trim().split('\n').slice(1).join('; ')}`;

function wordsOf(line: string): [keyword: string, value: string] {
  const [keyword = '', value = ''] = line.replace(/\s+/g, ' ').trim().split(/ (.*)/);
  return [keyword.startsWith('#') ? '' : keyword.toLowerCase(), value];
}

function readField(keyword: string, value: string, check: (scenario: string) => void): Partial<Departure> {
  const lower = value.toLowerCase();
  if (keyword === 'departure') {
    const [, property, kind] = /^([\w-]+) ?\/ ?([\w-]+)$/.exec(lower) ?? [];
    if (kind === undefined) throw new InputError('expected "departure PROPERTY/KIND"');
    return { property, kind };
  }
  if (keyword === 'clause') {
    const clause = [...CLAUSES.keys()].find((id) => id.toLowerCase() === lower);
    if (clause === undefined) throw unknownName('clause', value, [...CLAUSES.keys()]);
    return { clause };
  }
  if (keyword === 'after') {
    const after = lower.split(/[ ,]+/).filter((name) => name !== '');
    const stranger = after.find((name) => !CONDITIONS.some((each) => each === name));
    if (stranger !== undefined) throw unknownName('condition', stranger, CONDITIONS);
    return { after };
  }
  if (keyword === 'crash') return { crash: value };
  if (keyword !== 'scenario') throw unknownName('keyword', keyword, KEYWORDS);
  at('in its scenario', () => check(scenarioText(value)));
  return { scenario: scenarioText(value) };
}

function readDeparture(
  lines: readonly string[],
  firstLine: number,
  check: (scenario: string) => void,
): Departure {
  const fields: Partial<Departure> = {};
  const reasons: string[] = [];
  const seen = new Set<string>();
  for (const [index, [keyword, value]] of lines.map(wordsOf).entries()) {
    if (keyword === 'reason') reasons.push(value);
    if (keyword === 'reason' || keyword === '') continue;
    at(`line ${firstLine + index}`, () => {
      if (seen.has(keyword)) throw new InputError(`"${keyword}" is given twice for one departure`);
      Object.assign(fields, readField(keyword, value, check));
    });
    seen.add(keyword);
  }
  const missing = ['departure', 'clause', 'scenario'].find((keyword) => !seen.has(keyword));
  const place = firstLine + lines.findIndex((line) => wordsOf(line)[0] !== '');
  if (missing !== undefined) throw new InputError(`line ${place}: this departure has no "${missing}" line`);
  return { after: [], ...fields, reason: reasons.join(' ').trim() } as Departure;
}

/** Reads a baseline. `check` refuses a scenario that cannot be played. */
export function parseBaseline(text: string, check: (scenario: string) => void): BaselineFile {
  const lines = splitLines(text);
  const keywords = lines.map((line) => wordsOf(line)[0]);
  const header = keywords.findIndex((keyword) => keyword !== '');
  const first = wordsOf(lines[header] ?? '')
    .join(' ')
    .toLowerCase();
  if (first !== HEADER) {
    const isLater = /^ackspec baseline \d+$/.test(first);
    throw new InputError(
      isLater ? `this ackspec reads "${HEADER}", not "${first}"` : `a baseline starts with "${HEADER}"`,
    );
  }
  const body = keywords.findIndex((keyword, index) => index > header && keyword !== '');
  // The comments straight above a departure are its own.
  const starts = keywords.flatMap((keyword, index) => {
    if (keyword !== 'departure' && index !== body) return [];
    let start = index;
    while (lines[start - 1]?.trim().startsWith('#')) start--;
    return start;
  });
  const entries = starts.map((start, index) => {
    const own = lines.slice(start, starts[index + 1]);
    return { departure: readDeparture(own, start + 1, check), lines: own };
  });
  return { head: lines.slice(0, starts[0]), entries };
}

function linesOf({ property, kind, clause, after, crash, scenario, message }: Addition): string[] {
  return [
    `# ${message.split('\n')[0]?.replace(/ Its standard error ends:$/, '')}`,
    `departure ${property}/${kind}`,
    `clause ${clause}`,
    ...(after.length > 0 ? [`after ${after.join(', ')}`] : []),
    ...(crash === undefined ? [] : [`crash ${crash}`]),
    scenarioLine(scenario),
    'reason',
  ];
}

/** The text of a baseline. `scenarios` has, for each entry, a scenario that still shows it, or null if it has gone. */
export function formatBaseline(
  { head, entries }: BaselineFile,
  scenarios: readonly (string | null)[],
  added: readonly Addition[],
): string {
  const kept = entries.flatMap(({ departure, lines }, index) => {
    const scenario = scenarios[index];
    if (scenario == null) return [];
    const isStale = (line: string): boolean =>
      scenario !== departure.scenario && wordsOf(line)[0] === 'scenario';
    return [lines.map((line) => (isStale(line) ? scenarioLine(scenario) : line))];
  });
  const nameOf = ({ property, kind, clause, after }: Addition): string =>
    [property, kind, clause, after].join(' ');
  const fresh = added.toSorted((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1)).map(linesOf);
  return `${[head, ...kept, ...fresh].map((lines) => lines.join('\n').trim()).join('\n\n')}\n`;
}

function onFile<Result>(verb: string, path: string, action: () => Result): Result {
  try {
    return at(path, action);
  } catch (error) {
    const failure = error as NodeJS.ErrnoException;
    if (failure.code === undefined) throw error;
    const advice = verb === 'read' && failure.code === 'ENOENT' ? '; --update-baseline makes it' : '';
    throw new InputError(`cannot ${verb} ${path}: ${systemCauseOf(failure)}${advice}`);
  }
}

/** One that is about to be updated may be missing or empty. */
export function readBaseline(
  path: string,
  check: (scenario: string) => void,
  mayBeNew: boolean,
): BaselineFile {
  return onFile('read', path, () => {
    const size = statSync(path, { throwIfNoEntry: !mayBeNew })?.size ?? 0;
    if (size === 0 && mayBeNew) return { head: [HEADER], entries: [] };
    if (size > MOST_BYTES) throw new InputError(`this is over the limit of ${MOST_BYTES} bytes`);
    const bytes = readFileSync(path);
    const complaint = wrongKind(bytes, []);
    if (complaint !== undefined) throw complaint;
    return parseBaseline(decodeText(bytes), check);
  });
}

/** Whole or not at all, since the reasons in it cannot be made again. */
export function writeBaseline(path: string, text: string): void {
  onFile('write', path, () => {
    const target = existsSync(path) ? realpathSync(path) : path;
    if (existsSync(target) && !statSync(target).isFile())
      throw new InputError('a baseline must be a plain file');
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(`${target}.${process.pid}.part`, text);
    renameSync(`${target}.${process.pid}.part`, target);
  });
}
