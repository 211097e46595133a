import { limitOf } from '../../../properties/invariants/limits.js';
import type { Finding } from '../../../properties/invariants/property.js';
import type { Recording } from '../../../properties/search/replay.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { secondsText } from '../numbers.js';
import { tallyOf } from '../results.js';
import { addressInSource, type ClauseAddress, clauseHtml } from './citations.js';

function findingHtml(finding: Finding, { profile }: Recording, addressOf: ClauseAddress): string {
  const { property, message, clause, timeUs } = finding;
  const limit = limitOf(finding, profile.limits);
  const verdict = limit === undefined ? 'violated' : 'limit';
  const notes = [
    `In our words, ${clauseHtml(clause, addressOf)}`,
    ...(limit ? [`A known limit. ${escapeMarkup(limit.why)}`] : []),
  ];
  return `<div class="finding ${verdict}"><b>${verdict}: ${escapeMarkup(property)}</b>, at ${secondsText(timeUs)} s. ${escapeMarkup(message)}
<small>${notes.join('<br>')}</small></div>`;
}

/** How many properties had each verdict. */
export function tallyHtml({ profile, report }: Recording): string {
  const tally = report.results.length === 0 ? 'no sender to judge' : tallyOf(report.results);
  return `<p class="tally${report.ok ? '' : ' failed'}"><code>${escapeMarkup(profile.id)}</code> <b>${report.ok ? 'ok' : 'FAILED'}</b>: ${tally}</p>`;
}

/** Each failure in a sentence, with its clause, and then each warning. */
export function findingsHtml(recording: Recording, addressOf = addressInSource): string {
  const { reason, warnings = [] } = recording.report;
  const note = (kind: string, text: string): string =>
    `<div class="finding ${kind}"><b>${kind}:</b> ${escapeMarkup(text)}</div>`;
  return [
    ...recording.findings.map((finding) => findingHtml(finding, recording, addressOf)),
    ...(reason === undefined ? [] : [note('inconclusive', reason)]),
    ...warnings.map((warning) => note('warning', warning)),
  ].join('\n');
}
