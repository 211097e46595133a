import { seqAdd, seqMax, seqReaches } from '../spec/sequence.js';
import type { TraceEvent } from '../spec/trace.js';

/**
 * The ids of TCP's window probes: an empty segment, or one byte into a closed window with nothing else outstanding.
 * As in a capture, such a byte counts as sent only once it is accepted, so a probe is no retransmission.
 */
export function windowProbesOf(trace: readonly TraceEvent[]): Set<number> {
  const probes = new Set<number>();
  let [acked, sentMax, window] = [0, 0, 0];
  for (const event of trace) {
    if (event.type === 'open') [acked, sentMax, window] = [event.seq, event.seq, event.window];
    else if (event.type === 'ack' && seqReaches(event.ack, acked))
      [acked, window] = [event.ack, event.window];
    else if (event.type === 'send' && event.chunks === undefined) {
      const isOneByte =
        window === 0 && event.length === 1 && event.seq === acked && seqReaches(acked, sentMax);
      if (isOneByte || event.length === 0) probes.add(event.id);
      else sentMax = seqMax(sentMax, seqAdd(event.seq, event.length));
    }
  }
  return probes;
}
