import { NO_BLOCKS } from '../../../spec/packet.js';
import type { AckEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { wireSeq } from '../../invariants/ledger/pieces.js';
import type { Flow } from './diagnosis/flow.js';

/**
 * A short trace that leaves a judge where the ledger stood before its latest send: the outstanding data up to `max`, the
 * last copy of the first segment before `resentUs`, and the ACK that last moved the window.
 */
export function excerptOf(
  { ledger, open, lastAdvanceUs }: Flow,
  max: number,
  resentUs?: number,
): TraceEvent[] {
  const { una, edge, lastAckedBytes, leastRttUs } = ledger;
  const events: (SendEvent | AckEvent)[] = [];
  const send = (timeUs: number, left: number, right: number): void => {
    if (left < right)
      events.push({ type: 'send', timeUs, id: 0, seq: wireSeq(ledger, left), length: right - left });
  };
  const pieces = ledger.pieces.slice(ledger.head);
  const start = una - lastAckedBytes;
  send(
    Math.min(lastAdvanceUs - Math.max(leastRttUs, 1), pieces[0]?.firstSentAtUs ?? lastAdvanceUs),
    start,
    una,
  );
  for (const { left, right, firstSentAtUs } of pieces)
    send(firstSentAtUs, Math.max(left, una), Math.min(right, max));
  if (lastAckedBytes > 0) {
    const ack = wireSeq(ledger, una);
    events.push({ type: 'ack', timeUs: lastAdvanceUs, ack, window: edge - una, sack: NO_BLOCKS, length: 0 });
  }
  if (resentUs !== undefined) send(resentUs, una, pieces[0]?.right ?? una);
  // What left in the instant of the ACK answers it.
  events.sort((a, b) => a.timeUs - b.timeUs || Number(b.type === 'ack') - Number(a.type === 'ack'));
  const timeUs = events[0]?.timeUs ?? open.timeUs;
  return [{ ...open, timeUs, seq: wireSeq(ledger, start), window: edge - start }, ...events];
}
