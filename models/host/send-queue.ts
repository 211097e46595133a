import type { QueuedSegment, Tcb } from './sender-world.js';

/**
 * Fills and empties a sender's retransmission queue. It uses an acknowledged entry again at once, while that is in the
 * cache: in a large window, new ones would live long enough for the garbage collector to copy each of them twice.
 */
export class SendQueue {
  /** How many of the entries before `queueHead` have been used again. */
  private reused = 0;

  /** Adds the segment that leaves now at `sndMax`. */
  add(tcb: Tcb, length: number, retransmissions: number): void {
    const { sndMax: seq, nowUs, tsval } = tcb;
    if (this.reused >= tcb.queueHead) {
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
    const entry = tcb.queue[this.reused++] as QueuedSegment;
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
    tcb.queue.splice(0, tcb.queueHead);
    tcb.queueHead = 0;
    this.reused = 0;
  }
}
