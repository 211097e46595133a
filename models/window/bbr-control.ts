// BBR's pace, quantum and cwnd (section 5.6 of the draft).
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import type { Tcb } from '../host/sender-world.js';
import { type Bbr, type BbrState, connectionOf } from './bbr-model.js';

const HEADROOM = 0.15;
const PACING_MARGIN = 0.01;
const MIN_PIPE_SEGMENTS = 4;
const MOST_QUANTUM_BYTES = 64 * 1024;

interface Control {
  readonly pacingGain: number;
  readonly cwndGain: number;
  /** What of the long-term bound cwnd may use. As in the pseudocode, and unlike in the table, Drain has no cap. */
  readonly cap: 'none' | 'all' | 'leaving headroom';
}

export const CONTROLS: Readonly<Record<BbrState, Control>> = {
  startup: { pacingGain: 2.77, cwndGain: 2, cap: 'none' },
  drain: { pacingGain: 0.5, cwndGain: 2, cap: 'none' },
  down: { pacingGain: 0.9, cwndGain: 2, cap: 'all' },
  cruise: { pacingGain: 1, cwndGain: 2, cap: 'leaving headroom' },
  refill: { pacingGain: 1, cwndGain: 2, cap: 'all' },
  up: { pacingGain: 1.25, cwndGain: 2.25, cap: 'all' },
  probeRtt: { pacingGain: 1, cwndGain: 0.5, cap: 'leaving headroom' },
};

type Known = Readonly<Bbr>;
type Seen = Readonly<Tcb>;

const minPipeCwnd = ({ smss }: Seen): number => MIN_PIPE_SEGMENTS * smss;

export function bdpMultiple({ minRttUs }: Known, tcb: Seen, bw: number, gain = 1): number {
  return Number.isFinite(minRttUs) ? (gain * bw * minRttUs) / SECOND_US : tcb.initialWindow;
}

function quantizationBudget({ sendQuantum, state }: Known, tcb: Seen, bytes: number): number {
  return Math.max(bytes, 3 * sendQuantum, minPipeCwnd(tcb)) + (state === 'up' ? 2 * tcb.smss : 0);
}

/** The draft's Inflight(bw, 1.0). */
export const inflightAt = (bbr: Known, tcb: Seen, bw: number): number =>
  quantizationBudget(bbr, tcb, bdpMultiple(bbr, tcb, bw));

export const targetInflight = (bbr: Known, tcb: Seen): number =>
  Math.min(bdpMultiple(bbr, tcb, bbr.bw), bbr.cwnd);

export function inflightWithHeadroom({ inflightLongterm }: Known, tcb: Seen): number {
  if (!Number.isFinite(inflightLongterm)) return inflightLongterm;
  return Math.max(inflightLongterm - Math.max(tcb.smss, HEADROOM * inflightLongterm), minPipeCwnd(tcb));
}

export const probeRttCwnd = (bbr: Known, tcb: Seen): number =>
  Math.max(bdpMultiple(bbr, tcb, bbr.bw, CONTROLS.probeRtt.cwndGain), minPipeCwnd(tcb));

export function initPacingRate(bbr: Bbr, tcb: Seen, rttUs = MILLISECOND_US): void {
  bbr.pacingRate = (CONTROLS.startup.pacingGain * tcb.initialWindow * SECOND_US) / rttUs;
}

/** bbr/5.6.2/pace */
export function setPacingRate(bbr: Bbr, gain = CONTROLS[bbr.state].pacingGain): void {
  const rate = gain * bbr.bw * (1 - PACING_MARGIN);
  if ((bbr.fullBwReached && rate > 0) || rate > bbr.pacingRate) bbr.pacingRate = rate;
}

/** bbr/5.6.3/quantum */
export function setSendQuantum(bbr: Bbr, { smss }: Seen): void {
  const bytes = (bbr.pacingRate * MILLISECOND_US) / SECOND_US;
  bbr.sendQuantum = Math.max(Math.min(bytes, MOST_QUANTUM_BYTES), 2 * smss);
}

/** bbr/5.6.4.6/cwnd */
export function setCwnd(bbr: Bbr, tcb: Seen, newlyAcked: number): void {
  const wanted = bdpMultiple(bbr, tcb, bbr.bw, CONTROLS[bbr.state].cwndGain) + bbr.extraAcked;
  const maxInflight = quantizationBudget(bbr, tcb, wanted);
  if (bbr.fullBwReached) bbr.cwnd = Math.min(bbr.cwnd + newlyAcked, maxInflight);
  else if (bbr.cwnd < maxInflight || connectionOf(tcb).delivered < tcb.initialWindow) bbr.cwnd += newlyAcked;
  bbr.cwnd = Math.max(bbr.cwnd, minPipeCwnd(tcb));
}

/** bbr/5.6.4.7/bound, and the bound of ProbeRTT. */
export function boundCwnd(bbr: Bbr, tcb: Seen): void {
  const { cap } = CONTROLS[bbr.state];
  let most = bbr.inflightShortterm;
  if (cap !== 'none')
    most = Math.min(most, cap === 'all' ? bbr.inflightLongterm : inflightWithHeadroom(bbr, tcb));
  if (bbr.state === 'probeRtt') most = Math.min(most, probeRttCwnd(bbr, tcb));
  bbr.cwnd = Math.floor(Math.min(bbr.cwnd, Math.max(most, minPipeCwnd(tcb))));
}

export function saveCwnd(bbr: Bbr, { lossRecovery }: Seen): void {
  const isModulated = lossRecovery !== 'none' || bbr.state === 'probeRtt';
  bbr.priorCwnd = isModulated ? Math.max(bbr.priorCwnd, bbr.cwnd) : bbr.cwnd;
}

export function restoreCwnd(bbr: Bbr): void {
  bbr.cwnd = Math.max(bbr.cwnd, bbr.priorCwnd);
}
