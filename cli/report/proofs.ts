import type { Proof } from '../../properties/search/exhaustive/proof.js';
import type { ProofReport } from '../../properties/search/exhaustive/prove.js';
import { formatNetwork } from '../../spec/network-classes.js';
import type { Result } from '../../spec/result.js';
import { coverageLines, type Detail, LIMITS_HINT, MOST_PROFILES_SHOWN } from './check.js';
import { plural } from './numbers.js';
import { explainResult, tallyOf, warningLines } from './results.js';
import { table } from './table.js';

function headline({ profile, segments, faults, network, states }: Proof): string {
  const bounds = `${plural(segments, 'segment')}, up to ${plural(faults, 'fault')} of ${formatNetwork(network)}`;
  return `${profile}: ${bounds}; ${plural(states, 'state')}`;
}

function remark(
  { property, verdict, kind, network, exercised, reason }: Result,
  all: readonly Result[],
): string {
  if (kind !== undefined) return `${kind}, on ${network}`;
  if (verdict === 'holds' && reason === undefined)
    return 'tested only, since merged states may differ for it';
  if (verdict !== 'proved') return '';
  const hasLimit = all.some((each) => each.property === property && each.verdict === 'limit');
  return `exercised ${plural(exercised, 'time')}${hasLimit ? ', outside its limits' : ''}`;
}

/** Which machines it is a proof of, or why it is none. */
function standing({ machines, coverage, cutOff }: Proof, own: readonly Result[]): string[] {
  const shortfall =
    cutOff ?? own.find(({ kind, reason }) => kind === undefined && reason !== undefined)?.reason;
  if (shortfall !== undefined) return [shortfall];
  if (!own.some(({ verdict }) => verdict === 'proved')) return [];
  const others = coverage.filter(
    ({ machine, unreached }) => !machines.includes(machine) && unreached.length > 0,
  );
  const rest = others.map(({ machine }) => machine).join(', ');
  return [
    `Every transition of ${machines.join(', ')} is reached.${rest && ` It is no proof of ${rest}, which it does not name.`}`,
  ];
}

function details({ machines, coverage, prefixes }: Proof): string[] {
  const lines = prefixes.map(
    ({ scenario, faults }) =>
      `  ${scenario.trim().split('\n').slice(1).join('; ')} (and up to ${plural(faults, 'fault')})`,
  );
  return [
    ...(lines.length === 0 ? [] : ['Also searched, from the end of:', ...lines]),
    'wrap-invariance takes paired runs, and is left to the random search.',
    coverageLines(coverage, (machine) => machines.includes(machine)),
  ];
}

/** An exhaustive search's report for people. With many profiles, verdicts and limits are only counted. */
export function proofsText(report: ProofReport, { verbose, network, replayFlags }: Detail): string {
  const { ok, proofs, results, coverage } = report;
  const isBrief = !verbose && proofs.length > MOST_PROFILES_SHOWN;
  const showsLimits = verbose || (network !== undefined && !isBrief);
  const hidesLimits = !showsLimits && results.some(({ verdict }) => verdict === 'limit');
  const sections = proofs.map((proof) => {
    const own = results.filter(({ profile }) => profile === proof.profile);
    const rows = own.map((result) => [result.property, result.verdict, remark(result, own)]);
    const body = isBrief
      ? [tallyOf(own), ...standing(proof, own)]
      : [table(rows), ...details(proof), ...standing(proof, own)];
    return `${headline(proof)}\n${body.join('\n').replace(/^/gm, '  ')}`;
  });
  const shown = [...(showsLimits ? ['limit'] : []), 'violated'].flatMap((verdict) =>
    results.filter((result) => result.verdict === verdict),
  );
  const states = proofs.reduce((sum, proof) => sum + proof.states, 0);
  const isNamed = (machine: string): boolean => proofs.some(({ machines }) => machines.includes(machine));
  return [
    ...sections,
    ...shown.map((result) => explainResult(result, replayFlags)),
    ...(isBrief ? [coverageLines(coverage, isNamed)] : []),
    ...(hidesLimits ? [`${LIMITS_HINT} --verbose shows a scenario for each.`] : []),
    ...warningLines(report),
    `${ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; ${plural(states, 'state')}`,
  ].join('\n\n');
}
