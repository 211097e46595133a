import type { QueuedSegment, Tcb } from './sender-world.js';

/**
 * Fills and empties a sender's retransmission queue. It uses acknowledged entries again: in a large window they
 * live long enough for the garbage collector to copy each of them twice. The spare ones are no part of the state.
 */
export class SendQueue {
  private spare: QueuedSegment[] = [];
  private taken = 0;

  /** Adds the segment that leaves now at `sndMax`. */
  add(tcb: Tcb, length: number, retransmissions: number): void {
    const { sndMax: seq, nowUs, tsval } = tcb;
    if (this.taken === this.spare.length) {
      tcb.queue.push({
        seq,
        length,
        firstSentAtUs: nowUs,
        lastSentAtUs: nowUs,
        firstTsval: tsval,
        retransmissions,
      });
      return;
    }
    const entry = this.spare[this.taken++] as QueuedSegment;
    entry.seq = seq;
    entry.length = length;
    entry.firstSentAtUs = nowUs;
    entry.lastSentAtUs = nowUs;
    entry.firstTsval = tsval;
    entry.retransmissions = retransmissions;
    tcb.queue.push(entry);
  }

  /** Moving the rest down only now and then keeps the cost per ACK flat in the window. */
  compact(tcb: Tcb): void {
    if (tcb.queueHead < 32 || tcb.queueHead * 2 < tcb.queue.length) return;
    this.spare = tcb.queue.splice(0, tcb.queueHead);
    this.taken = 0;
    tcb.queueHead = 0;
  }
}
