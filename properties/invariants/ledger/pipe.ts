import type { Laws } from '../../../spec/laws.js';
import { lostEdge, sackedEdge, unsackedBytes } from './evidence.js';
import type { Ledger, Piece } from './ledger.js';
import { overtakenEdge } from './overtaking.js';
import { indexAfter } from './pieces.js';

/** The end of the originals that have been outstanding for longer than any RTO. */
function overdueEdge(ledger: Readonly<Ledger>, { minRtoUs }: Laws, nowUs: number): number {
  const end = indexAfter(ledger, ({ firstSentAtUs }) => nowUs - firstSentAtUs > minRtoUs);
  return end > ledger.head ? (ledger.pieces[end - 1] as Piece).right : ledger.una;
}

/** The unSACKed originals before this byte may be taken to have left the network. */
function goneEdge(ledger: Readonly<Ledger>, laws: Laws, nowUs: number): number {
  const { evidence } = laws;
  const { phase, episode, mss } = ledger;
  const beganEarly =
    evidence.includes('small-flight') && phase === 'fast' && (episode?.fast?.flight ?? 0) < 4 * mss;
  const lost = beganEarly || evidence.includes('forward-ack') ? sackedEdge(ledger) : lostEdge(ledger, laws);
  if (phase === 'open') return lost;
  if (phase === 'timeout') return Math.max(lost, ledger.recoveryPoint);
  const overdue = evidence.includes('overdue') ? overdueEdge(ledger, laws, nowUs) : 0;
  return Math.max(lost, ledger.resentEdge, overdue);
}

/** The least that a sender may believe to be in the network (rfc6675/4/set-pipe, rfc8985/6.2/5). */
export function pipeBytes(ledger: Readonly<Ledger>, laws: Laws, nowUs = 0): number {
  const { phase, max } = ledger;
  // A rescue adds nothing to pipe, and a timeout gives up on the earlier copies.
  const flyingBytes = phase === 'timeout' ? ledger.resendsBytes : ledger.onlyCopiesBytes;
  const resentBytes = phase === 'open' ? 0 : Math.min(flyingBytes, ledger.resentBytes);
  if (laws.evidence.includes('time')) {
    const edge = overtakenEdge(ledger);
    // What a timeout gave up on stays lost in a fast recovery that follows.
    if (phase !== 'timeout')
      return Math.max(0, max - Math.max(edge, ledger.goBackLimit)) + ledger.onlyCopiesBytes;
    return Math.max(0, max - Math.max(edge, ledger.recoveryPoint)) + resentBytes;
  }
  const edge = Math.min(goneEdge(ledger, laws, nowUs), max);
  const rescuedBytes =
    phase === 'fast' && ledger.rescuedEdge > ledger.una ? Math.min(ledger.mss, resentBytes) : 0;
  if (ledger.sack) {
    const originalBytes = unsackedBytes(ledger, edge, max);
    const bytes = originalBytes + resentBytes - rescuedBytes;
    // The count can hold a copy from before the timeout. The exact one walks the holes, so it is the last resort.
    if (phase !== 'timeout' || bytes <= (ledger.cwnd || ledger.mostCwnd)) return bytes;
    return Math.min(bytes, originalBytes + unsackedBytes(ledger, ledger.una, ledger.resentEdge));
  }
  return Math.max(0, max - edge - ledger.duplicatedSegments * ledger.mss) + resentBytes;
}
