/** RFC 9937 section 6, or RFC 6937 section 3 with either reduction bound. */
export function proportionalRateReduction(c) {
  const version = c.style.prr;
  const unit = c.style.countsPackets ? c.mss : 1;
  let delivered = 0;
  let out = 0;
  let recoverFs = 0;
  let quota = 0;

  function reductionBound(ack) {
    if (c.has('prr-no-reduction-bound')) return Infinity;
    if (version === 'crb') return delivered - out;
    const isSafe = (ack.acked > 0 && !ack.showsLoss) || c.has('prr-every-ack-safe');
    const extra = version === 'ssrb' || (isSafe && !c.has('prr-no-ack-safe')) ? c.mss : 0;
    return Math.max(delivered - out, ack.delivered) + extra;
  }

  function sendCount(ack, inflight) {
    if (inflight <= c.ssthresh) {
      if (c.has('prr-stalls')) return 0;
      return Math.min(c.has('prr-passes-ssthresh') ? Infinity : c.ssthresh - inflight, reductionBound(ack));
    }
    if (c.has('prr-no-reduction')) return delivered - out;
    if (c.has('prr-silent-half')) return 0;
    return Math.ceil((delivered * c.ssthresh) / recoverFs / unit) * unit - out;
  }

  function allow(count) {
    quota = Math.max(count, 0);
    if (version === 'rfc9937' && out === 0 && quota === 0) quota = c.mss;
    c.cwnd = c.inflight() + quota;
  }

  return {
    start({ acked, newlySacked }) {
      if (!c.has('prr-keeps-counters')) delivered = 0;
      out = 0;
      recoverFs = c.flight();
      if (version === 'rfc9937') recoverFs += newlySacked + acked - c.board.sacked();
      allow(0); // The reordering timer starts an episode with no ACK.
    },
    onAck(ack) {
      if (c.has('prr-counts-acks')) ack.delivered = c.mss;
      if (ack.delivered <= 0) return;
      delivered += ack.delivered;
      allow(sendCount(ack, c.inflight()));
    },
    onSend(bytes, isRetransmission) {
      if (isRetransmission || !c.has('prr-forgets-new-data')) out += bytes;
      quota -= bytes;
    },
    /** RFC 9937 governs by cwnd alone, and RFC 6937 by sndcnt. */
    permits: (bytes) => version === 'rfc9937' || bytes <= quota,
  };
}
