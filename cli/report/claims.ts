import type { ClaimResult, PaperResult } from '../../properties/performance/claims/claim.js';
import type { ClaimsReport } from '../../properties/performance/claims/rerun.js';
import { spread } from './numbers.js';
import { table } from './table.js';

const BOUNDS = { 'at-least': 'at least ', 'at-most': 'at most ', 'more-than': 'more than ' };

function withUnit(text: string, unit: string): string {
  return ['', '%', 'x'].includes(unit) ? text + unit : `${text} ${unit}`;
}

function publishedText({ published, unit, bound }: ClaimResult): string {
  return (
    (bound === undefined ? '' : BOUNDS[bound]) +
    withUnit(String(Number(published.toPrecision(unit === 'x' ? 3 : 4))), unit)
  );
}

function measuredText({
  measured,
  interval,
  unit,
}: Pick<ClaimResult, 'measured' | 'interval' | 'unit'>): string {
  if (!Number.isFinite(measured)) return 'no figure';
  const digits =
    measured === 0 ? 0 : Math.min(6, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(measured)))));
  return withUnit(spread(measured, interval, digits), unit);
}

/** The columns that every table of claims ends in. */
export const FIGURE_HEADS = ['published', 'measured', 'baseline', 'verdict'];

export function figureCells(result: ClaimResult): string[] {
  const { kind, baseline, unit, checksBaseline } = result;
  const verdict =
    (result.judged ? result.verdict : 'shows nothing') + (checksBaseline ? ' (a baseline only)' : '');
  const baselineText = kind === 'ratio' ? '1x' : measuredText({ measured: baseline, interval: 0, unit });
  return [publishedText(result), measuredText(result), baselineText, verdict];
}

/** The figures of a headline, published and measured. A published one that all its claims share stands once. */
export function headlineFigures({ claims }: PaperResult, results: readonly ClaimResult[]): [string, string] {
  const own = claims.flatMap((claim) => results.filter(({ id }) => id === claim));
  const published = own.map(publishedText);
  return [
    (new Set(published).size === 1 ? published.slice(0, 1) : published).join(', '),
    own.map(measuredText).join(', '),
  ];
}

/** How many variants of a headline's claims are reproduced, of how many. */
export function variantTally({ claims }: PaperResult, results: readonly ClaimResult[]): string {
  const variants = results.filter(({ variant }) => variant !== undefined && claims.includes(variant.of));
  const passed = variants.filter(({ verdict }) => verdict === 'reproduced');
  return variants.length === 0 ? '' : `${passed.length} of ${variants.length}`;
}

function headlinesText({ papers, claims }: ClaimsReport): string {
  const lines = papers.map((paper) => {
    const [published, measured] = headlineFigures(paper, claims);
    const tally = variantTally(paper, claims);
    const variants = tally && `\n  Under other assumptions, ${tally} variants are reproduced.`;
    return `${paper.id}: ${paper.verdict}\n  ${paper.headline}.\n  Published ${published}; measured ${measured}.${variants}`;
  });
  return lines.join('\n');
}

/** Each paper's headline, the table, then each miss with its cause. A few claims are shown in full. */
export function claimsText(report: ClaimsReport): string {
  const { claims } = report;
  const isBrief = claims.length > 3;
  const rows = claims.map((result) => [result.id, ...figureCells(result), result.variant?.under ?? '']);
  const details = claims
    .filter(({ note }) => !isBrief || note !== '')
    .map(({ id, says, source, assumed, note }) =>
      [`${id}: ${says}`, ...(isBrief ? [] : [source, ...assumed.map((text) => `Assumed: ${text}`)]), note]
        .filter(Boolean)
        .join('\n  '),
    );
  return [headlinesText(report), table([['claim', ...FIGURE_HEADS], ...rows]), ...details]
    .filter(Boolean)
    .join('\n\n');
}
