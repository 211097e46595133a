import { initialWindow, UNBOUNDED } from './congestion.js';
import { cubic } from './cubic.js';
import { dsackUndo } from './dsack.js';
import { eifel } from './eifel.js';
import { forwardRto } from './f-rto.js';
import { input } from './input.js';
import { newReno } from './newreno.js';
import { output, persistTimer, resend } from './output.js';
import { proportionalRateReduction } from './prr.js';
import { rack } from './rack.js';
import { timeOut } from './recovery.js';
import { reno } from './reno.js';
import { retransmissionTimer } from './rto.js';
import { sackRecovery } from './sack-recovery.js';
import { isInFlight, scoreboard } from './scoreboard.js';
import { tailLossProbe } from './tlp.js';

/** The state that the algorithms share. `has(name)` says whether that fault is seeded. */
export function connect(open, style, has) {
  const { mss, sack } = open;
  const iw = initialWindow(style.initialWindow, mss);
  const c = {
    style,
    has,
    mss,
    sack,
    iw,
    seq: open.seq,
    timestamps: open.timestamps && style.timestamps,
    tick: style.samples === 'timestamps' ? 1000 : (open.tick ?? 1000),
    now: open.now,
    written: 0,
    una: 0,
    max: 0,
    probedTo: 0,
    rwnd: open.window,
    cwnd: iw,
    ssthresh: UNBOUNDED,
    state: 'open', // or 'fast' or 'timeout', the two kinds of recovery
    recoveryPoint: 0,
    cuts: 0,
    duplicates: 0,
    limitedTransmits: 0,
    owesRetransmission: false,
    wasApplicationLimited: true,
    minRtt: Infinity,
    minRttAt: open.now,
    lastSentAt: open.now,
    releaseAt: open.now,
    board: scoreboard(),
    out: [],
    ticks: () => Math.floor((c.now - open.now) / c.tick),
    tsval: () => ((open.tsval ?? 1) + c.ticks()) >>> 0,
    flight: () => c.max - c.una,
    inflight: () => (c.sackRecovery ? c.sackRecovery.pipe() : c.board.bytes(isInFlight)),
    /** The next new segment. The receive window shortens it only when no ACK is to come. */
    unsent() {
      const edge = c.una + c.rwnd;
      const right = Math.min(c.max + mss, c.written, c.flight() === 0 ? edge : Infinity);
      return c.max < right && right <= edge ? { left: c.max, right } : undefined;
    },
  };
  c.rto = retransmissionTimer(c);
  c.persist = persistTimer(c);
  c.control = style.window === 'cubic' ? cubic(c) : reno(c);
  if (!sack) c.newReno = newReno(c);
  else if (style.rack) c.rack = rack(c);
  else c.sackRecovery = sackRecovery(c);
  if (c.rack && style.tlp) c.tlp = tailLossProbe(c);
  if (sack && style.prr) c.prr = proportionalRateReduction(c);
  if (sack && style.frto) c.frto = forwardRto(c);
  if (sack && style.dsackUndo) c.dsack = dsackUndo(c);
  if (c.timestamps && style.eifel) c.eifel = eifel(c);
  return c;
}

export function claims(c) {
  const { limitedTransmit, window, minRto } = c.style;
  return [
    c.newReno && 'newreno',
    c.sackRecovery && 'sack-recovery', // RFC 8985 9.2: never together with RACK
    limitedTransmit && 'limited-transmit',
    c.rack && 'rack',
    c.tlp && 'tlp',
    c.prr && 'prr',
    window === 'cubic' && 'cubic',
    minRto === 1_000_000 ? 'rto' : `rto[minRtoUs=${minRto}]`,
    c.frto && 'f-rto-sack',
    c.eifel && 'eifel',
    c.dsack && 'dsack-undo',
    (c.frto || c.eifel || c.dsack) && 'eifel-response',
  ].filter(Boolean);
}

/** RFC 8985 section 8: one timer runs at a time. */
const runningTimer = (c) => [c.rack, c.tlp, c.rto, c.persist].find((timer) => timer?.at !== undefined);

function expire(c) {
  const timer = runningTimer(c);
  if (!timer || timer.at > c.now) return;
  if (timer === c.rto) resend(c, timeOut(c));
  else timer.onTimer();
  if (timer === c.rack && c.rto.at <= c.now) c.rto.restart();
}

/** Handles one message, and returns the segments sent and the next time to wake. */
export function step(c, message) {
  c.control.elapse(message.now - c.now);
  c.now = message.now;
  if (message.type === 'write') c.written += message.bytes;
  if (message.type === 'ack') input(c, message);
  if (message.type === 'timer') expire(c);
  let release = output(c);
  c.persist.update();
  if (c.style.polls && message.type !== 'timer') {
    expire(c);
    release = output(c);
    c.persist.update();
  }
  c.wasApplicationLimited = Math.min(c.written - c.una, c.rwnd) < Math.floor(c.cwnd); // RFC 9438 5.8
  const due = Math.max(Math.min(runningTimer(c)?.at ?? Infinity, release ?? Infinity), c.now);
  const { timerTick } = c.style;
  return { send: c.out.splice(0), wake: due === Infinity ? null : Math.ceil(due / timerTick) * timerTick };
}
