export const UNBOUNDED = 2 ** 30;

/** RFC 5681 3.1, or RFC 6928 for 10. */
export function initialWindow(segments, mss) {
  if (segments === 1) return mss;
  if (segments === 10) return Math.min(10 * mss, Math.max(2 * mss, 14600));
  return mss * (mss > 2190 ? 2 : mss > 1095 ? 3 : 4);
}

export function grow(c, acked) {
  if (acked === 0 || !c.control.mayGrow()) return;
  if (!c.control.isSlowStart()) c.control.avoidCongestion(acked);
  else if (c.has('slow-start-counts-acks')) c.cwnd += 2 * c.mss;
  else c.cwnd += Math.min(acked, c.mss);
  if (c.has('cwnd-16-bit') && c.cwnd > 0xffff) c.cwnd = Math.max(c.cwnd % 0x10000, c.mss);
  if (c.has('cwnd-falls-without-loss') && c.cwnd > 12 * c.mss) c.cwnd = 6 * c.mss;
}

/** Ends the first slow start without a loss (RFC 9438 4.10): when delay rises, and at 16 segments at the latest. */
export function leaveSlowStart(c, rtt) {
  if (c.ssthresh !== UNBOUNDED || c.state !== 'open') return;
  const hasRisen = rtt > c.minRtt + Math.max(4000, c.minRtt / 8);
  if (c.cwnd >= (hasRisen ? 6 : 16) * c.mss) c.ssthresh = Math.floor(c.cwnd);
}

/** RFC 5681 equation 4, RFC 9438 figure 5. */
export function threshold(c, size) {
  if (c.has('ssthresh-one-segment')) return c.mss;
  const unit = c.style.countsPackets ? c.mss : 1;
  const reduced = c.has('cubic-no-cut') ? size : size * c.control.beta;
  return Math.max(Math.floor(reduced / unit) * unit, 2 * c.mss);
}

/** Lowers ssthresh for one congestion event. */
export function cut(c) {
  // In fast recovery cwnd and FlightSize are both inflated, and ssthresh is the window to lower.
  const window = c.state === 'fast' ? c.ssthresh : c.cwnd;
  const flight = c.board.bytes((s) => !s.isLimitedTransmit);
  const fromCwnd = c.style.cutsFromCwnd || c.has('cuts-from-cwnd');
  c.ssthresh = threshold(c, fromCwnd ? window : Math.min(flight, window));
  c.control.onCongestion(window);
  startWindowOfData(c);
}

/** Only the loss of what is sent from now on is a new congestion event. */
export function startWindowOfData(c) {
  c.cuts++;
  for (const s of c.board.segments) s.awaitsCut = s.isLimitedTransmit = false;
}

/** RFC 5681 4.1. After any loss the restart window is no longer RFC 6928's. */
export function restartIfIdle(c) {
  if (c.now - c.lastSentAt <= c.rto.value || c.has('no-restart-window')) return;
  const restart = c.cuts > 0 ? Math.min(c.iw, initialWindow('standard', c.mss)) : c.iw;
  if (c.cwnd <= restart) return;
  c.cwnd = restart;
  c.control.onRestart();
  c.dsack?.forget();
}
