import type { ClaimResult } from '../../properties/performance/claims/claim.js';
import { spread } from './numbers.js';
import { table } from './table.js';

const BOUNDS = { 'at-least': 'at least ', 'at-most': 'at most ' };
export const VERDICTS = ['reproduced', 'partly', 'not-reproduced'] as const;

function withUnit(text: string, unit: string): string {
  return ['', '%', 'x'].includes(unit) ? text + unit : `${text} ${unit}`;
}

export function publishedText({ published, unit, bound }: ClaimResult): string {
  return (
    (bound === undefined ? '' : BOUNDS[bound]) + withUnit(String(Number(published.toPrecision(4))), unit)
  );
}

export function measuredText({ measured, interval, unit }: ClaimResult): string {
  if (!Number.isFinite(measured)) return 'no figure';
  const digits =
    measured === 0 ? 0 : Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(measured)))));
  return withUnit(spread(measured, interval, digits), unit);
}

function tally(results: readonly ClaimResult[]): string {
  return VERDICTS.map(
    (verdict) => `${results.filter((result) => result.verdict === verdict).length} ${verdict}`,
  ).join(', ');
}

/** The table, then each miss with its cause. A few claims are shown in full. */
export function claimsText(results: readonly ClaimResult[]): string {
  const isBrief = results.length > 3;
  const rows = results.map((result) => [
    result.id,
    publishedText(result),
    measuredText(result),
    result.verdict,
  ]);
  const details = results
    .filter(({ note }) => !isBrief || note !== '')
    .map(({ id, says, source, assumed, note }) =>
      [`${id}: ${says}`, ...(isBrief ? [] : [source, ...assumed.map((text) => `Assumed: ${text}`)]), note]
        .filter(Boolean)
        .join('\n  '),
    );
  return [table([['claim', 'published', 'measured', 'verdict'], ...rows]), ...details, tally(results)].join(
    '\n\n',
  );
}
