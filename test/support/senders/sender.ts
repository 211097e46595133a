import type { Message, Sender } from '../../../cli/index.js';
import type { Ack } from './core.js';
import type { Fault } from './faults.js';
import { queued } from './queued.js';
import { Recovery } from './recovery.js';
import { PLAIN, type Style } from './style.js';

/** Takes the messages, and adds RFC 5682, 3522, 3708 and 4015. */
class Connection extends Recovery {
  readonly detector =
    (this.style.detector === 'eifel' && !this.open.timestamps) ||
    (this.style.detector === 'dsack-undo' && !this.open.sack)
      ? null
      : this.style.detector;
  frto: 0 | 1 | 2 = 0;
  saved: { pipe: number; tsval: number; end: number } | null = null;
  resent: { left: number; right: number; isReported: boolean }[] = [];
  hasSeenDsack = false;
  isDsackOff = false;

  claims() {
    const detection = this.detector === null ? [] : [this.detector, 'eifel-response'];
    return [
      this.kind,
      ...(this.style.limitedTransmit ? ['limited-transmit'] : []),
      ...detection,
      ...(this.style.ecn ? ['ecn'] : []),
    ];
  }

  override transmit(left: number, right: number) {
    if (left < this.max) {
      const isRepeat = this.resent.some((each) => each.left < right && each.right > left);
      if (isRepeat && this.detector === 'dsack-undo' && this.fault !== 'dsack-ignores-repeats')
        this.saved = null;
      this.resent.push({ left, right, isReported: false });
    }
    super.transmit(left, right);
  }

  override enterFast() {
    this.saved = null;
    super.enterFast();
  }

  override onTimeout() {
    const isFirst = this.phase === 'open' && this.una >= this.recover;
    if (isFirst) {
      const pipe = Math.max(this.max - this.una, this.ssthresh);
      this.saved = { pipe, tsval: this.tsval(), end: this.endOf(this.una, this.max) };
      this.resent = [];
    } else if (this.frto === 2) this.saved = null;
    const tests = this.detector === 'f-rto' && this.fault !== 'detector-is-blind';
    this.frto = tests && (isFirst || this.frto === 1) ? 1 : 0;
    super.onTimeout();
  }

  undo(acked: number) {
    if (this.saved === null) return;
    const burst = this.fault === 'undo-bursts' ? 20 * this.smss : Math.min(acked, this.firstWindow());
    this.cwnd = Math.max(this.max - this.una + burst, this.smss);
    this.ssthresh = this.saved.pipe;
    this.saved = null;
    if (this.fault === 'undo-still-goes-back') return;
    this.next = this.max;
    this.recover = this.una - 1;
    this.phase = 'open';
  }

  /** Whether this ACK shows that the timeout was spurious. */
  detect(ack: Ack, acked: number, isDuplicate: boolean, dsack: readonly number[] | undefined) {
    const { saved, fault } = this;
    if (saved === null) return false;
    if (this.detector === 'eifel' && acked > 0) {
      const age = ((ack.tsecr ?? 0) - saved.tsval) | 0;
      const isOlder = fault === 'plain-timestamp-compare' ? (ack.tsecr ?? 0) < saved.tsval : age < 0;
      const isClear = dsack === undefined && (this.hasSeenDsack || this.una < this.max);
      if ((isOlder || (fault === 'eifel-takes-equal' && age === 0)) && isClear) return true;
      this.saved = null;
    } else if (this.detector === 'dsack-undo' && dsack !== undefined && !this.isDsackOff) {
      const [left = 0, right = 0] = dsack.map((seq) => this.offset(seq));
      const reported = this.resent.filter((each) => each.left >= left && each.right <= right);
      for (const each of reported) each.isReported = true;
      this.isDsackOff = reported.length === 0;
      if (this.isDsackOff || left === this.una - acked) this.saved = null;
      else return fault === 'one-dsack-undoes' || this.resent.every(({ isReported }) => isReported);
    } else if (this.frto !== 0 && (acked > 0 || isDuplicate)) return this.testTimeout(acked, saved.end);
    return false;
  }

