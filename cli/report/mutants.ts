import type { MutantResult } from '../../properties/search/mutants/mutant-test.js';
import {
  countMutants,
  isTried,
  killedPercent,
  type MutantCounts,
  type MutantsReport,
} from '../../properties/search/mutants/mutants.js';
import { formatCount } from '../../spec/units.js';
import { table } from './table.js';

export const isSurvivor = ({ killedBy, harmless }: MutantResult): boolean =>
  (killedBy ?? harmless) === undefined;

function fateOf({ killedBy, killerClass, harmless, reached, differed }: MutantResult): string {
  if (killedBy !== null) return `killed by ${killedBy} (${killerClass?.replace('-', ' ')})`;
  if (harmless !== undefined) return `harmless: ${harmless}`;
  if (reached === 0) return 'SURVIVED: no scenario reached it';
  return `SURVIVED: it changed the trace in ${differed} of ${formatCount(reached, 'scenario')}`;
}

function listing(mutants: readonly MutantResult[]): string {
  const lines = table(mutants.map((mutant) => [mutant.id, fateOf(mutant)])).split('\n');
  return mutants
    .flatMap(({ scenario }, index) => [
      lines[index],
      ...(scenario ? [scenario.replace(/^(?=.)/gm, '    ')] : []),
    ])
    .join('\n');
}

/** Rounded down, so that 100.0% means that none survived. */
export function killedShareText(counts: MutantCounts): string {
  return `${(Math.floor(10 * killedPercent(counts)) / 10).toFixed(1)}%`;
}

/** A line for each mutant, or with `isBrief` for each survivor without a reason, and then the counts. */
export function mutantsText(report: MutantsReport, isBrief: boolean): string {
  const { mutants, killed, harmless, survived, seed } = report;
  const shown = mutants.filter((each) => !isBrief || isSurvivor(each));
  const rows = [...new Set(mutants.map(({ machine }) => machine))].map((id) => {
    const counts = countMutants(mutants.filter(({ machine }) => machine === id));
    return [id, ...[counts.killed, counts.harmless, counts.survived].map(String)];
  });
  const share = killed + survived === 0 ? '' : ` (${killedShareText(report)})`;
  const cause = mutants.some(isTried)
    ? 'fewer were killed than --min-killed asks for'
    : 'no scenario reached a mutant';
  return [
    ...(shown.length > 0 ? [listing(shown)] : []),
    ...(rows.length > 1 ? [table([['machine', 'killed', 'harmless', 'survived'], ...rows])] : []),
    `Killed ${killed} of ${killed + survived}${share}, beside ${harmless} harmless; seed ${seed}`,
    ...(report.ok ? [] : [`FAILED: ${cause}`]),
  ].join('\n\n');
}
