/** The outstanding segments in sequence order. Positions are offsets from the first byte, so they never wrap. */
export function scoreboard() {
  const segments = [];
  const bytes = (test) => segments.reduce((sum, s) => (test(s) ? sum + s.right - s.left : sum), 0);

  function split(at) {
    const index = segments.findIndex((s) => s.left < at && at < s.right);
    if (index < 0) return;
    segments.splice(index + 1, 0, { ...segments[index], left: at });
    segments[index].right = at;
  }

  /** RFC 6675 Update(). `fresh` has the segments that this ACK is the first to report. */
  function update(ack, blocks) {
    const fresh = [];
    const deliver = (s) => {
      if (!s.delivered) fresh.push(s);
      s.delivered = true;
      s.lost = false;
    };
    split(ack);
    while (segments[0]?.right <= ack) deliver(segments.shift());
    let newlySacked = 0;
    for (const [left, right] of blocks) {
      split(left);
      split(right);
      for (const s of segments) {
        if (s.sacked || s.left < left || s.right > right) continue;
        s.sacked = true;
        newlySacked += s.right - s.left;
        deliver(s);
      }
    }
    return { fresh: fresh.sort((a, b) => a.right - b.right), newlySacked };
  }

  return {
    segments,
    bytes,
    split,
    update,
    /** Pieces of a segment that was split share their `end`, and count once. */
    packets: (test) => new Set(segments.filter(test).map((s) => s.end)).size,
    sacked: () => bytes((s) => s.sacked),
    firstLost: () => segments.find((s) => s.lost),
  };
}

/** RFC 9937 6.2. A retransmission clears `lost`. */
export const isInFlight = (s) => !s.sacked && !s.lost;
