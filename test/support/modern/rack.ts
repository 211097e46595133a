import { enterFastRecovery, reduceAtOnce } from './recovery.js';
import { isInFlight } from './scoreboard.js';

const DUP_THRESH = 3;
const sentAfter = (a, b) => a.sentAt > b.sentAt || (a.sentAt === b.sentAt && a.right > b.right);

/** RFC 8985 section 6. Step 1, RACK.min_RTT, is the connection's `minRtt`. */
export function rack(c) {
  const { segments } = c.board;
  const self = { at: undefined };
  let latest = null;
  let rtt = 0;
  let fack = 0;
  let hasSeenReordering = false;
  let dsackRound = null;
  let multiple = 1;
  let persist = 0;

  /** Step 2. */
  function update({ fresh, tsecr }) {
    for (const s of fresh.toSorted((a, b) => a.sentAt - b.sentAt)) {
      if (s.retransmitted && !c.has('rack-trusts-ambiguous-ack')) {
        // A SACK echoes the last segment that came in order, so its echo says nothing of the SACKed one.
        const echoTells = tsecr !== undefined && (c.style.literal || s.right <= c.una);
        if (echoTells && ((tsecr - s.tsval) | 0) < 0) continue;
        if (c.now - s.sentAt < c.minRtt) continue;
      }
      rtt = c.now - s.sentAt;
      if (!latest || sentAfter(s, latest)) latest = { sentAt: s.sentAt, right: s.right };
    }
  }

  /** Step 3. */
  function detectReordering({ fresh }) {
    for (const s of fresh) {
      if (s.right > fack) fack = s.right;
      else if (s.right < fack && !s.retransmitted) hasSeenReordering = !c.has('rack-never-sees-reordering');
    }
  }

  /** Step 4, the part that reads the ACK. */
  function adapt(ack) {
    if (dsackRound !== null && c.una >= dsackRound) dsackRound = null;
    if (dsackRound === null && ack.dsack) {
      dsackRound = c.max;
      multiple++;
      persist = 16;
    } else if (ack.state !== 'open' && c.state === 'open' && --persist <= 0) multiple = 1;
  }

  /** Step 4, the window. */
  function reorderingWindow() {
    if (c.has('rack-no-reordering-window') || c.minRtt === Infinity) return 0;
    if (c.has('rack-window-unbounded')) return 3 * (c.rto.srtt ?? c.minRtt);
    const isPlainLoss = c.state !== 'open' || c.board.packets((s) => s.sacked) >= DUP_THRESH;
    if (!hasSeenReordering && isPlainLoss && !c.has('rack-ignores-dupthresh')) return 0;
    return Math.ceil(Math.min((multiple * c.minRtt) / 4, c.rto.srtt ?? c.minRtt));
  }

  /** Step 5. */
  function detectLoss() {
    const window = reorderingWindow();
    const lost = [];
    let timeout = 0;
    for (const s of segments) {
      if (!latest || !isInFlight(s)) continue;
      if (s.retransmitted && c.has('rack-misses-lost-retransmission')) continue;
      if (!sentAfter(latest, s) && !c.has('rack-marks-by-age')) continue;
      const remaining = s.sentAt + rtt + window - c.now;
      if (remaining <= 0) lost.push(s);
      else if (sentAfter(latest, s)) timeout = Math.max(timeout, remaining);
    }
    self.at = timeout > 0 && !c.has('rack-no-reordering-timer') ? c.now + timeout : undefined;
    for (const s of lost) {
      s.lost = true;
      s.awaitsCut ||= s.cuts === c.cuts;
    }
    return lost.length > 0;
  }

  /** 9.3: one reaction for each window of data. With PRR the next may wait for the end of recovery. */
  function react(ack) {
    const isNewEvent = segments.some((s) => s.awaitsCut && !s.sacked);
    if (c.state === 'open') {
      if (isNewEvent || c.board.firstLost()) enterFastRecovery(c, ack);
    } else if (isNewEvent && !c.has('no-second-cut')) {
      if (c.state === 'timeout') reduceAtOnce(c);
      else if (c.style.secondCut || !c.prr) enterFastRecovery(c, ack);
    } else if (ack.showsLoss && c.state === 'fast' && c.has('cuts-for-each-loss')) enterFastRecovery(c, ack);
  }

  self.onAck = (ack) => {
    update(ack);
    detectReordering(ack);
    if (c.style.adaptsReorderingWindow && !c.has('rack-ignores-dsack')) adapt(ack);
    if (c.frto?.isDeciding()) return;
    ack.showsLoss = detectLoss();
    react(ack);
  };

  self.onTimer = () => react({ acked: 0, newlySacked: 0, showsLoss: detectLoss() });

  /** 6.3. */
  self.onTimeout = () => {
    self.at = undefined;
    const window = reorderingWindow();
    for (const s of segments) {
      if (!s.sacked && (s.left === c.una || s.sentAt + rtt + window <= c.now)) s.lost = true;
    }
  };

  return self;
}
