// The packets of a run that matter most to a sender, by their kind. Chance alone seldom hits the one ACK that reopens a window.
import type { Target } from '../../spec/scenario/rules.js';
import { seqAdd, seqAfter, seqDiff, seqMax } from '../../spec/sequence.js';
import type { TraceEvent } from '../../spec/trace.js';

/** A packet, as a rule would name it. */
export interface Landmark {
  readonly target: Exclude<Target, 'path'>;
  readonly number: number;
}

export interface Landmarks {
  /** The first packet of each kind. */
  readonly byKind: ReadonlyMap<string, Landmark>;
  /** The segments of new data in all, and when the last of them was acknowledged. */
  readonly segments: number;
  readonly doneUs: number;
}

export function landmarksOf(trace: readonly TraceEvent[]): Landmarks {
  const [open] = trace;
  const byKind = new Map<string, Landmark>();
  if (open?.type !== 'open') return { byKind, segments: 0, doneUs: 0 };
  const counts = { segment: 0, retransmission: 0, ack: 0 };
  const note = (kind: string, target: Landmark['target'], number = counts[target]): void => {
    if (!byKind.has(kind)) byKind.set(kind, { target, number });
  };
  const segmentOf = new Map<number, number>();
  const lost = new Set<number>();
  let { seq: acked, seq: sent, seq: written, window } = open;
  let behindHole: number | undefined;
  let recover: number | null = null;
  let [duplicates, doneUs, lastAck] = [0, 0, 0];
  for (const [index, event] of trace.entries()) {
    if (event.type === 'write') written = seqAdd(written, event.bytes);
    else if (event.type === 'send' && event.length > 0) {
      const end = seqAdd(event.seq, event.length);
      if (seqAfter(end, sent)) {
        segmentOf.set(event.id, ++counts.segment);
        if (end === written) note('last segment of a write', 'segment');
        if (recover !== null) note('new segment in a recovery', 'segment');
      } else {
        counts.retransmission++;
        recover ??= sent;
        note(
          `retransmission on ${trace[index - 1]?.type === 'timer' ? 'a timer' : 'an ACK'}`,
          'retransmission',
        );
      }
      sent = seqMax(sent, end);
    } else if (event.type === 'fate') {
      if (event.fate !== 'delivered') lost.add(event.seq);
      else if (duplicates === 1) behindHole = segmentOf.get(event.id);
    } else if (event.type === 'reply') {
      const bytes = seqDiff(event.ack, acked);
      counts.ack++;
      duplicates = bytes > 0 ? 0 : duplicates + 1;
      if (duplicates === 3) note('third duplicate', 'ack');
      if (duplicates === 3 && behindHole !== undefined && lost.has(acked))
        note('segment behind a loss', 'segment', behindHole);
      if (bytes > 0 && recover !== null)
        note(seqAfter(recover, event.ack) ? 'partial ACK' : 'full ACK', 'ack');
      if (bytes > 0 && event.ack === written) lastAck = counts.ack;
      if (
        window >= 2 * open.mss &&
        event.window < 2 * open.mss &&
        open.window > window &&
        seqDiff(written, event.ack) > 2 * window
      )
        note('ACK before the window closes', 'ack', counts.ack - 1);
      if (window < open.mss && event.window > window && seqAfter(written, event.ack))
        note(`update of a ${window === 0 ? 'zero' : 'small'} window`, 'ack');
      if (bytes > 0) [acked, doneUs] = [event.ack, event.timeUs];
      if (recover !== null && !seqAfter(recover, acked)) recover = null;
      window = event.window;
    }
  }
  if (lastAck > 0) note('ACK of all data', 'ack', lastAck);
  return { byKind, segments: counts.segment, doneUs };
}
