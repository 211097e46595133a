import {
  type FlowReport,
  type ValidationReport,
  worstFirst,
} from '../../properties/conformance/capture/report.js';
import { plural } from './numbers.js';
import { table } from './table.js';
import {
  conclusionOf,
  episodeTable,
  factsOf,
  flowTable,
  overviewOf,
  propertyTable,
  retransmissionTable,
  routeOf,
  violationLines,
  violationsOf,
} from './validation-tables.js';

const MOST_FLOWS = 20;
const MOST_ROWS = 20;

function flowText(flow: FlowReport, mostRows: number): string[] {
  const { retransmissions } = flow;
  const hidden = retransmissions.length - mostRows;
  return [
    [`Flow ${flow.id}: ${routeOf(flow)}`, ...factsOf(flow)].join('\n  '),
    ...(retransmissions.length > 0
      ? [table(episodeTable(flow, mostRows), '  '), table(retransmissionTable(flow, mostRows), '  ')]
      : []),
    ...(hidden > 0 ? [`  ${plural(hidden, 'more retransmission')}: --flow ${flow.id} lists all.`] : []),
    table(propertyTable(flow), '  '),
  ];
}

/** The report for people: the worst flows first. Flows that were picked, or a lone flow, are shown in full. */
export function validationText(report: ValidationReport, isPicked: boolean): string {
  const worst = report.flows.toSorted(worstFirst);
  const listed = isPicked ? worst : worst.slice(0, MOST_FLOWS);
  const troubled = worst.filter(({ retransmissions }) => retransmissions.length > 0);
  const lone = worst.length === 1 ? worst : troubled.length === 1 ? troubled : [];
  const detailed = isPicked ? worst : lone;
  const unlisted = worst.length - listed.length;
  const hints = [
    ...(unlisted > 0 ? [`${plural(unlisted, 'more flow')} fared no worse; --json lists all.`] : []),
    ...(worst.length > detailed.length ? ['--flow N shows one in full.'] : []),
  ];
  const parts = [
    overviewOf(report).join('\n'),
    ...(listed.length > 0 ? [[table(flowTable(listed)), ...hints].join('\n')] : []),
    ...detailed.flatMap((flow) => flowText(flow, isPicked ? Number.POSITIVE_INFINITY : MOST_ROWS)),
    ...listed.flatMap((flow) =>
      violationsOf(flow).map((result) => violationLines(flow, result).join('\n  ')),
    ),
    conclusionOf(report),
  ];
  return parts.join('\n\n');
}
