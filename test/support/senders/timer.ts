import type { Fault } from './faults.js';
import type { Style } from './style.js';

/** RFC 6298, and the persist timer. */
export class Timer {
  at: number | null = null;
  probeAt: number | null = null;
  rto: number;
  private probes = 0;
  private srtt: number | null = null;
  private rttvar = 0;
  private timed: { end: number; at: number } | null = null;

  constructor(
    private readonly style: Style,
    private readonly fault: Fault | null,
  ) {
    this.rto = Math.max(1e6, style.minRtoUs);
  }

  private after(now: number, delay: number) {
    const { tickUs, timerScale } = this.style;
    return Math.ceil((now + delay * timerScale) / tickUs) * tickUs;
  }

  restart(now: number) {
    this.at = this.after(now, this.rto);
  }

  sent(now: number, _left: number, right: number, isResent: boolean) {
    if (!isResent) this.timed ??= { end: right, at: now };
    else this.timed = this.fault === 'samples-resent-data' ? { end: right, at: now } : null;
    if (this.at === null) this.restart(now);
  }

  acked(now: number, una: number) {
    if (this.fault === 'any-ack-ends-backoff') this.compute();
    if (this.timed === null || una < this.timed.end) return;
    const sample = now - this.timed.at;
    this.timed = null;
    this.rttvar = this.srtt === null ? sample / 2 : 0.75 * this.rttvar + 0.25 * Math.abs(this.srtt - sample);
    this.srtt = this.srtt === null ? sample : 0.875 * this.srtt + 0.125 * sample;
    this.compute();
  }

  private compute() {
    const rto = this.srtt === null ? 1e6 : this.srtt + Math.max(this.style.tickUs, 1000, 4 * this.rttvar);
    this.rto = Math.min(Math.max(rto, this.style.minRtoUs), this.style.maxRtoUs);
  }

  backOff(now: number) {
    const { fault } = this;
    const next =
      fault === 'no-backoff' ? this.rto : fault === 'linear-backoff' ? this.rto + 1e6 : 2 * this.rto;
    this.rto = Math.min(next, fault === 'low-rto-cap' ? 4e6 : this.style.maxRtoUs);
    this.timed = null;
    this.restart(now);
  }

  probed() {
    this.probes++;
    this.probeAt = null;
  }

  wake(now: number, isBlocked: boolean) {
    if (!isBlocked) this.probes = 0;
    this.probeAt = isBlocked
      ? (this.probeAt ?? this.after(now, Math.min(this.rto * 2 ** this.probes, 60e6)))
      : null;
    return this.fault === 'probes-open-window' && isBlocked
      ? Math.min(this.at ?? Infinity, this.probeAt)
      : (this.at ?? this.probeAt);
  }
}
