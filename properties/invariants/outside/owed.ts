import type { Citation } from '../../../spec/clauses/index.js';
import { rangeAt } from '../../../spec/ranges.js';
import { lostEdge, pipeBytes } from './network.js';
import { breach, type Reading } from './reading.js';
import type { Scene } from './scene.js';

// Later is legal, so a retransmission is missed only when the timer has to do it.

function clauseCalling(reading: Reading, scene: Scene): Citation | null {
  const { ledger, step, rules } = scene;
  const isBySack = rules.recovery === 'sack';
  const isLost = (): boolean => lostEdge(scene, 'must') > ledger.una;
  if (reading.phase === 'open' && ledger.una > reading.unsettled) {
    if (isBySack) return step.sackedBytes > 0 && ledger.sackDupAcks >= 3 && isLost() ? 'rfc6675/5/1' : null;
    return scene.unbrokenDuplicates >= 3 ? 'rfc5681/3.2/3' : null;
  }
  if (reading.phase !== 'fast' || rangeAt(reading.resent, ledger.una) !== undefined) return null;
  if (!isBySack) return rules.recovery === 'newreno' && step.ackedBytes > 0 ? 'rfc6582/3.2/3-partial' : null;
  const roomBytes = (scene.showsWindow ? ledger.cwnd : scene.mss) - scene.mss;
  return isLost() && pipeBytes(reading, scene, lostEdge(scene, 'must'), 'must') <= roomBytes
    ? 'rfc6675/4/next-seg-1'
    : null;
}

/** Notes whether the ACKs, after the sender's answer, still call for the first segment. */
export function noteOwed(reading: Reading, scene: Scene): void {
  const { ledger, step, rules, timeUs } = scene;
  if (scene.firstResend !== undefined || reading.owed?.offset !== ledger.una) reading.owed = null;
  if (reading.owed !== null || step.ack === null || scene.firstResend !== undefined) return;
  if (!rules.demandsRetransmit || !scene.hasOnly('loss', 'corrupt') || !scene.isFirstLost) return;
  const clause = clauseCalling(reading, scene);
  if (clause !== null) reading.owed = { offset: ledger.una, atUs: timeUs, clause };
}

/** At a timeout: was it left to do what the ACKs had called for? */
export function checkOwed({ owed }: Reading, reading: Reading, scene: Scene): void {
  if (owed === null || scene.timeUs - owed.atUs <= scene.patienceUs) return;
  const message = `The ACKs called for the segment at ${scene.seq(owed.offset)}, but it was left to the timer.`;
  breach(reading, scene, 'retransmit-has-cause/left-to-timer', owed.clause, message);
}
