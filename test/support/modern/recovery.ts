import { cut, startWindowOfData, threshold } from './congestion.js';

/** Begins fast recovery, or a further reduction within it. */
export function enterFastRecovery(c, ack) {
  const isFirst = c.state === 'open';
  c.dsack?.onCut(isFirst ? 'fast' : 'other');
  cut(c);
  c.state = 'fast';
  c.recoveryPoint = c.max;
  c.owesRetransmission = isFirst || c.style.prr === 'rfc9937';
  c.tlp?.reset();
  if (c.prr) c.prr.start(ack);
  else c.cwnd = c.ssthresh;
  if (c.has('fast-retransmit-doubles-rto')) c.rto.backOff();
}

export function leaveRecovery(c) {
  if (c.state === 'fast') {
    c.cwnd = c.ssthresh;
    if (c.has('prr-ends-high')) c.cwnd = 2 * c.ssthresh;
    if (c.has('prr-ends-low')) c.cwnd = c.mss;
  }
  c.state = 'open';
  c.owesRetransmission = false;
}

/** A reduction with nothing to wait for: a loss that a probe repaired, or one in slow start after a timeout. */
export function reduceAtOnce(c) {
  c.dsack?.onCut('other');
  cut(c);
  c.cwnd = Math.min(c.cwnd, c.ssthresh);
}

/** RFC 5681 3.1, RFC 6298 5.4 to 5.6, RFC 6675 5.1. Returns the segment to retransmit. */
export function timeOut(c) {
  const { segments } = c.board;
  const wasOpen = c.state === 'open';
  c.eifel?.onTimeout(wasOpen);
  c.frto?.onTimeout(wasOpen);
  c.dsack?.onCut(wasOpen ? 'timeout' : 'other');
  if (c.state !== 'timeout') cut(c);
  else {
    if (!segments[0].hasTimedOut) c.ssthresh = Math.min(c.ssthresh, threshold(c, c.flight()));
    startWindowOfData(c);
  }
  if (c.has('cubic-timeout-keeps-ssthresh')) c.ssthresh = Math.max(c.ssthresh, Math.floor(c.cwnd));
  c.control.onTimeout();
  c.cwnd = c.has('cubic-timeout-keeps-cwnd') ? c.ssthresh : c.mss;
  c.state = 'timeout';
  c.recoveryPoint = c.max;
  c.owesRetransmission = false;
  c.duplicates = c.limitedTransmits = 0;
  c.tlp?.reset();
  c.rto.backOff();

  const hasReneged = segments[0].sacked;
  if (hasReneged || !c.style.keepsSacks) for (const s of segments) s.sacked = false;
  if (c.rack) c.rack.onTimeout();
  else for (const s of segments) s.lost = !s.sacked;
  segments[0].hasTimedOut = true;
  return segments[0];
}
