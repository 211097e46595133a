import type { Recording } from '../../properties/search/replay.js';
import { UNJUDGED } from '../../spec/result.js';
import { dialogueOf } from './dialogue.js';
import { tallyOf, warningLines } from './results.js';

/** A replay for people: the dialogue, then the verdicts. */
export function replayText(recording: Parameters<typeof dialogueOf>[0] & Pick<Recording, 'report'>): string {
  const { results, ok, reason } = recording.report;
  const failures = results
    .filter(({ verdict, kind }) => verdict === 'violated' || verdict === 'limit' || kind === UNJUDGED)
    .map(
      ({ verdict, property, reason, known }) =>
        `${known ? 'known' : verdict}: ${property}${reason === undefined ? '' : `. ${reason}`}`,
    );
  const verdicts = results.length === 0 ? 'no sender to judge' : tallyOf(results);
  return [
    dialogueOf(recording),
    '',
    ...failures,
    ...(reason === undefined ? [] : [`inconclusive: ${reason}`]),
    ...warningLines(recording.report),
    `${ok ? 'ok' : 'FAILED'}: ${verdicts}`,
  ].join('\n');
}
