import { type Ack, Core } from './core.js';
import { Scoreboard } from './scoreboard.js';

/** RFC 5681, 6582, 6675 and 3042. */
export class Recovery extends Core {
  readonly board = new Scoreboard();
  readonly kind =
    this.style.recovery === 'sack-recovery' && !this.open.sack ? 'newreno' : this.style.recovery;
  phase: 'open' | 'fast' | 'timeout' = 'open';
  recover = this.style.entersAtRecover ? 0 : -1;
  duplicates = 0;
  limited = 0;
  partials = 0;
  highRxt = 0;
  timedOutAt = -1;
  echoedUpTo = 0;
  lastWindow = this.open.window;

  isDuplicate(ack: Ack, upTo: number) {
    const { fault } = this;
    const isBare = !ack.length || fault === 'counts-peer-data';
    const isSame = ack.window === this.lastWindow || fault === 'counts-window-updates';
    const isBusy = this.max > this.una || fault === 'counts-idle-duplicates';
    return upTo === this.una && isBusy && isBare && isSame;
  }

  onDuplicate(hasNews: boolean) {
    const { smss, fault, kind } = this;
    if (this.phase === 'fast') {
      if (kind !== 'sack-recovery') this.cwnd += fault === 'double-inflation' ? 2 * smss : smss;
      if (fault === 'resends-on-each-duplicate') this.resendFirst();
      return;
    }
    this.duplicates++;
    const threshold = fault === 'threshold-of-two' ? 2 : fault === 'no-fast-retransmit' ? 1e9 : 3;
    const isLost = kind === 'sack-recovery' && this.board.isLost(this.una, smss);
    const isPast = this.una > this.recover || (this.una === this.recover && this.entersAtRecover());
    const mayEnter = isPast || kind === 'reno' || fault === 'no-recover-guard';
    if ((this.duplicates === threshold || isLost) && mayEnter) this.enterFast();
    else if (this.style.limitedTransmit && this.duplicates < 3 && this.next === this.max) {
      if (this.open.sack && !hasNews) return;
      const before = this.max;
      if (fault === 'limited-transmit-grows') this.cwnd += smss;
      this.sendNext(this.cwnd + 2 * smss);
      if (fault === 'limited-transmit-bursts') while (this.sendNext(this.cwnd + 4 * smss));
      this.limited += this.max - before;
    }
  }

  entersAtRecover() {
    return this.style.entersAtRecover || this.kind === 'sack-recovery';
  }

  enterFast() {
    if (this.fault === 'no-cut-on-fast-retransmit') this.ssthresh = this.cwnd;
    else if (this.una >= this.echoedUpTo) this.cut(this.max - this.una - this.limited);
    this.cwnd = this.ssthresh + (this.kind === 'sack-recovery' ? 0 : 3 * this.smss);
    this.phase = 'fast';
    this.recover = this.max;
    this.partials = 0;
    this.highRxt = this.endOf(this.una, this.max);
    if (this.kind === 'sack-recovery') this.next = this.max;
    this.isJammed ||= this.fault === 'jams-going-back' && this.next < this.max;
    if (this.fault === 'fast-retransmit-backs-off') this.timer.backOff(this.now);
    if (this.fault !== 'fast-retransmit-needs-cwnd' || this.max - this.una < this.cwnd) this.resendFirst();
  }

  /** RFC 3168, 6.1.2. */
  onEcho() {
    const isNews = this.una > this.reducedUpTo || this.fault === 'cuts-on-each-echo';
    if (!isNews || this.phase !== 'open' || this.fault === 'ignores-echo') return;
    this.cut(Math.min(this.cwnd, this.max - this.una));
    this.cwnd = Math.min(this.cwnd, this.ssthresh);
    this.echoedUpTo = this.max;
  }

  onNewAck(acked: number, isEcho: boolean) {
    const { smss, fault, kind } = this;
    const isFull = fault === 'full-ack-off-by-one' ? this.una > this.recover : this.una >= this.recover;
    let restarts = fault !== 'ack-leaves-timer';
    if (this.phase !== 'fast') {
      if (!isEcho || fault === 'ignores-echo') this.grow(acked);
      if (isFull) this.phase = 'open';
    } else if (isFull || kind === 'reno' || fault === 'partial-ack-ends-recovery') {
      const toFlight = Math.min(this.ssthresh, Math.max(this.max - this.una, smss) + smss);
      if (fault !== 'no-deflation') this.cwnd = this.style.deflatesToFlight ? toFlight : this.ssthresh;
      this.phase = 'open';
    } else if (kind === 'newreno') {
      if (fault === 'cuts-on-partial-ack') this.cut(this.ssthresh);
      const deflated = Math.max(this.cwnd - acked + (acked >= smss ? smss : 0), smss);
      this.cwnd = fault === 'no-partial-deflation' ? this.cwnd + smss : deflated;
      if (fault !== 'partial-ack-resends-nothing') this.resendFirst();
      restarts &&= this.partials++ === 0 || this.style.steady;
    }
    if (fault !== 'duplicates-never-reset') this.duplicates = 0;
    this.limited = 0;
    if (this.una === this.max || fault === 'ack-stops-timer') this.timer.at = null;
    else if (restarts) this.timer.restart(this.now);
  }

  onTimeout() {
    const { fault } = this;
    if (fault === 'cuts-on-each-timeout' && this.timedOutAt === this.una) this.cut(this.ssthresh);
    else if (this.timedOutAt !== this.una && fault !== 'no-cut-on-timeout') this.cut(this.max - this.una);
    this.timedOutAt = this.una;
    this.owesCwr = true;
    this.cwnd = fault === 'timeout-keeps-half' ? this.ssthresh : this.smss;
    this.phase = 'timeout';
    this.recover = fault === 'timeout-forgets-recover' ? -1 : this.max;
    this.duplicates = 0;
    this.limited = 0;
    this.timer.backOff(this.now);
    if (!this.style.keepsScoreboard && fault !== 'trusts-sack') this.board.blocks = [];
    this.next = this.una;
    if (fault !== 'trusts-sack' || this.board.blocks[0]?.[0] !== this.una) this.resendFirst();
    else this.next = this.max;
  }

  pipe() {
    let bytes = 0;
    for (const [left, right] of this.board.holes(this.una, this.max)) {
      if (!this.board.isLost(left, this.smss)) bytes += right - left;
      if (this.fault !== 'pipe-omits-resent') bytes += Math.max(0, Math.min(right, this.highRxt) - left);
    }
    return bytes;
  }

  nextSegment() {
    const from = Math.max(this.una, this.highRxt);
    const top = this.board.highest();
    const [hole] =
      this.fault === 'resends-sacked' && from < top ? [[from, top]] : this.board.holes(from, top);
    const isLost = hole !== undefined && this.board.isLost(hole[0], this.smss);
    if (!isLost && this.sendNext(Number.POSITIVE_INFINITY)) return true;
    if (hole === undefined || this.fault === 'resends-one-hole' || !this.maySend()) return false;
    this.highRxt = this.endOf(hole[0], hole[1]);
    this.transmit(hole[0], this.highRxt);
    return true;
  }

  output() {
    if (this.owesFirst) this.resendFirst();
    if (this.phase === 'fast' && this.kind === 'sack-recovery') {
      while (this.cwnd - this.pipe() >= this.smss && this.nextSegment());
      return;
    }
    do {
      if (this.next < this.max) this.next = this.board.holes(this.next, this.max)[0]?.[0] ?? this.max;
    } while (this.sendNext(this.cwnd));
  }
}
