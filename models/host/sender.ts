import type { Ack, PacketOptions, Segment } from '../../spec/packet.js';
import { covers } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqDiff, seqReaches } from '../../spec/sequence.js';
import { type Act, NO_ACTS } from '../../spec/trace.js';
import type { Role } from '../machine/definition.js';
import { Host, withOption } from './host.js';
import type { Crew } from './machine-set.js';
import { SendQueue } from './send-queue.js';
import type { AckView, SenderCommands, SenderEvent, Tcb } from './sender-world.js';
import { newAckView, takeAck } from './take-ack.js';
import { type Connection, endOf, newSegmentBytes, newTcb, segmentAt, segmentEndAt, tsvalAt } from './tcb.js';

const VERDICTS: ReadonlySet<SenderEvent> = new Set([
  'spuriousTimeout',
  'lateSpuriousTimeout',
  'spuriousFastRetransmit',
  'lateSpuriousFastRetransmit',
  'undone',
]);

/** The roles whose ssthresh is a matter of their own law. If any other raises it, that is an undo. */
const OWNS_WINDOW: ReadonlySet<Role> = new Set(['start-up', 'window', 'threshold']);

/** A TCP sender with every decision left to its machines. */
export class SenderHost extends Host<Tcb, SenderEvent> implements SenderCommands {
  /** Recoveries begun, for reports. They are no part of the state. */
  fastRetransmits = 0;
  timeouts = 0;
  /** What the machines did about the latest input, for the judge to check. */
  acts = NO_ACTS;
  private readonly ack: AckView;
  private readonly sendQueue = new SendQueue();
  private isCwndSettled = false;
  private sends = 0;

  constructor(
    crew: Crew,
    connection: Connection,
    private readonly transmit: (segment: Segment) => void,
  ) {
    const ack = newAckView();
    super(crew, newTcb(connection), ({ context, parameters, tcb, host }) => ({
      context,
      parameters,
      tcb,
      host,
      ack,
    }));
    this.ack = ack;
    this.signal('open');
  }

  onWrite(nowUs: number, bytes: number): void {
    this.begin(nowUs);
    this.tcb.unsentBytes += bytes;
    this.output();
  }

  /** Whether the machines let this ACK in. */
  admits(nowUs: number, packet: Ack): boolean {
    this.ack.packet = packet;
    return this.passes(nowUs, 'arriving');
  }

  onAck(nowUs: number, packet: Ack): void {
    const { tcb } = this;
    this.begin(nowUs);
    if (tcb.isProbing && packet.ack === seqAdd(tcb.sndMax, 1)) this.enqueue(1, 1);
    if (seqAfter(packet.ack, tcb.sndMax)) return; // rfc9293/3.10.7.4/unsent
    this.sendQueue.compact(tcb);
    takeAck(tcb, this.ack, packet);
    this.raise.ack(this.machines);
    if (tcb.lossRecovery === 'timeout' && seqReaches(tcb.sndUna, tcb.recoveryPoint))
      tcb.lossRecovery = 'none';
    this.output();
  }

  onTimer(nowUs: number): void {
    this.begin(nowUs);
    this.ack.ackedBytes = 0;
    this.ack.deliveredBytes = 0;
    const { sends, tcb } = this;
    const isOutstanding = tcb.flightSize > 0;
    this.machines.fireTimers(nowUs);
    if (this.sends > sends && isOutstanding && tcb.lossRecovery === 'none') this.state('probe');
    this.output();
  }

  private begin(nowUs: number): void {
    const { tcb } = this;
    tcb.nowUs = nowUs;
    if (tcb.timestamps) tcb.tsval = tsvalAt(tcb, nowUs);
    this.isCwndSettled = false;
    this.acts = NO_ACTS;
  }

  private state(act: Act): void {
    if (!this.acts.includes(act)) this.acts = [...this.acts, act];
  }

  override signal(event: SenderEvent): void {
    if (VERDICTS.has(event)) this.state('undo');
    super.signal(event);
  }

  /** rfc5681/2/window */
  private output(): void {
    const { tcb } = this;
    this.raise.output(this.machines);
    if (tcb.isOutputHeld) {
      tcb.isOutputHeld = false;
      return;
    }
    const window = Math.min(tcb.cwnd, tcb.sndWnd);
    while (seqBefore(tcb.sndNxt, tcb.sndMax)) {
      const end = segmentEndAt(tcb, tcb.sndNxt);
      if (covers(tcb.sacked, tcb.sndNxt, end))
        tcb.sndNxt = end; // rfc2018/5/skip
      else if (seqDiff(end, tcb.sndUna) <= window) this.retransmit(tcb.sndNxt);
      else return;
    }
    for (let bytes = newSegmentBytes(tcb, window); bytes > 0; bytes = newSegmentBytes(tcb, window))
      this.sendBytes(bytes);
    if (tcb.flightSize === 0 && tcb.unsentBytes > 0) this.signal('blocked');
  }

  private enqueue(length: number, retransmissions: number): void {
    const { tcb } = this;
    const seq = tcb.sndMax;
    this.sendQueue.add(tcb, length, retransmissions);
    tcb.sndMax = seqAdd(seq, length);
    if (tcb.sndNxt === seq) tcb.sndNxt = tcb.sndMax;
    tcb.flightSize += length;
    tcb.unsentBytes -= length;
    tcb.isProbing = false;
  }

