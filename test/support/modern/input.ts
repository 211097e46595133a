import { grow, leaveSlowStart } from './congestion.js';
import { dsackOf } from './dsack.js';
import { leaveRecovery } from './recovery.js';

const MIN_RTT_WINDOW = 300_000_000;

/** Takes the ACK into the scoreboard and says what it showed. An old ACK, or one of unsent data, shows nothing. */
function read(c, message) {
  const offset = (seq) => c.una + ((seq - c.seq - c.una) | 0);
  const number = offset(message.ack);
  if (number < c.una || number > Math.max(c.max, c.probedTo)) return undefined;
  c.max = Math.max(c.max, number); // The peer took a window probe.
  const blocks = c.sack ? (message.sack ?? []).map((block) => block.map(offset)) : [];
  const isValid = ([left, right]) => left < right && right <= c.max;
  const dsack = dsackOf(blocks, number);
  const acked = number - c.una;
  const isBare = acked === 0 && !message.length && message.window === c.rwnd;
  const ack = {
    acked,
    isBare,
    isDuplicate: isBare && c.flight() > 0,
    hasSack: blocks.length > 0,
    dsack: dsack && isValid(dsack) ? dsack : undefined,
    tsecr: c.timestamps ? message.tsecr : undefined,
    state: c.state,
    priorUna: c.una,
    priorSacked: c.board.sacked(),
    ...c.board.update(number, blocks.slice(dsack ? 1 : 0).filter(isValid)),
  };
  ack.delivered = acked + c.board.sacked() - ack.priorSacked;
  c.una = number;
  c.rwnd = message.window;
  return ack;
}

/** RFC 8985 6.2 step 1, from every segment that was sent once. */
function updateMinRtt(c, { fresh }) {
  const times = fresh.filter((s) => !s.retransmitted).map((s) => s.sentAt);
  if (times.length === 0) return;
  const rtt = c.now - Math.max(...times);
  if (rtt <= c.minRtt || c.now - c.minRttAt > MIN_RTT_WINDOW)
    Object.assign(c, { minRtt: rtt, minRttAt: c.now });
}

function countDuplicates(c, ack) {
  if (ack.acked > 0) {
    c.duplicates = c.limitedTransmits = 0;
    if (c.board.sacked() === 0) for (const s of c.board.segments) s.isLimitedTransmit = false;
  }
  const counts = c.sack ? ack.newlySacked > 0 : ack.isDuplicate;
  if (!counts || ack.state !== 'open') return;
  c.duplicates++;
  if (c.duplicates === 1 && c.has('limited-transmit-skips-first')) return;
  if (c.duplicates <= 2 && c.style.limitedTransmit) c.limitedTransmits++;
}

export function input(c, message) {
  const ack = read(c, message);
  if (!ack) return;
  const { cuts } = c;
  updateMinRtt(c, ack);
  ack.rtt = c.rto.onAck(ack);
  if (ack.acked > 0 || c.has('rto-restarts-on-duplicates')) c.rto.restart();
  countDuplicates(c, ack);

  // After a timeout an ACK may cover much that left the network long ago (RFC 3465 2.3).
  if (c.state === 'timeout') grow(c, Math.min(ack.acked, c.mss));
  c.eifel?.onAck(ack);
  c.frto?.onAck(ack);
  if (c.state !== 'open' && c.una >= c.recoveryPoint) leaveRecovery(c);
  c.dsack?.onAck(ack);

  (c.rack ?? c.sackRecovery ?? c.newReno).onAck(ack);
  if (c.state === 'fast') c.prr?.onAck(ack);
  c.tlp?.onAck(ack);
  if (ack.state === 'open' && c.cuts === cuts && !ack.hasSetWindow) grow(c, ack.acked);
  if (c.style.leavesSlowStart) leaveSlowStart(c, ack.rtt);
}
