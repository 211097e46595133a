import { at, InputError, unknownName } from '../errors.js';
import { splitLines } from '../text.js';
import { formatDuration, parseCount } from '../units.js';
import { associationFault } from './association.js';
import { ACTIONS, type ActionName, type Amount, classOf, type Rule, type Target } from './rules.js';
import {
  DEFAULT_SCENARIO,
  SCENARIO_LIMITS,
  SCENARIO_VERSION,
  type Scenario,
  type ScriptedSend,
  type Write,
} from './scenario.js';
import { writesOf } from './series.js';
import { readDurationUs, SETTINGS } from './settings.js';

/** What follows this line is a recorded dialogue, and no part of the scenario. */
export const TRANSCRIPT_MARK = '----';

const HEADER = `ackspec scenario ${SCENARIO_VERSION}`;
const TARGETS: readonly Target[] = ['segment', 'retransmission', 'ack', 'path'];
const MAX_PACKET = 1_000_000;
/** What other tools, and the network classes, call our verbs. */
const SYNONYMS = new Map<string, ActionName>([
  ['drop', 'lose'],
  ['discard', 'lose'],
  ['reorder', 'delay'],
  ['spike', 'stall'],
]);

function readHeader(line: string): void {
  const version = /^ackspec scenario (\d+)$/i.exec(line)?.[1];
  if (version === undefined) throw new InputError(`a scenario starts with "${HEADER}"`);
  if (Number(version) !== SCENARIO_VERSION) {
    throw new InputError(`this ackspec reads scenario version ${SCENARIO_VERSION}, not ${version}`);
  }
}

function readWrites(text: string, earlier: number): Write[] {
  const [first = '', repeat] = text.split(/ every (.*)/);
  const [bytes = '', time = '0s'] = first.split(/ at (.*)/);
  const [every = '', times] = (repeat ?? '0s times 1').split(/ times (.*)/);
  if (times === undefined) throw new InputError('expected "write BYTES [at TIME] every TIME times COUNT"');
  const series = {
    bytes: parseCount(bytes, 1, SCENARIO_LIMITS.bytes),
    atUs: readDurationUs(time),
    everyUs: readDurationUs(every),
    times: parseCount(times, 1, SCENARIO_LIMITS.writes),
  };
  if (earlier + series.times > SCENARIO_LIMITS.writes)
    throw new InputError(`over the limit of ${SCENARIO_LIMITS.writes} writes`);
  if (series.atUs + (series.times - 1) * series.everyUs > SCENARIO_LIMITS.durationUs)
    throw new InputError(`the last write is over the limit of ${formatDuration(SCENARIO_LIMITS.durationUs)}`);
  return writesOf(series);
}

function readSend(text: string): ScriptedSend {
  const [, first, last, time = '0s'] = /^(\d+) ?- ?(\d+)(?: at (.+))?$/.exec(text) ?? [];
  if (first === undefined || last === undefined) throw new InputError('expected "send FIRST-LAST [at TIME]"');
  const seq = parseCount(first, 0, 2 ** 32 - 1);
  return { seq, length: parseCount(last, seq, seq + 64_999) - seq + 1, atUs: readDurationUs(time) };
}

function readAmount(action: ActionName, amount: Amount | undefined, text: string): number {
  if (amount === undefined) {
    if (text !== '') throw new InputError(`"${action}" takes nothing after its packets, but has "${text}"`);
    return 0;
  }
  const { word, unit } = amount;
  if (!text.startsWith(`${word} `)) {
    const shape = typeof unit === 'string' ? unit.toUpperCase() : unit.join('|');
    throw new InputError(`"${action}" needs "${word} ${shape}" after its packets`);
  }
  const value = text.slice(word.length + 1);
  if (unit === 'time') return readDurationUs(value);
  if (unit === 'count') return parseCount(value, 1, SCENARIO_LIMITS.repeats);
  if (!unit.includes(value)) throw unknownName('choice', value, unit);
  return unit.indexOf(value);
}

