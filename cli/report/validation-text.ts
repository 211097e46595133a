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
  failuresOf,
  flowTable,
  overviewOf,
  retransmissionTable,
  routeOf,
  rulesOf,
  violationLines,
  violationsOf,
} from './validation-tables.js';
import { accountOf } from './validation-words.js';

const LISTED_FLOWS = 20;
const MOST_ROWS = 20;
const MOST_EPISODES = 10;

function flowText(flow: FlowReport, { format }: ValidationReport, isInFull: boolean): string[] {
  const { retransmissions, episodes, id } = flow;
  const [mostRows, mostEpisodes] = isInFull
    ? [retransmissions.length, episodes.length]
    : [MOST_ROWS, MOST_EPISODES];
  const rest = (hidden: number, noun: string): string =>
    hidden > 0 ? `\n  ${plural(hidden, noun)}: --flow ${id} lists all.` : '';
  return [
    [`Flow ${id}: ${routeOf(flow)}`, ...factsOf(flow), ...rulesOf(flow)].join('\n  '),
    ...(retransmissions.length > 0
      ? [
          table(episodeTable(flow, mostEpisodes), '  ') +
            rest(episodes.length - mostEpisodes, 'cheaper episode'),
          table(retransmissionTable(retransmissions.slice(0, mostRows), format), '  ') +
            rest(retransmissions.length - mostRows, 'more retransmission'),
        ]
      : []),
    `  ${accountOf(flow)}`,
  ];
}

/** The report for people: the worst flows first, and the very worst, or those that were picked, in detail. */
export function validationText(report: ValidationReport, isPicked: boolean): string {
  const worst = report.flows.toSorted(worstFirst);
  const listed = isPicked ? worst : worst.slice(0, LISTED_FLOWS);
  const detailed = isPicked ? worst : worst.slice(0, 1);
  const unlisted = report.totals.flows - listed.length;
  const hints = [
    ...(unlisted > 0 ? [`${plural(unlisted, 'more flow')} fared no worse; --json lists all.`] : []),
    ...(worst.length > detailed.length ? ['--flow N shows another in full.'] : []),
  ];
  const parts = [
    overviewOf(report).join('\n'),
    failuresOf(report).join('\n'),
    ...(listed.length > 0 ? [[table(flowTable(listed)), ...hints].join('\n')] : []),
    ...detailed.flatMap((flow) => flowText(flow, report, isPicked)),
    ...listed.flatMap((flow) =>
      violationsOf(flow).map((result) => violationLines(flow, result).join('\n  ')),
    ),
    conclusionOf(report),
  ];
  return parts.filter((part) => part !== '').join('\n\n');
}
