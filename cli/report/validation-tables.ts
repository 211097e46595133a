import {
  type FlowReport,
  isJudged,
  type Outcome,
  type Retransmission,
  type ValidationReport,
} from '../../properties/conformance/capture/report.js';
import { CLAUSES } from '../../spec/clauses/index.js';
import type { Result } from '../../spec/result.js';
import { SECOND_US } from '../../spec/units.js';
import { count, plural } from './numbers.js';
import { amount, duration, failureOf, percent, reasonOf } from './validation-words.js';

// The words and tables that the text report and the HTML report share. A table's first row is its heading.

/** Rows of cells. */
export type Table = string[][];

/** No report for people lists more flows, unless they were picked. */
export const MOST_FLOWS = 200;
const MOST_FAILURES = 10;
/** A smaller part of a flow's time is left to the JSON report. */
const LEAST_SHARE = 0.005;

const moment = (timeUs: number): string => (timeUs / SECOND_US).toFixed(6);
/** A log's names are the user's text, which must not steer a terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

function outcomeCounts({ retransmissions }: FlowReport): Record<Outcome, number> {
  const counts = { needed: 0, spurious: 0, unknown: 0 };
  for (const { outcome } of retransmissions) counts[outcome]++;
  return counts;
}

export const violationsOf = ({ results }: FlowReport): Result[] =>
  results.filter(({ verdict }) => verdict === 'violated');

/** Who sent to whom. */
export function routeOf({ sender, receiver, vlans }: FlowReport): string {
  return printable(`${sender} > ${receiver}${vlans ? ` (VLAN ${vlans.join(', ')})` : ''}`);
}

/** What was read, and what was left out. */
export function overviewOf({ format, packets, skipped, totals, files }: ValidationReport): string[] {
  const { flows, needed, spurious, unknown } = totals;
  const all = needed + spurious + unknown;
  const outcomes =
    all === 0 ? '' : `: ${count(needed)} needed, ${count(spurious)} spurious, ${count(unknown)} unknown`;
  const left = Object.entries(skipped)
    .sort(([, a], [, b]) => b - a)
    .map(([reason, packetCount]) => `${count(packetCount)} ${reason}`);
  return [
    `${plural(packets, format === 'trace' ? 'event' : 'packet')}, ${plural(flows, 'flow')}, ${plural(all, 'retransmission')}${outcomes}.`,
    ...(left.length > 0 ? [`Skipped: ${left.join(', ')}.`] : []),
    ...(files
      ? [
          printable(
            `Frames count on through the files: ${files.map(({ name, firstFrame }) => `${name} from ${firstFrame}`).join(', ')}.`,
          ),
        ]
      : []),
  ];
}

/** The connections that never opened, the longest waits first. */
export function failuresOf({ failedConnections }: ValidationReport): string[] {
  const more = failedConnections.length - MOST_FAILURES;
  const longest = failedConnections.toSorted((a, b) => b.durationUs - a.durationUs).slice(0, MOST_FAILURES);
  return [
    ...longest.map(failureOf),
    ...(more > 0 ? [`${plural(more, 'more connection')} failed; --json lists all.`] : []),
  ];
}

/** The last word. It is "ok" only where enough was judged. */
export function conclusionOf({ ok, reason, totals, undecoded }: ValidationReport): string {
  const { flows, judged, violations } = totals;
  if (reason !== undefined && violations === 0) return `inconclusive: ${reason}`;
  const parts = [
    `${plural(violations, 'violation')} in ${plural(judged, 'judged flow')}`,
    ...(judged < flows ? [`${count(flows - judged)} could not be judged`] : []),
    ...(undecoded > 0 ? [`${plural(undecoded, 'packet')} could not be decoded`] : []),
  ];
  return `${ok ? 'ok' : 'FAILED'}: ${parts.join('; ')}`;
}

export function flowTable(flows: readonly FlowReport[]): Table {
  const rows = flows.map((flow) => {
    const { needed, spurious, unknown } = outcomeCounts(flow);
    const verdict = violationsOf(flow).length > 0 ? 'VIOLATED' : isJudged(flow) ? 'holds' : 'inconclusive';
    const { durationUs, limitedBy, timeUs } = flow;
    const limit = durationUs === 0 ? '' : `${limitedBy} ${percent(timeUs[limitedBy] / durationUs)}`;
    const sizes = [amount(flow.bytes, 'B'), duration(durationUs), limit];
    return [`${flow.id}`, routeOf(flow), ...sizes, ...[needed, spurious, unknown].map(count), verdict];
  });
  return [
    [
      'flow',
      'sender > receiver',
      'data',
      'duration',
      'limited by',
      'needed',
      'spurious',
      'unknown',
      'verdict',
    ],
    ...rows,
  ];
}

