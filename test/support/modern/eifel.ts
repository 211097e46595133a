/** RFC 4015 step 0, to run before the cut. The result is steps 8 to 11. */
export function prepareResponse(c) {
  const pipePrev = Math.max(c.flight(), c.ssthresh);
  const restoreControl = c.control.remember();
  const adaptTimer = c.rto.remember();
  return (ack) => {
    for (const s of c.board.segments) s.lost = s.awaitsCut = s.hasTimedOut = false;
    c.state = 'open';
    c.cwnd = Math.max(c.flight() + Math.min(ack.acked, c.iw), c.mss);
    if (c.has('eifel-response-bursts')) c.cwnd += 2 * c.iw;
    c.ssthresh = pipePrev;
    restoreControl();
    c.control.onRestart(); // cwnd is not the old one, so CUBIC's old epoch does not fit it
    adaptTimer();
    c.dsack?.forget();
    ack.hasSetWindow = true;
  };
}

/** RFC 3522 3.2, for timeouts alone. */
export function eifel(c) {
  let pending = null;
  let hasSeenDsack = false;
  return {
    onTimeout(isFirst) {
      if (isFirst) pending = { retransmitTs: c.tsval(), respond: prepareResponse(c), cuts: c.cuts };
      if (pending) pending.cuts++;
    },
    onAck(ack) {
      if (pending && ack.acked > 0) {
        const order = ack.tsecr === undefined ? 1 : (ack.tsecr - pending.retransmitTs) | 0;
        const isOlder = c.has('eifel-undoes-real-loss') ? order <= 0 : order < 0; // step 4
        const isSpurious = isOlder && !ack.dsack && (hasSeenDsack || c.una < c.max); // step 5
        // A cut that RACK made since the timeout is for a loss, and stands.
        if (isSpurious && pending.cuts === c.cuts) {
          pending.respond(ack);
          c.recoveryPoint = c.una - 1; // RFC 4015 section 4: fast retransmit is allowed again
        }
        pending = null;
      }
      if (ack.dsack) hasSeenDsack = true;
    },
  };
}
