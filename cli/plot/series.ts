import { dsackOf } from '../../spec/packet.js';
import { addRange, type Ranges } from '../../spec/ranges.js';
import { seqAdd, seqDiff } from '../../spec/sequence.js';
import type { SendEvent, TraceEvent } from '../../spec/trace.js';
import { windowProbesOf } from '../window-probes.js';

export type Point = readonly [timeUs: number, bytes: number];
export type Bar = readonly [timeUs: number, left: number, right: number];

/** What a time-sequence plot draws. Bytes count from the first of the trace, and do not wrap. */
export class Series {
  /** SCTP's are drawn in TSNs, with no edge for the receive window. */
  isInTsns = false;
  firstUs = Number.POSITIVE_INFINITY;
  lastUs = 0;
  lowest = Number.POSITIVE_INFINITY;
  highest = 0;
  readonly sent: Bar[] = [];
  readonly resent: { readonly bar: Bar; readonly event: SendEvent }[] = [];
  readonly lost: Bar[] = [];
  readonly sack: Bar[] = [];
  readonly dsack: Bar[] = [];
  readonly acked: Point[] = [];
  readonly edge: Point[] = [];
  readonly cwnd: Point[] = [];
  readonly ssthresh: Point[] = [];
}

/** Sorts a trace's events into the series of a plot. */
export function collectSeries(events: readonly TraceEvent[]): Series {
  const series = new Series();
  const seen: Ranges = [];
  const sentBars = new Map<number, Bar>();
  const probes = windowProbesOf(events);
  let origin = 0;
  const offset = (seq: number): number => series.highest + seqDiff(seq, seqAdd(origin, series.highest));
  for (const event of events) {
    const { timeUs } = event;
    if (event.type === 'open') {
      origin = event.seq;
      series.isInTsns = event.association !== undefined;
    } else if (event.type === 'send') {
      const left = offset(event.seq);
      const length = event.chunks ? seqDiff(event.chunks.at(-1)?.tsn ?? 0, event.seq) + 1 : event.length;
      const bar: Bar = [timeUs, left, left + length];
      const isResent = !probes.has(event.id) && addRange(seen, event.seq, seqAdd(event.seq, length)) < length;
      if (isResent || event.options?.retransmission) series.resent.push({ bar, event });
      else series.sent.push(bar);
      sentBars.set(event.id, bar);
      series.lowest = Math.min(series.lowest, left);
      series.highest = Math.max(series.highest, bar[2]);
    } else if (event.type === 'ack') {
      series.acked.push([timeUs, offset(event.ack)]);
      for (const tsn of event.duplicates ?? []) series.dsack.push([timeUs, offset(tsn), offset(tsn) + 1]);
      if (!series.isInTsns) series.edge.push([timeUs, offset(event.ack) + event.window]);
      const dsack = dsackOf(event);
      for (const block of event.sack)
        (block === dsack ? series.dsack : series.sack).push([timeUs, offset(block[0]), offset(block[1])]);
    } else if (event.type === 'fate') {
      const bar = sentBars.get(event.id);
      if (bar && event.fate !== 'delivered') series.lost.push(bar);
    } else if (event.type === 'window') {
      series.cwnd.push([timeUs, event.cwnd]);
      series.ssthresh.push([timeUs, event.ssthresh]);
    }
    if (event.type !== 'send' && event.type !== 'ack') continue;
    series.firstUs = Math.min(series.firstUs, timeUs);
    series.lastUs = Math.max(series.lastUs, timeUs);
  }
  series.firstUs = Math.min(series.firstUs, series.lastUs);
  series.lowest = Math.min(series.lowest, series.highest);
  return series;
}
