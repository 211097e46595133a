import { enterFastRecovery } from './recovery.js';

const DUP_THRESH = 3;

/** RFC 6675. HighRxt and RescueRxt are kept as right edges, one past the RFC's. */
export function sackRecovery(c) {
  const { segments } = c.board;
  let highRxt = 0;
  let rescueRxt = 0;
  let rescued = 0;
  let lostBefore = 0;

  /** IsLost() holds for the unSACKed octets below this. */
  function lostEdge() {
    let [bytes, runs] = [0, 0];
    for (let i = segments.length - 1; i >= 0; i--) {
      const s = segments[i];
      if (s.sacked) {
        bytes += s.right - s.left;
        if (!segments[i + 1]?.sacked) runs++;
      } else if (runs >= DUP_THRESH || bytes > (DUP_THRESH - 1) * c.mss) return s.right;
    }
    return c.una;
  }

  function pipe() {
    const edge = lostEdge();
    const originals = c.board.bytes((s) => !s.sacked && s.left >= edge);
    return originals + c.board.bytes((s) => !s.sacked && s.right <= highRxt) + rescued;
  }

  function nextSeg() {
    const hole = segments.find((s) => !s.sacked && s.left >= highRxt);
    if (hole && hole.left < lostEdge()) return hole; // rule 1
    const unsent = c.unsent();
    if (unsent) return unsent; // rule 2
    if (hole && hole.left < segments.findLast((s) => s.sacked)?.left) return hole; // rule 3
    return c.una > rescueRxt ? segments.findLast((s) => !s.sacked) : undefined; // rule 4
  }

  const isRescue = (s) =>
    s.left < c.max && (s.left < highRxt || !segments.some((above) => above.sacked && above.left > s.left));

  return {
    pipe,
    nextSeg,
    onAck(ack) {
      rescued = 0;
      const edge = lostEdge();
      if (ack.state === 'open' && ack.newlySacked > 0 && (c.duplicates >= DUP_THRESH || edge > c.una)) {
        highRxt = rescueRxt = lostBefore = c.una;
        enterFastRecovery(c, ack);
      }
      if (c.state !== 'fast') return;
      const next = nextSeg();
      ack.showsLoss = edge > Math.max(lostBefore, c.una) || (next !== undefined && isRescue(next));
      lostBefore = edge;
    },
    onRetransmit(s, isFirst) {
      if (isFirst) {
        highRxt = rescueRxt = s.right; // 4.3
      } else if (isRescue(s)) {
        rescueRxt = c.recoveryPoint;
        rescued = s.right - s.left; // C.4
      } else highRxt = s.right; // C.2
    },
  };
}
