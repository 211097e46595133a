import type { Recording } from '../../../properties/conformance/capture/recorder.js';
import type {
  FlowReport,
  Outcome,
  ValidationReport,
} from '../../../properties/conformance/capture/report.js';
import { TSN_BYTES } from '../../../properties/conformance/capture/sctp/sctp-flow.js';
import { seqOf, violationsOf } from '../validation-tables.js';
import { reasonParts } from '../validation-words.js';

/** A retransmission. Its reason is two of the phrases, and the frames that they name. */
export type ResendRow = readonly [
  timeUs: number,
  frame: number,
  position: number,
  seq: number,
  length: number,
  outcome: Outcome,
  phrases: readonly number[],
  frames: readonly (number | null)[],
];

/** All that a page knows of one flow. Every list is in the order of time, which comes first in each row. */
export interface ExplorerData {
  readonly fromUs: number;
  readonly toUs: number;
  /** A position is shown as `position / unit + origin`. */
  readonly unit: number;
  readonly origin: number;
  readonly axis: string;
  /** As `Plotted` and `Recording` have them. */
  readonly sends: readonly (readonly number[])[];
  readonly acks: readonly (readonly number[])[];
  readonly windows: readonly (readonly number[])[];
  /** Start, end, and the share of that time which counts as recovery. */
  readonly setbacks: readonly (readonly number[])[];
  /** The flow's end, with the time of receiver, application and network by then. */
  readonly totals: readonly number[];
  readonly resends: readonly ResendRow[];
  readonly phrases: readonly string[];
  readonly violations: readonly (readonly [timeUs: number, label: string])[];
}

export function explorerData(
  flow: FlowReport,
  recording: Recording,
  format: ValidationReport['format'],
): ExplorerData {
  const { packets, resentPositions, totals } = recording;
  const phrases: string[] = [];
  const indexOf = (phrase: string): number =>
    phrases.includes(phrase) ? phrases.indexOf(phrase) : phrases.push(phrase) - 1;
  const resends = flow.retransmissions.map((each): ResendRow => {
    const { timeUs, frame, length, outcome, triggerFrame = null, evidenceFrame = null } = each;
    const position = resentPositions.get(frame) ?? 0;
    return [
      timeUs,
      frame,
      position,
      seqOf(each, format),
      length,
      outcome,
      reasonParts(each).map(indexOf),
      [triggerFrame, evidenceFrame],
    ];
  });
  const violations = violationsOf(flow).flatMap(({ frame = 0, property }) => {
    const timeUs = packets.findLast(({ values }) => (values[1] as number) <= frame)?.values[0];
    return timeUs === undefined ? [] : [[timeUs, `${property}, frame ${frame}`] as const];
  });
  const toUs = flow.startUs + flow.durationUs;
  return {
    fromUs: flow.startUs,
    toUs: Math.max(toUs, resends.at(-1)?.[0] ?? 0, flow.startUs + 1000),
    unit: recording.isInTsns ? TSN_BYTES : 1,
    origin: recording.isInTsns || format === 'trace' ? 0 : 1,
    axis: recording.isInTsns
      ? 'relative TSN'
      : format === 'trace'
        ? 'bytes from the first'
        : 'relative sequence number',
    sends: packets.filter(({ isSend }) => isSend).map(({ values }) => values),
    acks: packets.filter(({ isSend }) => !isSend).map(({ values }) => values),
    windows: recording.windows,
    setbacks: recording.setbacks.map(({ startUs, endUs, lostUs }) => [
      startUs,
      endUs,
      Number((lostUs / (endUs - startUs || 1)).toFixed(2)),
    ]),
    totals: [toUs, totals?.receiver ?? 0, totals?.application ?? 0, totals?.network ?? 0],
    resends,
    phrases,
    violations,
  };
}
