import type { Ledger } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import type { Terms } from '../property.js';

/** Whether a timer sends what an ACK or a write had allowed, as in a sender that paces. */
export function showsPacing(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  { laws, latitude }: Terms,
): boolean {
  if (laws.pacingGain !== null) return latitude.isForeign;
  const [sent] = step.sends;
  if (sent === undefined || (step.kind !== 'timer' && step.kind !== 'quiet') || ledger.lastWindow === 0)
    return false;
  const rttUs = ledger.leastRttUs;
  if (sent.kind !== 'new') {
    const isByTime = laws.evidence.includes('time') && !latitude.anyRecovery;
    const isPrompt = step.timeUs - ledger.heardAtUs < rttUs / 2;
    return latitude.isForeign && !isByTime && isPrompt && sent.left !== ledger.una && sent.right > sent.left;
  }
  if (!latitude.isForeign) return !laws.evidence.includes('probe') && !laws.evidence.includes('time');
  // A probe that the RTO cuts short can come soon after the last send.
  const waitsFromUs = Math.max(ledger.heardAtUs, ledger.pieces[ledger.head]?.firstSentAtUs ?? 0);
  const isSilent = step.timeUs - Math.min(step.before.sentAtUs, waitsFromUs) >= rttUs;
  return !(latitude.claimsProbes && step.before.max > ledger.una && isSilent);
}