  private emit(seq: number, length: number): void {
    const { tcb } = this;
    tcb.lastSentAtUs = tcb.nowUs;
    tcb.lastSentSeq = seq;
    tcb.lastSentLength = length;
    this.sends++;
    this.transmit({ seq, length, tsval: tcb.timestamps ? tcb.tsval : undefined, options: tcb.options });
  }

  private sendBytes(length: number): void {
    const { tcb } = this;
    this.raise.sending(this.machines);
    this.emit(tcb.sndMax, length);
    // A probe has carried the first byte already, so this segment's ACK is ambiguous too.
    this.enqueue(length, tcb.isProbing ? 1 : 0);
    if (tcb.lossRecovery === 'none' && tcb.flightSize > tcb.cwnd) tcb.limitedTransmitBytes += length;
    this.raise.sent(this.machines);
  }

  sendNew(): void {
    const bytes = newSegmentBytes(this.tcb);
    if (bytes > 0) this.sendBytes(bytes);
  }

  retransmit(seq: number): void {
    const { tcb } = this;
    const segment = segmentAt(tcb, seq);
    if (segment === undefined) return;
    segment.retransmissions++;
    segment.lastSentAtUs = tcb.nowUs;
    if (tcb.sndNxt === segment.seq) tcb.sndNxt = endOf(segment);
    tcb.lastSentSeq = segment.seq;
    this.signal('retransmitting');
    this.emit(segment.seq, segment.length);
    this.signal('retransmitted');
  }

  sendWindowProbe(): void {
    if (this.tcb.unsentBytes === 0) return;
    this.tcb.isProbing = true;
    this.raise.sending(this.machines);
    this.transmit({
      seq: this.tcb.sndMax,
      length: 1,
      tsval: this.tcb.timestamps ? this.tcb.tsval : undefined,
      options: this.tcb.options,
    });
  }

  setCwnd(bytes: number): void {
    this.tcb.cwnd = bytes;
  }

  settleCwnd(bytes: number): void {
    this.tcb.cwnd = bytes;
    this.isCwndSettled = true;
  }

  setSsthresh(bytes: number): void {
    if (OWNS_WINDOW.has(this.machines.currentRole())) this.state('estimate');
    this.tcb.ssthresh = bytes;
  }

  setInitialWindow(bytes: number): void {
    this.tcb.initialWindow = bytes;
    this.tcb.cwnd = bytes;
  }

  setDupThresh(count: number): void {
    this.tcb.dupThresh = count;
  }

  discountDuplicate(dupAcks: number): void {
    this.ack.isDuplicate = false;
    this.tcb.dupAcks = dupAcks;
  }

  capLimitedTransmit(bytes: number): void {
    this.tcb.limitedTransmitCapBytes = bytes;
  }

  grow(): void {
    if (!this.isCwndSettled && this.ack.ackedBytes > 0) this.raise.grow(this.machines);
  }

  beginFastRecovery(style: 'inflating' | 'selective'): void {
    this.fastRetransmits++;
    this.state('fast-recovery');
    this.signal('fastRetransmit');
    this.tcb.lossRecovery = style;
    this.tcb.recoveryPoint = this.tcb.sndMax;
  }

  endFastRecovery(): void {
    this.tcb.lossRecovery = 'none';
  }

  reduceWindow(): void {
    this.state('reduction');
    this.machines.tellRole('start-up', 'fastRetransmit');
    this.machines.tellRole('window', 'fastRetransmit');
  }

  countFlight(bytes: number): void {
    this.tcb.limitedTransmitBytes = this.tcb.flightSize - bytes;
  }

  reportPipe(bytes: number): void {
    this.tcb.pipe = bytes;
    this.signal('pipe');
  }

  skipAhead(): void {
    this.tcb.sndNxt = this.tcb.sndMax;
  }

  beginTimeoutRecovery(): void {
    const { tcb } = this;
    this.timeouts++;
    this.state('timeout');
    this.signal('timeout');
    tcb.lossRecovery = 'timeout';
    tcb.recoveryPoint = tcb.sndMax;
    tcb.sndNxt = tcb.sndUna;
    tcb.sacked = []; // rfc2018/5/timeout
    tcb.sackedBytes = 0;
  }

  resume(): void {
    this.state('resume');
    this.tcb.sndNxt = this.tcb.sndMax;
    this.tcb.lossRecovery = 'none';
    this.signal('resume');
  }

  holdOutput(): void {
    this.tcb.isOutputHeld = true;
  }

  leaveTimer(): void {
    this.ack.leavesTimer = true;
  }

  markActive(): void {
    this.tcb.lastSentAtUs = this.tcb.nowUs;
  }

  setRtt(srttUs: number, rttvarUs: number): void {
    this.tcb.srttUs = srttUs;
    this.tcb.rttvarUs = rttvarUs;
  }

  setRto(rtoUs: number): void {
    this.tcb.rtoUs = rtoUs;
  }

  measure(rttUs: number | null): void {
    this.ack.measuredUs = rttUs;
    // Only an ACK of new data restarts the timer (rfc6298/5.3).
    if (this.ack.ackedBytes === 0) this.leaveTimer();
  }

  setTick(tickUs: number): void {
    this.tcb.tickUs = tickUs;
  }

  setTsval(tsval: number): void {
    this.tcb.tsval = tsval;
  }

  reportSample(rttUs: number): void {
    this.tcb.rttSampleUs = rttUs;
    this.raise.rttSample(this.machines);
  }

  setOption(name: string, value: PacketOptions[string] | undefined): void {
    this.tcb.options = withOption(this.tcb.options, name, value);
  }
}