  testTimeout(acked: number, resentEnd: number) {
    const step = this.frto;
    this.frto = 0;
    if (step === 2 && acked === 0) this.cwnd = 3 * this.smss;
    if (step === 2) return acked > 0 || this.fault === 'f-rto-takes-duplicate';
    const coversAll = this.una >= this.recover && this.fault !== 'f-rto-ignores-recover';
    if (acked === 0 || coversAll || this.una < resentEnd) return false;
    if (this.fault === 'f-rto-trusts-first-ack') return true;
    const { next, max } = this;
    this.next = max;
    if (this.sendNext(Number.POSITIVE_INFINITY)) this.sendNext(Number.POSITIVE_INFINITY);
    this.next = next;
    if (this.max > max) this.frto = 2;
    return false;
  }

  onAck(ack: Ack) {
    const upTo = this.offset(ack.ack);
    const sent = this.fault === 'accepts-queued-ack' ? this.written : Math.max(this.max, this.probeEnd);
    if (upTo > sent && this.fault !== 'accepts-unsent-ack') return;
    const isDuplicate = this.isDuplicate(ack, upTo);
    if (ack.length && this.fault === 'forgets-among-peer-data') this.duplicates = 0;
    if (!isDuplicate && this.phase === 'fast' && this.fault === 'any-ack-ends-recovery')
      Object.assign(this, { phase: 'open', cwnd: this.ssthresh, duplicates: 0 });
    if (upTo >= this.una || this.style.heedsOldAcks) this.lastWindow = ack.window;
    if (this.fault === 'takes-old-windows') this.window = ack.window;
    if (upTo < this.una) return;
    const acked = upTo - this.una;
    this.window = ack.window;
    this.una = upTo;
    this.max = Math.max(this.max, upTo);
    if (this.fault !== 'resends-acknowledged' || this.next === this.max)
      this.next = Math.max(this.next, upTo);
    const [first, second] = (ack.sack ?? []).map((block) => block.map((seq) => this.offset(seq)));
    const isDsack = first && (first[0] < upTo || (second && first[0] >= second[0] && first[1] <= second[1]));
    let hasNews = false;
    this.board.trim(upTo);
    for (const [left, right] of ack.sack ?? [])
      hasNews = this.board.add(Math.max(upTo, this.offset(left)), this.offset(right)) || hasNews;
    const isSpurious = this.detect(ack, acked, isDuplicate, isDsack ? ack.sack?.[0] : undefined);
    this.hasSeenDsack ||= Boolean(isDsack);
    if (acked > 0) {
      this.timer.acked(this.now, upTo);
      this.onNewAck(acked, ack.ece === true);
    }
    if (ack.ece && this.hasEcn()) this.onEcho();
    if (isSpurious) this.undo(acked);
    else if (this.kind === 'sack-recovery' ? hasNews : isDuplicate) this.onDuplicate(hasNews);
  }

  take(message: Message) {
    const { timer } = this;
    this.now = message.now;
    this.isHeld = false;
    this.isReleased = message.type === 'timer';
    if (message.type === 'write') this.written += message.bytes;
    else if (message.type === 'ack') this.onAck(message);
    else if (timer.at !== null && this.now >= timer.at) this.onTimeout();
    else if (timer.probeAt !== null && this.now >= timer.probeAt) {
      this.probe();
      timer.probed();
    }
    if (this.una === this.max && this.written > this.max) this.restartIfIdle();
    if (this.frto === 0 || this.owesFirst) this.output();
    return this.answer();
  }
}

/** A sender of that style, correct unless it is given a fault. */
export function senderOf(differences: Partial<Style> = {}, fault: Fault | null = null): Sender {
  const style = { ...PLAIN, ...differences };
  let connection: Connection;
  const sender: Sender = (message) => {
    if (message.type !== 'open') return connection.take(message);
    connection = new Connection(message, style, fault);
    return {
      ...connection.answer(),
      ecn: connection.hasEcn(),
      ...(style.claims && { implements: connection.claims() }),
    };
  };
  return style.queueUs === null ? sender : queued(sender, style.queueUs);
}
