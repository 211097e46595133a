import { prepareResponse } from './eifel.js';

/** RFC 2883 section 4. */
export function dsackOf([first, second], ack) {
  if (!first) return undefined;
  return first[1] <= ack || (second && second[0] <= first[0] && first[1] <= second[1]) ? first : undefined;
}

/** After a needless fast retransmit, CUBIC follows RFC 9438 4.9.2, and Reno slow-starts back (RFC 2883 5.2). */
function prepareUndo(c) {
  const { cwnd, ssthresh } = c;
  const pipePrev = Math.max(c.flight(), ssthresh);
  const restoreControl = c.control.remember();
  return (ack) => {
    if (c.cwnd >= cwnd) return;
    if (c.style.window === 'cubic') Object.assign(c, { cwnd, ssthresh });
    else c.ssthresh = Math.max(c.ssthresh, Math.min(cwnd, pipePrev));
    restoreControl();
    ack.hasSetWindow = true;
  };
}

/** RFC 3708 section 3. */
export function dsackUndo(c) {
  const history = [];
  let episode = null;
  let isDisabled = false;

  /** Rules A. Returns the retransmissions that the block reports. */
  function check({ dsack: [left, right], priorUna, priorSacked }) {
    const copies = history.filter((r) => r.left < right && left < r.right).sort((a, b) => a.left - b.left);
    const isRepeated = copies.some((r, i) => i > 0 && r.left < copies[i - 1].right);
    const covered = copies.reduce((edge, r) => (r.left <= edge ? Math.max(edge, r.right) : edge), left);
    if (covered < right) isDisabled = true; // A.4
    if (isRepeated || (priorSacked === 0 && left === priorUna)) episode = null; // A.3, A.1
    for (const r of copies) r.isDuplicate ||= left <= r.left && r.right <= right; // A.2
    return copies;
  }

  return {
    forget() {
      episode = null;
    },
    /** Only the first cut of a recovery can be undone, and only while it is the last. */
    onCut(kind) {
      const undo = kind === 'timeout' ? prepareResponse(c) : prepareUndo(c);
      episode = kind === 'other' ? null : { undo, sent: history.filter((r) => r.right > c.una) };
    },
    onRetransmit({ left, right }) {
      history.push({ left, right, isDuplicate: false, isProbe: c.tlp?.isSending });
      episode?.sent.push(history.at(-1));
    },
    onAck(ack) {
      if (!ack.dsack || isDisabled) return;
      const copies = check(ack);
      if (!episode || isDisabled || c.state !== 'open') return;
      const { sent, undo } = episode;
      let isSpurious = copies.some((r) => sent.includes(r)) && sent.every((r) => r.isDuplicate); // B.1
      if (c.has('tlp-dsack-undoes-real-loss')) isSpurious ||= copies.some((r) => r.isProbe);
      if (c.has('dsack-undoes-real-loss') || c.has('paced-undoes-real-loss')) isSpurious = true;
      if (!isSpurious || c.board.segments.some((s) => s.lost || s.awaitsCut)) return;
      episode = null;
      undo(ack);
    },
  };
}
