import { limitOf } from '../../../properties/invariants/limits.js';
import type { Finding } from '../../../properties/invariants/property.js';
import type { Recording } from '../../../properties/search/replay.js';
import { escapeMarkup } from '../../../spec/markup.js';
import { secondsText } from '../numbers.js';
import { tallyOf } from '../results.js';

function findingHtml(finding: Finding, { profile }: Recording): string {
  const { property, message, clause, timeUs } = finding;
  const limit = limitOf(finding, profile.limits);
  const verdict = limit === undefined ? 'violated' : 'limit';
  const notes = [
    `${clause.id} (${clause.level}): ${clause.text}`,
    ...(limit ? [`A known limit. ${limit.why}`] : []),
  ];
  return `<div class="finding ${verdict}"><b>${verdict}: ${escapeMarkup(property)}</b>, at ${secondsText(timeUs)} s. ${escapeMarkup(message)}
<small>${notes.map(escapeMarkup).join('<br>')}</small></div>`;
}

/** How many properties had each verdict. */
export function tallyHtml({ profile, report }: Recording): string {
  const tally = report.results.length === 0 ? 'no sender to judge' : tallyOf(report.results);
  return `<p class="tally"><code>${escapeMarkup(profile.id)}</code> <b>${report.ok ? 'ok' : 'FAILED'}</b>: ${tally}</p>`;
}

/** Each failure in a sentence, with its clause. */
export function findingsHtml(recording: Recording): string {
  return recording.findings.map((finding) => findingHtml(finding, recording)).join('\n');
}
