// Changes to scenario text, line by line, so that its comments and its layout stay as the user wrote them.
import { formatRule } from '../../../spec/scenario/format.js';
import { parseScenario, TRANSCRIPT_MARK } from '../../../spec/scenario/parse.js';
import { ACTIONS, type Rule } from '../../../spec/scenario/rules.js';

const keywordOf = (line: string): string => /[^\s#]*/.exec(line.trim())?.[0].toLowerCase() ?? '';
const isRule = (line: string): boolean => Object.hasOwn(ACTIONS, keywordOf(line));

/** Changes the lines of the scenario, and leaves the blank ones and the transcript that follow them. */
function edited(text: string, change: (lines: string[]) => string[]): string {
  const lines = text.split('\n');
  const mark = lines.findIndex((line) => keywordOf(line) === TRANSCRIPT_MARK);
  const end = lines.findLastIndex((line, at) => line.trim() !== '' && (mark < 0 || at < mark)) + 1;
  return [...change(lines.slice(0, end)), ...lines.slice(end)].join('\n');
}

/** Puts statements in the place of a line's. Its comment outlives it. */
function rewritten(line: string, [first = '', ...more]: readonly string[]): string[] {
  const comment = /\s*#.*/.exec(line)?.[0] ?? '';
  return [(first + comment).trimStart(), ...more].filter((each) => each !== '');
}

/** Takes one packet out of a rule's run. */
function without(rule: Rule, packet: number): Rule[] {
  return [
    { ...rule, last: packet - 1 },
    { ...rule, first: packet + 1 },
  ].filter(({ first, last }) => first <= last);
}

/**
 * Adds a rule for one packet, or if the packet has that fate already, lifts it. `retransmission` is the
 * packet's other name, or 0.
 */
export function toggled(text: string, added: Rule, retransmission = 0): string {
  const numberIn = ({ target, copy }: Rule): number =>
    target === 'retransmission'
      ? retransmission
      : target === added.target && copy === added.copy
        ? added.first
        : 0;
  const hits = (rule: Rule): boolean =>
    rule.action === added.action && rule.first <= numberIn(rule) && numberIn(rule) <= rule.last;
  const rules = [...parseScenario(text).rules];
  if (!rules.some(hits)) return edited(text, (lines) => [...lines, formatRule(added)]);
  return edited(text, (lines) =>
    lines.flatMap((line) => {
      const rule = isRule(line) ? rules.shift() : undefined;
      return rule && hits(rule) ? rewritten(line, without(rule, numberIn(rule)).map(formatRule)) : line;
    }),
  );
}

export function withoutFaults(text: string): string {
  return edited(text, (lines) => lines.flatMap((line) => (isRule(line) ? rewritten(line, []) : line)));
}

/** Names the profile in the line that does so, or else in a new one below the header and the name. */
export function withProfile(text: string, profile: string): string {
  const statement = `profile ${profile.replace(/#.*/, '').trim()}`;
  return edited(text, (lines) => {
    const at = lines.findIndex((line) => keywordOf(line) === 'profile');
    if (at >= 0) return lines.toSpliced(at, 1, ...rewritten(lines[at] as string, [statement]));
    const head = lines.findLastIndex((line) => ['ackspec', 'name'].includes(keywordOf(line)));
    return lines.toSpliced(head + 1, 0, statement);
  });
}
