import { enterFastRecovery } from './recovery.js';

/** RFC 6582 3.2, for a peer without SACK. The full ACK sets cwnd to ssthresh, the second of its options. */
export function newReno(c) {
  return {
    onAck(ack) {
      if (c.state === 'fast' && ack.acked > 0) {
        c.cwnd = Math.max(c.cwnd - ack.acked + (ack.acked >= c.mss ? c.mss : 0), c.mss);
        c.owesRetransmission = true;
      } else if (c.state === 'fast' && ack.isDuplicate) c.cwnd += c.mss;
      else if (c.state === 'open' && ack.isDuplicate && c.duplicates === 3 && c.una > c.recoveryPoint) {
        enterFastRecovery(c, ack);
        c.cwnd += 3 * c.mss;
      }
    },
  };
}
