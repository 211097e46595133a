import type { Segment } from '../../spec/packet.js';
import { covers } from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqDiff } from '../../spec/sequence.js';
import { noteSent } from './delivery-rate.js';
import { Host } from './host.js';
import { pacingDelayUs } from './pacer.js';
import { SendQueue } from './send-queue.js';
import type { SenderEvent, Tcb } from './sender-world.js';
import { endOf, newSegmentBytes, segmentAt, segmentEndAt } from './tcb.js';

/** In the place of a sequence number: the first segment that was never sent. */
const NEW_DATA = -1;

/** The half of a TCP sender that sends. No segment leaves but from `output`. */
export abstract class SendLoop extends Host<Tcb, SenderEvent> {
  protected readonly sendQueue = new SendQueue();
  /** The segments that machines have named for this input, and that have not left yet. */
  protected named: number[] = [];
  protected abstract readonly transmit: (segment: Segment) => void;

  retransmit(seq: number): void {
    this.named.push(seq);
  }

  sendNew(): void {
    this.named.push(NEW_DATA);
  }

  override wakeUs(): number | null {
    const timerUs = super.wakeUs();
    const { nextSendAtUs } = this.tcb;
    return nextSendAtUs === null ? timerUs : Math.min(nextSendAtUs, timerUs ?? nextSendAtUs);
  }

  /** Ends each input: how early may a segment leave, and which is next? */
  protected output(): void {
    const { tcb, raise, machines } = this;
    tcb.nextSendAtUs = null;
    this.sendNamed();
    raise.output(machines);
    this.sendNamed();
    while (this.isGateOpen() && (raise.nextSegment(machines) ? this.sendNamed() : this.sendInOrder()));
    if (tcb.flightSize === 0 && tcb.unsentBytes > 0 && this.sendableBytes() === 0) this.signal('blocked');
  }

  private isGateOpen(): boolean {
    const { tcb } = this;
    const delayUs = tcb.pacingRate === 0 ? 0 : pacingDelayUs(tcb);
    if (delayUs === 0) return true;
    if (tcb.unsentBytes > 0 || tcb.lossRecovery !== 'none' || tcb.sndNxt !== tcb.sndMax)
      tcb.nextSendAtUs = tcb.nowUs + delayUs;
    return false;
  }

  /** Returns whether any data has left. */
  private sendNamed(): boolean {
    if (this.named.length === 0) return false;
    let hasSent = false;
    // A machine that hears of one send can name another.
    for (const seq of this.named)
      hasSent = (seq === NEW_DATA ? this.sendUnsent() : this.resend(seq)) || hasSent;
    this.named = [];
    return hasSent;
  }

  private sendableBytes(): number {
    return newSegmentBytes(this.tcb, Math.min(this.tcb.cwnd, this.tcb.sndWnd));
  }

  /** rfc5681/2/window, where no machine has chosen. */
  private sendInOrder(): boolean {
    const { tcb } = this;
    while (seqBefore(tcb.sndNxt, tcb.sndMax)) {
      const end = segmentEndAt(tcb, tcb.sndNxt);
      if (!covers(tcb.sacked, tcb.sndNxt, end))
        return seqDiff(end, tcb.sndUna) <= Math.min(tcb.cwnd, tcb.sndWnd) && this.resend(tcb.sndNxt);
      tcb.sndNxt = end; // rfc2018/5/skip
    }
    const bytes = this.sendableBytes();
    if (bytes > 0) this.sendBytes(bytes);
    return bytes > 0;
  }

  private sendUnsent(): boolean {
    const { tcb } = this;
    const bytes = newSegmentBytes(tcb);
    if (bytes > 0) this.sendBytes(bytes);
    else if (tcb.flightSize === 0 && tcb.unsentBytes > 0) this.probeWindow();
    return bytes > 0;
  }

  private sendBytes(length: number): void {
    const { tcb } = this;
    this.raise.sending(this.machines);
    this.emit(tcb.sndMax, length, tcb.isProbing);
    // A probe has carried the first byte already, so this segment's ACK is ambiguous too.
    this.enqueue(length, tcb.isProbing ? 1 : 0);
    if (tcb.lossRecovery === 'none' && tcb.flightSize > tcb.cwnd) tcb.limitedTransmitBytes += length;
    this.raise.sent(this.machines);
  }

  private resend(seq: number): boolean {
    const { tcb } = this;
    const segment = segmentAt(tcb, seq);
    if (segment === undefined) return false;
    segment.retransmissions++;
    segment.lastSentAtUs = tcb.nowUs;
    if (tcb.sndNxt === segment.seq) tcb.sndNxt = endOf(segment);
    tcb.lastSentSeq = segment.seq;
    this.signal('retransmitting');
    this.emit(segment.seq, segment.length, true);
    this.signal('retransmitted');
    return true;
  }

  /** Its one byte counts as outstanding only once it is acknowledged. */
  private probeWindow(): void {
    const { tcb } = this;
    tcb.isProbing = true;
    this.raise.sending(this.machines);
    this.transmit({
      seq: tcb.sndMax,
      length: 1,
      tsval: tcb.timestamps ? tcb.tsval : undefined,
      options: tcb.options,
    });
  }

  protected enqueue(length: number, retransmissions: number): void {
    const { tcb } = this;
    const seq = tcb.sndMax;
    this.sendQueue.add(tcb, length, retransmissions);
    tcb.sndMax = seqAdd(seq, length);
    if (tcb.sndNxt === seq) tcb.sndNxt = tcb.sndMax;
    tcb.flightSize += length;
    tcb.unsentBytes -= length;
    tcb.isProbing = false;
  }

  private emit(seq: number, length: number, isRetransmission: boolean): void {
    const { tcb } = this;
    tcb.lastSentAtUs = tcb.nowUs;
    tcb.lastSentSeq = seq;
    tcb.lastSentLength = length;
    if (tcb.pacingRate > 0) tcb.bucketBytes += length;
    if (tcb.delivery !== null) noteSent(tcb.delivery, tcb.nowUs, seq, seqAdd(seq, length), isRetransmission);
    this.transmit({ seq, length, tsval: tcb.timestamps ? tcb.tsval : undefined, options: tcb.options });
  }
}
