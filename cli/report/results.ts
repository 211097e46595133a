import { CLAUSES } from '../../spec/clauses/index.js';
import type { Report, Result } from '../../spec/result.js';

/** A word for a POSIX shell that stays text. */
function shellWord(text: string): string {
  return /^[\w./=+:,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A failure in full: what happened, the clause, and the scenario inside the command that replays it. */
export function explainResult(result: Result, replayFlags: readonly string[] = []): string {
  const { verdict, profile, property, network, level, message, reason, counterexample } = result;
  const clause = CLAUSES.get(result.clause ?? '');
  const where = network === 'none' ? 'with no fault of the network' : `on ${network}`;
  const lines = [`${verdict.toUpperCase()}  ${profile}: ${property}, ${where}`];
  if (message !== undefined) lines.push(`  ${message.replaceAll('\n', '\n    ')}`);
  if (result.clause !== undefined)
    lines.push(`  ${result.clause} (${level})${clause === undefined ? '' : `: ${clause.text}`}`);
  if (reason !== undefined) lines.push(`  ${reason}`);
  if (counterexample?.startsWith('ackspec scenario') || counterexample?.startsWith('{')) {
    lines.push(
      '',
      `ackspec replay - ${replayFlags.map((flag) => `${shellWord(flag)} `).join('')}<<'END'`,
      `${counterexample}END`,
    );
  } else if (counterexample !== undefined) lines.push('', counterexample.trimEnd());
  return lines.join('\n');
}

export const warningLines = ({ warnings = [] }: Report): string[] =>
  warnings.map((text) => `warning: ${text}`);

/** How many results have each verdict. A broken `should` is told apart, since it can stand beside `ok`. */
export function tallyOf(results: readonly Result[]): string {
  const verdicts = results.map(({ verdict, known, level }) =>
    known ? 'known' : verdict === 'violated' && level === 'should' ? 'violated (should)' : verdict,
  );
  return [...new Set(verdicts)]
    .map((verdict) => `${verdicts.filter((each) => each === verdict).length} ${verdict}`)
    .join(', ');
}
