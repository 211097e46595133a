import { restartIfIdle } from './congestion.js';
import { MAX_RTO } from './rto.js';
import { isInFlight } from './scoreboard.js';

function emit(c, left, right) {
  const segment = { seq: (c.seq + left) >>> 0, length: right - left };
  c.out.push(c.timestamps ? { ...segment, tsval: c.tsval() } : segment);
}

/** The time that `bytes` take at twice the window a round trip in slow start, and 1.2 times after it. */
function pacingGap(c, bytes) {
  const window = c.state === 'open' ? c.cwnd : Math.max(c.cwnd, c.ssthresh);
  return Math.floor(((c.rto.srtt ?? 0) * bytes) / window / (c.cwnd < c.ssthresh ? 2 : 1.2));
}

function transmit(c, s, isRetransmission) {
  Object.assign(s, { sentAt: c.now, tsval: c.tsval(), cuts: c.cuts });
  s.lost = s.sacked = s.delivered = false;
  emit(c, s.left, s.right);
  c.lastSentAt = c.now;
  c.rto.onSend(s);
  if (c.state === 'fast') c.prr?.onSend(s.right - s.left, isRetransmission);
  if (c.style.paces) c.releaseAt = c.now + pacingGap(c, s.right - s.left);
}

export function sendNew(c, { left, right }, isLimitedTransmit = false) {
  // A segment that starts with the byte of a window probe is as ambiguous as a retransmission.
  const s = { left, right, end: right, retransmitted: left < c.probedTo, isLimitedTransmit };
  c.board.segments.push(s);
  c.max = right;
  transmit(c, s, false);
}

/** Cuts the segment down to the receive window. Into a closed one it goes whole, as a probe. */
export function resend(c, s, isFirst = false) {
  if (c.rwnd > 0) c.board.split(c.una + c.rwnd);
  if (c.state === 'fast') c.sackRecovery?.onRetransmit(s, isFirst);
  c.dsack?.onRetransmit(s);
  s.retransmitted = true;
  transmit(c, s, true);
}

/** Whether cwnd has room for `bytes` on top of the segments that `counts`. */
function hasRoom(c, bytes, counts) {
  const cwnd = c.has('window-left-unused') ? Math.min(c.cwnd, 3 * c.mss) : c.cwnd;
  if (c.style.countsPackets) return (c.board.packets(counts) + 1) * c.mss <= cwnd;
  return c.board.bytes(counts) + bytes <= cwnd;
}

/** RFC 3042, or RFC 6675 step 3. */
function allowsLimitedTransmit(c, bytes) {
  if (c.sack && c.style.sendsByPipe) return c.board.sacked() > 0 && hasRoom(c, c.mss, isInFlight);
  if (c.limitedTransmits === 0) return false;
  return c.sackRecovery ? hasRoom(c, c.mss, isInFlight) : c.flight() + bytes <= c.cwnd + 2 * c.mss;
}

function chooseWhenOpen(c) {
  const s = c.unsent();
  if (!s) return undefined;
  restartIfIdle(c);
  const bytes = s.right - s.left;
  // RFC 5681 bounds the initial window in segments too.
  const isInitialFull = c.una === 0 && c.board.packets(() => true) >= Math.ceil(c.iw / c.mss);
  if (!isInitialFull && hasRoom(c, bytes, () => true)) return { s };
  return allowsLimitedTransmit(c, bytes) ? { s, isLimitedTransmit: true } : undefined;
}

function chooseInRecovery(c) {
  const first = c.rack ? c.board.firstLost() : c.board.segments[0];
  if (c.owesRetransmission && first) return { s: first, isOwed: true };
  c.owesRetransmission = false;
  const isFast = c.state === 'fast';
  const s = isFast && c.sackRecovery ? c.sackRecovery.nextSeg() : (c.board.firstLost() ?? c.unsent());
  if (!s) return undefined;
  if (s.lost && (c.has('rack-retransmits-beyond-cwnd') || c.has('paced-retransmits-beyond-cwnd')))
    return { s };
  const bytes = s.right - s.left;
  if (!isFast) return hasRoom(c, bytes, isInFlight) ? { s } : undefined;
  const room = c.cwnd - c.inflight();
  if (c.prr) return room >= bytes && c.prr.permits(bytes) ? { s } : undefined;
  return room >= (c.sack ? c.mss : bytes) ? { s } : undefined; // RFC 6675 step C
}

function choose(c) {
  if (c.frto?.isDeciding()) return undefined;
  const choice = c.state === 'open' ? chooseWhenOpen(c) : chooseInRecovery(c);
  if (!choice) return undefined;
  const { left, right } = choice.s;
  return right <= c.una + c.rwnd || (left === c.una && c.rwnd > 0) ? choice : undefined;
}

/** Sends what the windows and the pacer allow. Returns the time when the pacer will let more go, if it holds any. */
export function output(c) {
  for (let choice = choose(c); choice; choice = choose(c)) {
    const { s, isOwed, isLimitedTransmit } = choice;
    // RFC 5681 and 6675 tie the fast retransmit to its ACK. RACK leaves the time to congestion control.
    if (c.now < c.releaseAt && !(isOwed && !c.rack)) return c.releaseAt;
    if (s.left < c.max) {
      c.owesRetransmission = false;
      resend(c, s, isOwed);
    } else {
      sendNew(c, s, isLimitedTransmit);
      if (isLimitedTransmit && !c.sackRecovery && c.limitedTransmits > 0) c.limitedTransmits--;
      c.tlp?.schedule();
    }
  }
  c.limitedTransmits = 0;
  return undefined;
}

/** RFC 9293 3.8.6.1: one byte into a closed window, at growing intervals. It is not counted as in flight. */
export function persistTimer(c) {
  const self = { at: undefined };
  let probes = 0;
  self.update = () => {
    if (c.rwnd === 0 && c.flight() === 0 && c.written > c.max) {
      self.at ??= c.now + Math.min(c.rto.value * 2 ** probes, MAX_RTO);
    } else {
      self.at = undefined;
      probes = 0;
    }
  };
  self.onTimer = () => {
    self.at = undefined;
    probes++;
    c.probedTo = c.max + 1;
    emit(c, c.max, c.probedTo);
  };
  return self;
}
