/** The window of RFC 5681 3.1, with byte counting. */
export function reno(c) {
  let counted = 0;
  const reset = () => {
    counted = 0;
  };
  return {
    beta: 0.5,
    isSlowStart: () => c.cwnd < c.ssthresh,
    mayGrow: () => true,
    avoidCongestion(acked) {
      counted += acked;
      if (c.has('grows-each-ack')) c.cwnd += Math.min(acked, c.mss);
      if (counted < c.cwnd) return;
      counted = 0;
      c.cwnd += c.has('grows-one-byte') ? 1 : c.mss;
    },
    elapse() {},
    onCongestion: reset,
    onTimeout: reset,
    onRestart: reset,
    remember: () => reset,
  };
}
