import { hasEcnEcho } from '../../spec/notices.js';
import type { Ack, PacketOptions, Segment } from '../../spec/packet.js';
import { seqAdd, seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { type Act, NO_ACTS } from '../../spec/trace.js';
import type { Role } from '../machine/definition.js';
import {
  checkIfAppLimited,
  markAppLimited,
  newDelivery,
  noteLost,
  sampleRate,
  unmarkLost,
} from './delivery-rate.js';
import { withOption } from './host.js';
import type { MachineGroup } from './machine-set.js';
import { leak } from './pacer.js';
import { SendLoop } from './send-loop.js';
import type { AckView, SenderCommands, SenderEvent, SenderVariable, Tcb } from './sender-world.js';
import { newAckView, takeAck } from './take-ack.js';
import { type Connection, newTcb, tsvalAt } from './tcb.js';

const VERDICTS: ReadonlySet<SenderEvent> = new Set([
  'spuriousTimeout',
  'lateSpuriousTimeout',
  'spuriousFastRetransmit',
  'lateSpuriousFastRetransmit',
  'undone',
]);

/** The roles whose ssthresh is a matter of their own law. If any other raises it, that is an undo. */
const OWNS_WINDOW: ReadonlySet<Role> = new Set(['start-up', 'window', 'threshold']);

const NO_LIMIT = -1;

/** A TCP sender with every decision left to its machines. */
export class SenderHost extends SendLoop implements SenderCommands {
  /** Recoveries begun, for reports. They are no part of the state. */
  fastRetransmits = 0;
  timeouts = 0;
  /** What the machines did about the latest input, for the judge to check. */
  acts = NO_ACTS;
  private readonly ack: AckView;
  /** The most that this ACK may add to cwnd. */
  private growthBytes = NO_LIMIT;

  constructor(
    group: MachineGroup,
    connection: Connection,
    protected readonly transmit: (segment: Segment) => void,
  ) {
    const ack = newAckView();
    const block = newTcb(connection, group.samplesRate ? newDelivery() : null);
    super(group, block, ({ context, parameters, tcb, host }) => ({ context, parameters, tcb, host, ack }));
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
    const { tcb, ack } = this;
    const { cwnd } = tcb;
    this.begin(nowUs);
    if (tcb.isProbing && packet.ack === seqAdd(tcb.sndMax, 1)) this.enqueue(1, 1);
    if (seqAfter(packet.ack, tcb.sndMax)) return; // rfc9293/3.10.7.4/unsent
    this.sendQueue.compact(tcb);
    takeAck(tcb, ack, packet);
    if (tcb.delivery !== null) ack.rateSample = sampleRate(tcb.delivery, tcb, ack);
    this.raise.ack(this.machines);
    if (tcb.lossRecovery === 'timeout' && seqReaches(tcb.sndUna, tcb.recoveryPoint))
      tcb.lossRecovery = 'none';
    if (tcb.cwrPoint !== null && seqReaches(tcb.sndUna, tcb.cwrPoint)) tcb.cwrPoint = null;
    if (ack.rateSample !== null) this.raise.rateSample(this.machines);
    this.output();
    // A window machine that goes by an estimate may have cut nothing for a mark, and then a loss still has to.
    if (
      tcb.cwrPoint !== null &&
      this.acts.includes('reduction') &&
      tcb.cwnd >= cwnd &&
      tcb.ssthresh > Math.max(cwnd, 2 * tcb.smss)
    )
      tcb.cwrPoint = null;
  }

  onTimer(nowUs: number): void {
    const { tcb } = this;
    this.begin(nowUs);
    this.machines.fireTimers(nowUs);
    if (this.named.length > 0 && tcb.flightSize > 0 && tcb.lossRecovery === 'none') this.state('probe');
    this.output();
  }

  private begin(nowUs: number): void {
    const { tcb, ack } = this;
    tcb.nowUs = nowUs;
    if (tcb.timestamps) tcb.tsval = tsvalAt(tcb, nowUs);
    if (tcb.pacingRate > 0) leak(tcb);
    if (tcb.delivery !== null) checkIfAppLimited(tcb.delivery, tcb);
    ack.ackedBytes = 0;
    ack.deliveredBytes = 0;
    ack.rateSample = null;
    tcb.rtoOffsetUs = 0;
    this.growthBytes = NO_LIMIT;
    this.acts = NO_ACTS;
  }

  private state(act: Act): void {
    if (!this.acts.includes(act)) this.acts = [...this.acts, act];
  }

  override signal(event: SenderEvent): void {
    if (VERDICTS.has(event)) this.state('undo');
    super.signal(event);
  }

  override startTimer(delayUs: number): void {
    super.startTimer(delayUs);
    if (this.machines.currentRole() === 'timer') this.tcb.rtoAtUs = this.tcb.nowUs + Math.ceil(delayUs);
  }

  override stopTimer(): void {
    super.stopTimer();
    if (this.machines.currentRole() === 'timer') this.tcb.rtoAtUs = null;
  }

  setCwnd(bytes: number): void {
    this.tcb.cwnd = bytes;
    if (this.machines.currentRole() !== 'window') this.growthBytes = 0;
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

  setPacingRate(bytesPerSecond: number, burstBytes = this.tcb.smss): void {
    const { tcb } = this;
    tcb.pacingRate = bytesPerSecond;
    tcb.burstBytes = burstBytes;
    tcb.pacedAtUs = tcb.nowUs;
  }

  setRtt(srttUs: number, rttvarUs: number): void {
    this.tcb.srttUs = srttUs;
    this.tcb.rttvarUs = rttvarUs;
  }

  setRto(rtoUs: number): void {
    this.tcb.rtoUs = rtoUs;
  }

  setOption(name: string, value: PacketOptions[string] | undefined): void {
    this.tcb.options = withOption(this.tcb.options, name, value);
  }

  set(variable: SenderVariable, value: number): void {
    this.tcb[variable] = value;
  }

  grow(): void {
    const { tcb, growthBytes } = this;
    if (growthBytes === 0 || this.ack.ackedBytes === 0) return;
    const { cwnd } = tcb;
    this.raise.grow(this.machines);
    if (growthBytes !== NO_LIMIT) tcb.cwnd = Math.min(tcb.cwnd, cwnd + growthBytes);
  }

  limitGrowth(bytes: number): void {
    if (this.growthBytes === NO_LIMIT || bytes < this.growthBytes) this.growthBytes = Math.max(0, bytes);
  }

  reduceWindow(cause: 'loss' | 'mark' = 'loss'): void {
    const { tcb, machines } = this;
    if (cause === 'loss' && tcb.cwrPoint !== null) return; // rfc3168/6.1.2/once
    this.state('reduction');
    machines.tellRole('start-up', 'fastRetransmit');
    if (cause === 'loss' || !machines.tellRole('window', 'mark'))
      machines.tellRole('window', 'fastRetransmit');
    if (cause === 'mark') tcb.cwrPoint = tcb.sndMax;
    this.signal('reduced');
  }

  beginFastRecovery(style: 'inflating' | 'selective'): void {
    const { tcb } = this;
    this.fastRetransmits++;
    this.state('fast-recovery');
    // rfc3168/6.1.2/once
    if (tcb.lossRecovery === 'none' && tcb.cwrPoint !== null && seqBefore(tcb.sndUna, tcb.cwrPoint))
      this.machines.tellAllBut('window', 'fastRetransmit');
    else this.signal('fastRetransmit');
    this.beginRecovery(style);
  }

  endFastRecovery(): void {
    this.tcb.lossRecovery = 'none';
  }

  beginTimeoutRecovery(): void {
    const { tcb } = this;
    this.timeouts++;
    this.state('timeout');
    this.signal('timeout');
    this.beginRecovery('timeout');
    this.markLost(tcb.sndUna, tcb.sndMax);
    tcb.sndNxt = tcb.sndUna;
    tcb.sacked = []; // rfc2018/5/timeout
    tcb.sackedBytes = 0;
  }

  private beginRecovery(style: Tcb['lossRecovery']): void {
    const { tcb, ack } = this;
    // An echo on the very duplicate may be a new mark, which this reduction then answers too.
    const isOnAck = ack.deliveredBytes > 0 || style === 'inflating';
    const isEcho = tcb.ecn && isOnAck && hasEcnEcho(ack.packet);
    if (tcb.lossRecovery === 'none') tcb.wasMarked = tcb.cwrPoint !== null || isEcho;
    tcb.lossRecovery = style;
    tcb.recoveryPoint = tcb.sndMax;
  }

  resume(): void {
    const { tcb } = this;
    this.state('resume');
    this.named.length = 0;
    tcb.sndNxt = tcb.sndMax;
    tcb.lossRecovery = 'none';
    if (tcb.delivery !== null) unmarkLost(tcb.delivery, tcb);
    this.signal('resume');
  }

  markLost(left: number, right: number): void {
    const { delivery } = this.tcb;
    if (delivery === null || !seqBefore(left, right)) return;
    const { lost } = delivery;
    noteLost(delivery, left, right, () => this.signal('lost'));
    // The losses that an ACK reveals belong to its own sample (bbr/4.1.2.3/sample).
    if (this.ack.rateSample !== null) this.ack.rateSample.lost += delivery.lost - lost;
  }

  markAppLimited(): void {
    if (this.tcb.delivery !== null) markAppLimited(this.tcb.delivery);
  }

  discountDuplicate(dupAcks: number): void {
    this.ack.isDuplicate = false;
    this.tcb.dupAcks = dupAcks;
  }

  reportPipe(bytes: number): void {
    this.tcb.pipe = bytes;
    this.signal('pipe');
  }

  measure(rttUs: number | null): void {
    this.ack.measuredUs = rttUs;
  }

  reportSample(rttUs: number): void {
    this.tcb.rttSampleUs = rttUs;
    this.raise.rttSample(this.machines);
  }
}
