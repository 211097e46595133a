import {
  type FlowReport,
  isJudged,
  type ValidationReport,
} from '../../properties/conformance/capture/report.js';
import { CLAUSES } from '../../spec/clauses/index.js';
import type { Result } from '../../spec/result.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { count, plural } from './numbers.js';

// The words and tables that the text report and the HTML report share. A table's first row is its heading.

/** Rows of cells. */
export type Table = string[][];

function duration(durationUs: number): string {
  const [unitUs, unit] = durationUs >= SECOND_US ? [SECOND_US, 's'] : [MILLISECOND_US, 'ms'];
  const value = durationUs / unitUs;
  return `${value >= 100 ? Math.round(value) : Number(value.toPrecision(3))} ${unit}`;
}

const moment = (timeUs: number): string => (timeUs / SECOND_US).toFixed(6);
/** A log's names are the user's text, which must not steer a terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

function outcomeCounts(flows: readonly FlowReport[]): Record<'needed' | 'spurious' | 'unknown', number> {
  const counts = { needed: 0, spurious: 0, unknown: 0 };
  for (const { retransmissions } of flows) for (const { outcome } of retransmissions) counts[outcome]++;
  return counts;
}

export const violationsOf = ({ results }: FlowReport): Result[] =>
  results.filter(({ verdict }) => verdict === 'violated');

/** Who sent to whom. */
export function routeOf({ sender, receiver, vlans }: FlowReport): string {
  return printable(`${sender} > ${receiver}${vlans ? ` (VLAN ${vlans.join(', ')})` : ''}`);
}

/** What was read, and what was left out. */
export function overviewOf({ format, packets, skipped, flows }: ValidationReport): string[] {
  const { needed, spurious, unknown } = outcomeCounts(flows);
  const all = needed + spurious + unknown;
  const outcomes =
    all === 0 ? '' : `: ${count(needed)} needed, ${count(spurious)} spurious, ${count(unknown)} unknown`;
  const left = Object.entries(skipped)
    .sort(([, a], [, b]) => b - a)
    .map(([reason, packetCount]) => `${count(packetCount)} ${reason}`);
  return [
    `${plural(packets, format === 'trace' ? 'event' : 'packet')}, ${plural(flows.length, 'flow')}, ${plural(all, 'retransmission')}${outcomes}.`,
    ...(left.length > 0 ? [`Skipped: ${left.join(', ')}.`] : []),
  ];
}

/** The last word. It is "ok" only where enough was judged. */
export function conclusionOf({ ok, reason, flows, undecoded }: ValidationReport): string {
  const violations = flows.reduce((sum, flow) => sum + violationsOf(flow).length, 0);
  if (reason !== undefined && violations === 0) return `${ok ? 'inconclusive' : 'FAILED'}: ${reason}`;
  const judged = flows.filter(isJudged).length;
  const parts = [
    `${plural(violations, 'violation')} in ${plural(judged, 'judged flow')}`,
    ...(judged < flows.length ? [`${count(flows.length - judged)} could not be judged`] : []),
    ...(undecoded > 0 ? [`${plural(undecoded, 'packet')} could not be decoded`] : []),
  ];
  return `${ok ? (reason === undefined ? 'ok' : 'inconclusive') : 'FAILED'}: ${parts.join('; ')}`;
}

export function flowTable(flows: readonly FlowReport[]): Table {
  const rows = flows.map((flow) => {
    const { needed, spurious, unknown } = outcomeCounts([flow]);
    const verdict = violationsOf(flow).length > 0 ? 'VIOLATED' : isJudged(flow) ? 'holds' : 'inconclusive';
    const counts = [flow.segments, needed, spurious, unknown].map(count);
    return [`${flow.id}`, routeOf(flow), flow.vantage, ...counts, duration(flow.lostUs), verdict];
  });
  return [
    [
      'flow',
      'sender > receiver',
      'seen at',
      'segments',
      'needed',
      'spurious',
      'unknown',
      'time lost',
      'verdict',
    ],
    ...rows,
  ];
}

/** One flow's size and place, and what was odd about it. */
export function factsOf({ firstFrame, segments, bytes, vantage, minRttUs, notes }: FlowReport): string[] {
  const place = {
    sender: 'at the sender',
    receiver: 'at the receiver',
    between: 'along the path',
    unknown: 'at an unknown place',
  };
  const rtt = minRttUs === null ? '' : `, ${duration(minRttUs)} from the receiver and back`;
  return [
    `${plural(bytes, 'byte')} in ${plural(segments, 'segment')} from frame ${firstFrame}, seen ${place[vantage]}${rtt}.`,
    ...notes.map((note) => `Note: ${note}.`),
  ];
}

export function episodeTable({ episodes }: FlowReport, most: number): Table {
  const rows = episodes
    .slice(0, most)
    .map(({ frame, timeUs, trigger, retransmissions, outcome, evidence, undo, lostUs }) => [
      ...[`${frame}`, moment(timeUs), trigger, count(retransmissions)],
      ...[outcome, evidence.join(', '), undo, duration(lostUs)],
    ]);
  return [
    ['episode at frame', 'time', 'trigger', 'resent', 'outcome', 'evidence', 'undo', 'time lost'],
    ...rows,
  ];
}

export function retransmissionTable({ retransmissions }: FlowReport, most: number): Table {
  const rows = retransmissions
    .slice(0, most)
    .map(({ frame, timeUs, seq, length, trigger, outcome, evidence = '', evidenceFrame }) => [
      ...[`${frame}`, moment(timeUs), `${seq}`, `${length}`, trigger, outcome],
      evidenceFrame ? `${evidence}, frame ${evidenceFrame}` : evidence,
    ]);
  return [['frame', 'time', 'seq', 'bytes', 'trigger', 'outcome', 'evidence'], ...rows];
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
