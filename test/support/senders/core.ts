// A sender written from the RFCs, with nothing from models/. Positions are offsets from the first byte.
import type { Answer, Message } from '../../../cli/index.js';
import type { Fault } from './faults.js';
import type { Style } from './style.js';
import { Timer } from './timer.js';

export type Open = Extract<Message, { type: 'open' }>;
export type Ack = Extract<Message, { type: 'ack' }>;

/** Sequence numbers, windows and output. */
export class Core {
  readonly smss: number;
  readonly timer: Timer;
  now = 0;
  written = 0;
  una = 0;
  next = 0;
  max = 0;
  window: number;
  cwnd: number;
  ssthresh = 2 ** 30;
  counted = 0;
  ends: number[] = [];
  out: { seq: number; length: number; tsval?: number; ect?: boolean; cwr?: boolean }[] = [];
  probeEnd = 0;
  sentAt = 0;
  /** For pacing: when the next segment may go, whether one waits, and a retransmission that does. */
  freeAt = 0;
  isHeld = false;
  owesFirst = false;
  isReleased = false;
  isJammed = false;
  /** For ECN: the end of the data that the last reduction was for, and whether the peer has yet to be told of it. */
  reducedUpTo = -1;
  owesCwr = false;

  constructor(
    readonly open: Open,
    readonly style: Style,
    readonly fault: Fault | null,
  ) {
    this.smss = Math.ceil(open.mss * style.segmentShare);
    this.window = open.window;
    this.cwnd = this.firstWindow() * (fault === 'first-window-of-16' ? 4 : 1);
    this.timer = new Timer(style, fault);
  }

  firstWindow() {
    return (this.style.firstWindow || (this.smss > 2190 ? 2 : this.smss > 1095 ? 3 : 4)) * this.smss;
  }

  hasEcn() {
    return this.style.ecn && this.open.ecn === true;
  }

  offset(seq: number) {
    return this.fault === 'plain-sequence-compare' ? seq - this.open.seq : (seq - this.open.seq) | 0;
  }

  tsval() {
    return ((this.open.tsval ?? 7) + Math.floor(this.now / (this.open.tick ?? 1000))) >>> 0;
  }

  endOf(left: number, most: number) {
    const cut = this.style.keepsBoundaries ? this.ends.find((end) => end > left) : undefined;
    return Math.min(cut ?? left + this.smss, most);
  }

  maySend() {
    const isFree = this.style.paceUs === null || (this.isReleased && this.now >= this.freeAt);
    this.isHeld ||= !isFree;
    return isFree;
  }

  emit(left: number, right: number) {
    const stamp = this.open.timestamps ? { tsval: this.tsval() } : {};
    const isNew =
      left >= Math.max(this.max, this.probeEnd) && right <= this.una + this.window && right > left;
    const isCapable = this.hasEcn() && (isNew || this.fault === 'resends-ecn-capable');
    const flags = isCapable ? { ect: true, cwr: isNew && this.owesCwr && this.fault !== 'no-cwr' } : {};
    this.owesCwr &&= !isNew;
    this.out.push({ seq: (this.open.seq + left) >>> 0, length: right - left, ...stamp, ...flags });
    this.freeAt = this.now + (this.style.paceUs ?? 0);
  }

  transmit(left: number, right: number) {
    this.emit(left, right);
    this.sentAt = this.now;
    this.timer.sent(this.now, left, right, left < Math.max(this.max, this.probeEnd));
    if (right > this.max) this.ends.push(right);
    this.max = Math.max(this.max, right);
  }

  restartIfIdle() {
    if (this.now - this.sentAt > this.timer.rto) this.cwnd = Math.min(this.cwnd, this.firstWindow());
  }

  resendFirst() {
    this.owesFirst = !this.maySend();
    if (this.owesFirst || this.una === this.max || this.isJammed) return;
    const right = this.endOf(this.una, this.max);
    this.transmit(this.una, right);
    this.next = Math.max(this.next, right);
  }

  /** Sends the segment at SND.NXT if it ends within `limit` of SND.UNA. */
  sendNext(limit: number) {
    const isBlind = this.fault === 'ignores-window';
    const edge = isBlind ? this.written : this.una + this.window;
    let right = this.endOf(this.next, this.written);
    if (right > edge && this.next === this.una && this.fault !== 'no-probe-of-small-window') right = edge;
    const isTiny = this.style.nagle && this.next === this.max && right - this.next < this.smss;
    if (right <= this.next || right > edge || (isTiny && this.max > this.una)) return false;
    const from = this.fault === 'cwnd-limits-bursts' ? this.next : this.una;
    const fits = (this.fault === 'rounds-cwnd-up' ? this.next - this.smss : right) - from <= limit;
    if (!fits || this.isJammed || !this.maySend()) return false;
    this.transmit(this.next, right);
    this.next = right;
    return true;
  }

  probe() {
    const { probe } = this.style;
    const right = Math.min(this.written, this.una + (probe === 'byte' ? 1 : this.smss));
    if (probe === 'empty') return this.emit(this.una - 1, this.una - 1);
    this.emit(this.una, right);
    this.probeEnd = right;
  }

  grow(acked: number) {
    const { smss, fault } = this;
    const { byteLimit } = this.style;
    if (this.cwnd < this.ssthresh || fault === 'never-leaves-slow-start') {
      if (fault === 'double-slow-start') this.cwnd += 2 * smss;
      else if (fault === 'unlimited-byte-counting') this.cwnd += acked;
      else if (fault === 'credits-divided-acks') this.cwnd += smss;
      else this.cwnd += Math.min(acked, (byteLimit || 1) * smss);
      if (fault === 'cwnd-16-bit') this.cwnd = Math.max(smss, this.cwnd & 0xffff);
    } else if (byteLimit === 0) this.cwnd += Math.max(1, Math.floor((smss * smss) / this.cwnd));
    else {
      this.counted += fault === 'fast-avoidance' ? 3 * acked : acked;
      if (this.counted < this.cwnd) return;
      this.counted -= this.cwnd;
      this.cwnd += smss;
    }
  }

  cut(flight: number) {
    const { keeps, cutsLesser } = this.style;
    const base = this.fault === 'halves-cwnd' ? this.cwnd : cutsLesser ? Math.min(flight, this.cwnd) : flight;
    this.ssthresh = Math.max(
      Math.floor(base * (this.fault === 'shallow-cut' ? 0.9 : keeps)),
      (this.fault === 'ssthresh-under-two' ? 1 : 2) * this.smss,
    );
    this.counted = 0;
    this.reducedUpTo = this.max;
    this.owesCwr = true;
  }

  answer(): Answer {
    const isFull = this.fault === 'probes-open-window' && this.max + this.smss > this.una + this.window;
    const isBlocked = this.written > this.max && (isFull || (this.una === this.max && this.window === 0));
    const timerAt = this.timer.wake(this.now, isBlocked && this.fault !== 'no-window-probe');
    const paceAt = this.isHeld ? Math.max(this.now, this.freeAt) : null;
    const wake = paceAt === null ? timerAt : Math.min(paceAt, timerAt ?? paceAt);
    const send = this.out;
    this.out = [];
    return { send, wake, ...(this.style.shows && { cwnd: this.cwnd, ssthresh: this.ssthresh }) };
  }
}
