import { InputError, unknownName } from '../../../spec/errors.js';
import type { Claim, Paper } from './claim.js';
import * as papers from './papers.js';

export const PAPERS: readonly Paper[] = Object.values(papers);

function refusalOf(name: string, known: readonly string[]): InputError {
  const paper = PAPERS.find(({ id }) => name.startsWith(`${id}/`));
  const leftOut = paper?.leftOut?.find(({ names }) => names.test(name.slice(paper.id.length + 1)));
  if (leftOut) return new InputError(`${JSON.stringify(name)} is not a claim. ${leftOut.why}`);
  const choices = known.filter((id) => (paper ? id.startsWith(`${paper.id}/`) : !id.includes('/')));
  return unknownName('claim', name, known, `choose from ${choices.join(', ')}`);
}

/** The claims that these names pick: a claim's id, or a paper's for all of its claims. No name picks all. */
export function selectClaims(names: readonly string[]): { paper: Paper; claim: Claim }[] {
  const all = PAPERS.flatMap((paper) => paper.claims.map((claim) => ({ paper, claim })));
  const known = [...PAPERS.map(({ id }) => id), ...all.map(({ claim }) => claim.id)];
  const wanted = names.map((name) => name.trim().toLowerCase());
  const stranger = wanted.find((name) => !known.includes(name));
  if (stranger !== undefined) throw refusalOf(stranger, known);
  return all.filter(
    ({ paper, claim }) => wanted.length === 0 || wanted.includes(paper.id) || wanted.includes(claim.id),
  );
}