function readRule(action: ActionName, text: string): Rule {
  const [, noun, from, to, copy, rest = ''] =
    /^(\S+) (\d+)(?: ?- ?(\d+))?(?: copy (\S+))?(?: (.*))?$/.exec(text) ?? [];
  if (noun === undefined || from === undefined) {
    throw new InputError(`"${action}" needs packets, such as "segment 3", "retransmission 1" or "ack 4-6"`);
  }
  const target = TARGETS.find((name) => name === noun || `${name}s` === noun);
  if (target === undefined) throw unknownName('kind of packet', noun, TARGETS);
  if (classOf({ action, target }) === undefined)
    throw new InputError(`"${action}" does not apply to "${target}"`);
  if (copy !== undefined && target !== 'segment') throw new InputError('only a segment has a "copy"');
  const first = parseCount(from, 1, MAX_PACKET);
  return {
    action,
    target,
    first,
    last: parseCount(to ?? from, first, MAX_PACKET),
    copy: parseCount(copy ?? '1', 1, MAX_PACKET),
    amount: readAmount(action, ACTIONS[action].amount, rest),
  };
}

function readLine(scenario: Scenario, line: string, seen: Set<string>): Scenario {
  const [word = '', value = ''] = line.split(/ (.*)/s);
  const keyword = word.toLowerCase();
  const text = value.toLowerCase();
  const setting = SETTINGS.get(keyword);
  if (setting !== undefined) {
    if (seen.has(keyword)) throw new InputError(`"${keyword}" is given twice`);
    if (value === '') throw new InputError(`"${keyword}" needs a value`);
    seen.add(keyword);
    return { ...scenario, ...setting.read(value) };
  }
  if (keyword === 'write')
    return { ...scenario, writes: [...scenario.writes, ...readWrites(text, scenario.writes.length)] };
  if (keyword === 'send') return { ...scenario, sends: [...scenario.sends, readSend(text)] };
  if (Object.hasOwn(ACTIONS, keyword)) {
    return { ...scenario, rules: [...scenario.rules, readRule(keyword as ActionName, text)] };
  }
  const verb = SYNONYMS.get(keyword);
  if (verb !== undefined) throw unknownName('keyword', word, [], `did you mean "${verb}"?`);
  const isFault = TARGETS.some((target) => text.startsWith(target));
  const others = isFault ? [] : [...SETTINGS.keys(), 'write', 'send'];
  throw unknownName('keyword', word, [...others, ...Object.keys(ACTIONS)]);
}

function checkWhole(scenario: Scenario): void {
  const { writes, sends, mss, window, messageBytes } = scenario;
  const fault = associationFault(scenario);
  if (fault !== undefined) throw new InputError(fault);
  if (writes.length === 0 && sends.length === 0)
    throw new InputError('nothing is sent; add a line such as "write 8000"');
  if (writes.length > 0 && sends.length > 0)
    throw new InputError('a scenario has "write" or "send" lines, not both');
  const bytes = writes.reduce((sum, write) => sum + write.bytes, 0);
  if (
    bytes > SCENARIO_LIMITS.bytes ||
    bytes / Math.min(messageBytes ?? mss, window) > SCENARIO_LIMITS.segments
  ) {
    throw new InputError(`the writes are over the limit of ${SCENARIO_LIMITS.segments} segments or 1 GiB`);
  }
}

/** Reads scenario text. Throws an `InputError` that names the line. */
export function parseScenario(text: string): Scenario {
  if (text.length > SCENARIO_LIMITS.characters) {
    throw new InputError(`the scenario is over the limit of ${SCENARIO_LIMITS.characters} characters`);
  }
  let scenario: Scenario | undefined;
  const seen = new Set<string>();
  for (const [index, raw] of splitLines(text).entries()) {
    const spaced = raw.replace(/\s+/g, ' ').trim();
    // A name is free text, so a hash in it starts no comment.
    const line = /^name /i.test(spaced) ? spaced : spaced.replace(/ ?#.*/, '');
    if (line === TRANSCRIPT_MARK) break;
    if (line === '') continue;
    scenario = at(`line ${index + 1}`, () => {
      if (index >= SCENARIO_LIMITS.lines)
        throw new InputError(`over the limit of ${SCENARIO_LIMITS.lines} lines`);
      if (scenario !== undefined) return readLine(scenario, line, seen);
      readHeader(line);
      return DEFAULT_SCENARIO;
    });
  }
  if (scenario === undefined) throw new InputError(`the scenario is empty; it starts with "${HEADER}"`);
  checkWhole(scenario);
  return scenario;
}

/** Reads a machine's prelude: lines of scenario text, joined by `;`. */
export function parsePrelude(lines: string): Scenario {
  return parseScenario(`ackspec scenario ${SCENARIO_VERSION}\n${lines.replaceAll(';', '\n')}`);
}
