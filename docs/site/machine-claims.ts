import { FIGURE_HEADS, figureCells } from '../../cli/report/claims.js';
import { usualSourceOf } from '../../models/diagram/figure.js';
import type { Machine } from '../../models/machine/definition.js';
import { PAPERS } from '../../properties/performance/claims/catalogue.js';
import type { Claim, Paper } from '../../properties/performance/claims/claim.js';
import { storedResults } from '../generate/claim-store.js';
import { blocks, code, markdownTable, prose } from '../generate/markdown.js';

/** Rerunning the claims takes minutes, so our figures are those that were kept. */
const MEASURED = PAPERS.map((paper) => ({ paper, stored: storedResults(paper) }));

function isAbout({ subject }: Claim, paper: Paper, machine: Machine): boolean {
  const experiment = 'experiment' in subject ? JSON.stringify(subject.experiment) : '';
  const profiles = [...experiment.matchAll(/"profile":"([^"]*)"/g)].map(([, profile = '']) => profile);
  const isNamed = profiles.some((profile) => profile.split(/[+[]/).includes(machine.id));
  return isNamed || paper.id === usualSourceOf(machine);
}

/** The published results that a machine is the subject of, beside ours. */
export function claimsSection(machine: Machine): string {
  const papers = MEASURED.flatMap(({ paper, stored }) => {
    const rows = stored
      .filter(({ claim }) => isAbout(claim, paper, machine))
      .map((result) => [prose(result.says), ...figureCells(result)]);
    if (rows.length === 0) return [];
    return [
      `${prose(paper.citation)}. ${code(`ackspec claims ${paper.id}`)} reruns these; [the notes](../claims.md#${paper.id}) say what is assumed.`,
      markdownTable(['what', ...FIGURE_HEADS], rows),
    ];
  });
  return blocks('## Claims', ...(papers.length > 0 ? papers : ['No published result about it is rerun.']));
}
