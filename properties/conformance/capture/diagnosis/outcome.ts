import { MILLISECOND_US, SECOND_US } from '../../../../spec/units.js';
import type { Outcome, OutcomeEvidence } from '../report.js';
import type { FlowState } from './flow-state.js';
import { Resend } from './resend.js';
import { AckTally } from './tally.js';

/** An outcome with what shows it. */
export interface Label {
  readonly outcome: Outcome;
  readonly evidence?: OutcomeEvidence | undefined;
  readonly evidenceFrame?: number | undefined;
}

/** Knows which copies arrived, from outside the flow's own packets. */
type Witness = (resend: Resend) => Label | undefined;

const UNKNOWN: Label = { outcome: 'unknown' };
/** How long after a hole was filled an early ACK still hints at a late original. */
const LATE_ROUND_TRIPS = 4;
/** How long after a retransmission a stray duplicate ACK may be that of an earlier copy. */
const LATEST_COPY_US = 10 * SECOND_US;

/** Weighs the evidence once the flow has ended, when its shortest round trip and its oddities are known. */
export function labelResends(flow: FlowState, isAtReceiver: boolean, witness: Witness): Map<Resend, Label> {
  const labels = new Map<Resend, Label>();
  const tally = tallyOf(flow);
  const counted = tally?.convict(flow.resends);
  for (const resend of flow.resends) {
    const label = witness(resend) ?? labelSpurious(flow, resend) ?? labelSeen(resend, isAtReceiver);
    const earlier =
      resend.previous instanceof Resend && contains(resend.previous, resend) && labels.get(resend.previous);
    if (label) labels.set(resend, label);
    // What had arrived before one copy had arrived before the next.
    else if (earlier && earlier.outcome === 'spurious') labels.set(resend, earlier);
    else if (counted?.has(resend))
      labels.set(resend, {
        outcome: 'spurious',
        evidence: 'surplus-acks',
        evidenceFrame: counted.get(resend),
      });
  }
  const spurious = flow.resends.filter((resend) => labels.get(resend)?.outcome === 'spurious');
  const strayAfterUs = tally?.strays(spurious);
  const lateEnds = new Set(
    spurious.flatMap(({ wasPassed, left, right }) => (wasPassed ? [left, right] : [])),
  );
  for (const resend of flow.resends) {
    if (labels.has(resend)) continue;
    const mayHaveStrayed = strayAfterUs !== undefined && strayAfterUs(resend) < LATEST_COPY_US;
    // Beside an original that is known to have come late, this one may have, with its retransmission lost.
    const isBesideLate = lateEnds.has(resend.left) || lateEnds.has(resend.right);
    labels.set(resend, mayHaveStrayed || isBesideLate ? UNKNOWN : labelNeeded(flow, resend));
  }
  const laterSpurious = new Set<Resend | undefined>();
  for (const resend of flow.resends.toReversed()) {
    const { lackRestsOn, next, isPunctual } = resend;
    const isSpurious = (other: Resend | undefined): boolean =>
      other !== undefined && labels.get(other)?.outcome === 'spurious';
    if (isSpurious(next) || laterSpurious.has(next)) laterSpurious.add(resend);
    // Two copies arrived, and this one not in its turn: the first of them may have been the original.
    const isShaken = isSpurious(lackRestsOn) || (laterSpurious.has(resend) && !isPunctual);
    if (isShaken && labels.get(resend)?.evidence === 'hole') labels.set(resend, UNKNOWN);
  }
  // What was still missing before one copy was missing before the last.
  for (const resend of flow.resends.toReversed()) {
    const { previous } = resend;
    const label = labels.get(resend) as Label;
    if (label.outcome !== 'needed' || !(previous instanceof Resend) || !contains(previous, resend)) continue;
    if (labels.get(previous) === UNKNOWN) labels.set(previous, label);
  }
  return labels;
}

/** A receiver that sends DSACKs names its duplicates, which leaves nothing to count. */
function tallyOf(flow: FlowState): AckTally | undefined {
  const { log, resends, sent, roundTrip } = flow;
  if (resends.length === 0 || log.duplicates.length === 0 || flow.dsacks > 0 || flow.isUncountable)
    return undefined;
  for (const original of sent.aboveOldest) log.onJumped(original);
  return new AckTally(log, roundTrip.floorUs / 2, flow.seesBlocks);
}

function contains(outer: Resend, inner: Resend): boolean {
  return outer.left <= inner.left && outer.right >= inner.right;
}

/** At the receiver an earlier copy is seen to arrive. If the hole stayed open, it was lost on the last step, or refused. */
function labelSeen({ hasSeenCopy, lack }: Resend, isAtReceiver: boolean): Label | undefined {
  if (!isAtReceiver || !hasSeenCopy) return undefined;
  return lack === undefined ? { outcome: 'spurious', evidence: 'arrivals' } : { outcome: 'unknown' };
}

function labelSpurious(flow: FlowState, resend: Resend): Label | undefined {
  const { proof, proofFrame } = resend;
  // Some of its data went for the first time.
  if (resend.right > resend.sentMax) return undefined;
  // A receiver that sends DSACKs does not answer a duplicate without one.
  const isMiscounted = flow.dsacks > 0 || flow.surplus.isContradicted;
  const isDiscredited =
    proof === 'surplus-acks'
      ? isMiscounted || flow.isUncountable || flow.hasOvertakenAcks
      : proof === 'dsack' && flow.distrustsDsack;
  if (proof !== undefined && proof !== 'surplus-acks' && !isDiscredited)
    return { outcome: 'spurious', evidence: proof, evidenceFrame: proofFrame };
  if (resend.isAnsweredTooSoon(flow.roundTrip.floorUs))
    return { outcome: 'spurious', evidence: 'ack-timing', evidenceFrame: resend.coverFrame };
  if (proof === undefined || isDiscredited) return undefined;
  return { outcome: 'spurious', evidence: proof, evidenceFrame: proofFrame };
}

function mayHaveHiddenDuplicate(flow: FlowState, resend: Resend): boolean {
  const { lack, timeUs, coverDelayUs, isPastDoubt } = resend;
  // A receiver that has left one duplicate unreported may have echoed another.
  if (lack === 'echo' && flow.hasDuplicates) return true;
  // Several copies in a row drew no answer, and it may be the way back that was dark.
  if (lack === 'echo' && resend.previous instanceof Resend && resend.followsSilence) return true;
  if (!isPastDoubt && timeUs <= flow.surplus.doubtSentByUs) return true;
  const untilUs = timeUs + coverDelayUs + LATE_ROUND_TRIPS * flow.roundTrip.smoothedUs;
  return flow.pairing.hasOddSingle(timeUs, untilUs, flow.resends.length);
}

function labelNeeded(flow: FlowState, resend: Resend): Label {
  const { lack, proof, duplicateBytes, coverDelayUs } = resend;
  // A receiver that sends DSACKs would have named a late original.
  const isDoubted = flow.dsacks === 0 && (lack === 'no-dsack' || mayHaveHiddenDuplicate(flow, resend));
  const mayLackDsack = flow.hasSack && flow.hasCutOptions && !resend.isEchoed;
  if (lack === undefined || proof !== undefined || isDoubted || mayLackDsack || duplicateBytes > 0)
    return UNKNOWN;
  const rttUs = flow.roundTrip.knownUs;
  if (Number.isNaN(coverDelayUs) || (rttUs >= MILLISECOND_US && resend.isAnsweredWithin(0.98 * rttUs)))
    return UNKNOWN;
  return { outcome: 'needed', evidence: lack, evidenceFrame: resend.coverFrame };
}
