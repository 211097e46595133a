import { resend, sendNew } from './output.js';
import { reduceAtOnce } from './recovery.js';

/** RFC 8985 section 7. */
export function tailLossProbe(c) {
  const { segments } = c.board;
  const self = { at: undefined, isSending: false };
  let endSeq = null;
  let isRetransmission = false;
  let hasSample = false;

  const mayProbe = () =>
    c.has('tlp-second-probe') || (endSeq === null && (hasSample || c.has('tlp-without-sample')));
  const isExcluded = () => c.state !== 'open' || c.board.sacked() > 0 || c.flight() === 0;

  /** 7.1. */
  self.reset = () => {
    self.at = undefined;
    endSeq = null;
    isRetransmission = false;
  };

  /** 7.2. Only the literal style arms a PTO that can send nothing, and so puts off the RTO. */
  self.schedule = () => {
    self.at = undefined;
    if (isExcluded() || c.rack.at !== undefined || c.has('tlp-never')) return;
    if (!mayProbe() && !c.style.literal) return;
    const { srtt } = c.rto;
    const delay = c.board.packets(() => true) === 1 ? c.style.maxAckDelay : 0;
    let pto = srtt === undefined ? 1_000_000 : 2 * srtt + delay;
    if (c.has('tlp-early')) pto = srtt / 2;
    if (c.has('tlp-late')) pto = 5 * srtt + delay;
    self.at = Math.min(c.now + Math.max(Math.ceil(pto), 1), c.rto.at);
  };

  function probe() {
    let unsent = c.has('tlp-resends-despite-new-data') ? undefined : c.unsent();
    if (c.has('tlp-beyond-receive-window') && c.written > c.max)
      unsent = { left: c.max, right: Math.min(c.max + c.mss, c.written) };
    const last = c.has('tlp-wrong-segment') ? segments[0] : segments.at(-1);
    if (unsent) sendNew(c, unsent);
    else if (last.right <= c.una + c.rwnd) resend(c, last);
    else return;
    if (c.has('tlp-two-segments') && segments.length > 1) resend(c, segments.at(-2));
    endSeq = c.max;
    isRetransmission = !unsent;
    hasSample = false;
  }

  /** 7.3. */
  self.onTimer = () => {
    self.at = undefined;
    self.isSending = true;
    if (mayProbe()) probe();
    self.isSending = false;
    if (!c.has('tlp-keeps-old-rto')) c.rto.restart();
    if (c.has('tlp-stops-rto')) c.rto.at = undefined;
    if (c.has('tlp-second-probe') && !segments.at(-1).wasProbedTwice) {
      segments.at(-1).wasProbedTwice = true;
      self.schedule();
    }
  };

  /** 7.4.2. */
  function settle({ dsack, isBare, hasSack }) {
    if (endSeq === null || c.una < endSeq) return;
    if (!isRetransmission) endSeq = null;
    else if (dsack && dsack[0] < endSeq && endSeq <= dsack[1]) {
      endSeq = null;
      if (c.has('tlp-cuts-despite-dsack')) reduceAtOnce(c);
    } else if (c.una > endSeq) {
      endSeq = null;
      if (!c.has('tlp-repair-without-cut')) reduceAtOnce(c);
    } else if (isBare && !hasSack) endSeq = null;
  }

  self.onAck = (ack) => {
    if (ack.rtt !== undefined) hasSample = true;
    settle(ack);
    if (ack.acked > 0) self.schedule();
    else if (isExcluded() || c.rack.at !== undefined) self.at = undefined;
  };

  return self;
}
