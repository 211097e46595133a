import type { Proof } from '../../properties/search/exhaustive/proof.js';
import type { ProofReport } from '../../properties/search/exhaustive/prove.js';
import { formatNetwork } from '../../spec/network-classes.js';
import type { Result } from '../../spec/result.js';
import { plural } from './numbers.js';
import { explainResult, tallyOf } from './results.js';
import { table } from './table.js';

function headline({ profile, segments, faults, network, states, cutOff }: Proof): string {
  const bounds = `${plural(segments, 'segment')}, up to ${plural(faults, 'fault')} of ${formatNetwork(network)}`;
  return `${profile}: ${bounds}; ${plural(states, 'state')}${cutOff === undefined ? '' : `\n${cutOff}`}`;
}

function remark({ property, verdict, kind, network, exercised }: Result, all: readonly Result[]): string {
  if (kind !== undefined) return `${kind}, on ${network}`;
  if (verdict === 'holds') return 'tested only, since merged states may differ for it';
  if (verdict !== 'proved') return '';
  const hasLimit = all.some((each) => each.property === property && each.verdict === 'limit');
  return `exercised ${plural(exercised, 'time')}${hasLimit ? ', outside its limits' : ''}`;
}

/** An exhaustive search's report for people. With many profiles, verdicts and limits are only counted. */
export function proofsText({ ok, proofs, results }: ProofReport, replayFlags: readonly string[]): string {
  const isBrief = proofs.length > 4;
  const sections = proofs.map((proof) => {
    const own = results.filter(({ profile }) => profile === proof.profile);
    const rows = own.map((result) => [result.property, result.verdict, remark(result, own)]);
    return `${headline(proof)}\n${(isBrief ? tallyOf(own) : table(rows)).replace(/^/gm, '  ')}`;
  });
  const shown = [...(isBrief ? [] : ['limit']), 'violated'].flatMap((verdict) =>
    results.filter((result) => result.verdict === verdict),
  );
  const states = proofs.reduce((sum, proof) => sum + proof.states, 0);
  return [
    ...sections,
    ...shown.map((result) => explainResult(result, replayFlags)),
    `${ok ? 'ok' : 'FAILED'}: ${tallyOf(results)}; ${plural(states, 'state')}`,
  ].join('\n\n');
}
