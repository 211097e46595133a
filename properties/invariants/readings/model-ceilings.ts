import type { Ceilings } from '../transport.js';
import { begin, settle } from './ceilings.js';

const LEAST_SEGMENTS = 4;

/**
 * The ceilings of a window that follows a model of the path, as BBR's does. It grows by what is delivered, and a
 * recovery or ProbeRTT gives back the largest window so far (bbr/5.6.4.6/cwnd). Its ssthresh means nothing.
 */
export const MODEL_CEILINGS: Ceilings = {
  begin(ledger, step, terms) {
    begin(ledger, step, terms);
    ledger.mostSsthresh = Number.POSITIVE_INFINITY;
    if (step.kind === 'open') return;
    const { mss, peakCwnd } = ledger;
    // An ACK can complete a segment of which it acknowledges a byte, and without SACK a duplicate stands for one.
    // Linux counts what a DSACK reports as delivered too.
    const dsackBytes = step.dsack === null ? 0 : step.dsack[1] - step.dsack[0];
    const segments =
      step.ackedSegments +
      Math.ceil(step.sackedBytes / mss) +
      Math.ceil(dsackBytes / mss) +
      Number(step.mayBeDuplicate && !ledger.sack);
    ledger.mostCwnd = Math.max(
      peakCwnd + Math.max(segments * mss, step.deliveredBytes),
      LEAST_SEGMENTS * mss,
    );
    ledger.basis = 'growth';
  },
  acknowledge() {},
  reduce() {},
  cut(ledger, { signal, ackedBytes }, _, { laws }) {
    if (signal !== 'timeout' || ackedBytes > 0) return;
    ledger.mostCwnd = laws.lossWindowSegments * ledger.mss;
    ledger.basis = 'timeout';
  },
  // The model takes back its bounds, which the window need not show at once.
  showsUndo: () => true,
  restore() {},
  settle(ledger, step, terms) {
    ledger.peakCwnd = Math.max(ledger.peakCwnd, ledger.knows.window ? ledger.cwnd : ledger.mostCwnd);
    settle(ledger, step, terms);
  },
};