const PLACES = {
  sender: 'at the sender',
  receiver: 'at the receiver',
  between: 'along the path',
  unknown: 'at an unknown place',
};

/** One flow's size, place and speed, where its time went, and what was odd about it. */
export function factsOf(flow: FlowReport): string[] {
  const { firstFrame, segments, bytes, vantage, rttUs, durationUs, timeUs, notes } = flow;
  const rtt = rttUs
    ? ` Round trip: least ${duration(rttUs.min)}, median ${duration(rttUs.median)}, most ${duration(rttUs.max)}.`
    : '';
  const shares = Object.entries(timeUs)
    .filter(([, us]) => us > LEAST_SHARE * durationUs)
    .sort(([, a], [, b]) => b - a)
    .map(([limiter, us]) => `${limiter} ${duration(us)} (${percent(us / durationUs)})`);
  return [
    `${plural(bytes, 'byte')} in ${plural(segments, 'segment')} from frame ${firstFrame}, seen ${PLACES[vantage]}.`,
    `Duration ${duration(durationUs)}, goodput ${amount(flow.goodputBps, 'bit/s')}, loss rate ${percent(flow.lossRate)}.${rtt}`,
    ...(shares.length > 0 ? [`Time: ${shares.join(', ')}.`] : []),
    ...notes.map((note) => `Note: ${note}.`),
  ];
}

/** If there are too many, the costliest, in the order of time. */
export function episodeTable({ episodes }: FlowReport, most: number): Table {
  const rows = episodes
    .toSorted((a, b) => b.lostUs - a.lostUs)
    .slice(0, most)
    .sort((a, b) => a.frame - b.frame)
    .map(({ frame, timeUs, trigger, retransmissions, outcome, undo, lostUs }) => [
      ...[`${frame}`, moment(timeUs), trigger, count(retransmissions)],
      ...[outcome, undo, duration(lostUs)],
    ]);
  return [['episode at frame', 'time', 'trigger', 'resent', 'outcome', 'undo', 'recovery'], ...rows];
}

/** A log is read beside its own numbers, and a capture beside Wireshark's. */
export const seqOf = ({ seq, relativeSeq }: Retransmission, format: ValidationReport['format']): number =>
  format === 'trace' ? seq : relativeSeq;

export function retransmissionTable(
  retransmissions: readonly Retransmission[],
  format: ValidationReport['format'],
): Table {
  const rows = retransmissions.map((each) => [
    ...[`${each.frame}`, moment(each.timeUs), `${seqOf(each, format)}`, `${each.length}`],
    ...[each.outcome, reasonOf(each)],
  ]);
  return [['frame', 'time', 'seq', 'bytes', 'outcome', 'reason'], ...rows];
}

/** The rules that a flow kept, and why others were not judged where that lies with this flow and not with its kind of file. */
export function rulesOf({ results }: FlowReport): string[] {
  const named = (verdict: Result['verdict']): string[] =>
    results.filter((result) => result.verdict === verdict).map(({ property }) => property);
  const cause = results.find(({ property }) => property === 'retransmit-has-cause');
  const [kept, limits] = [named('holds'), named('limit')];
  return [
    ...(kept.length > 0 ? [`Rules kept: ${kept.join(', ')}.`] : []),
    ...(limits.length > 0 ? [`Known limits met: ${[...new Set(limits)].join(', ')}.`] : []),
    ...(cause?.verdict === 'inconclusive'
      ? [`${kept.length > 0 ? 'The others were not' : 'No rule was'} judged: ${cause.reason}.`]
      : []),
  ];
}

/** Properties that are inconclusive for one reason share a row. */
export function propertyTable({ results }: FlowReport): Table {
  const open = results.filter(({ verdict }) => verdict === 'inconclusive');
  const judged = results
    .filter(({ verdict }) => verdict !== 'inconclusive')
    .map(({ property, verdict, exercised, clause, kind }) => [
      verdict,
      `${property}: ${clause === undefined ? `exercised ${plural(exercised, 'time')}` : `${clause}, ${kind}`}`,
    ]);
  const unjudged = [...new Set(open.map(({ reason }) => reason))].map((reason) => {
    const names = open.filter((result) => result.reason === reason).map(({ property }) => property);
    return ['inconclusive', `${names.join(', ')}: ${reason}`];
  });
  return [['verdict', 'property'], ...judged, ...unjudged];
}

/** Where a violation is, what happened, and the clause. */
export function violationLines(
  flow: FlowReport,
  { property, frame, message = '', clause = '', level }: Result,
): string[] {
  const where = frame === undefined ? '' : `, frame ${frame}`;
  return [
    `VIOLATED  flow ${flow.id}${where}: ${property}`,
    message,
    `${clause} (${level}): ${CLAUSES.get(clause)?.text}`,
  ];
}
