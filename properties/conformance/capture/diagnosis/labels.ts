import { MILLISECOND_US } from '../../../../spec/units.js';
import type { Doubt, Outcome, OutcomeEvidence, Trigger } from '../report.js';
import type { Fates } from './fates.js';
import type { Flow } from './flow.js';
import type { Resend } from './resend.js';

/** An outcome, with what shows it or what is in doubt. */
export interface Label {
  readonly outcome: Outcome;
  readonly evidence?: OutcomeEvidence | undefined;
  readonly doubt?: Doubt | undefined;
  readonly evidenceFrame?: number | undefined;
}

/** One in so many is rare. */
const RARE = 20;

const ON_EVIDENCE: readonly Trigger[] = ['duplicate-acks', 'rack', 'partial-ack'];

type Moments = Fates['afterLosses'];

const unknown = (doubt: Doubt, evidenceFrame?: number): Label => ({
  outcome: 'unknown',
  doubt,
  evidenceFrame,
});

/** Finds the first of `moments` between two times. The first time may not go back from call to call. */
function finderIn(moments: Moments): (fromUs: number, toUs: number) => Moments[number] | undefined {
  let at = 0;
  return (fromUs, toUs) => {
    while ((moments[at]?.timeUs ?? fromUs) < fromUs) at++;
    return (moments[at]?.timeUs ?? toUs) < toUs ? moments[at] : undefined;
  };
}

/** Weighs the evidence once the flow has ended, when its shortest round trip and its oddities are known. */
export function labelResends(
  flow: Flow,
  fates: Fates,
  isAtReceiver: boolean,
  witness: (resend: Resend) => Label | undefined,
): Label[] {
  const { all } = flow.resends;
  const labels = new Map<Resend | undefined, Label>();
  /** Of the originals that were overtaken. */
  const lateEnds = new Set<number>();
  /** Those that looked lost until after their retransmission was acknowledged. */
  let lateOriginals = 0;
  for (const resend of all) {
    const { previous } = resend;
    const earlier = resend.repeats ? labels.get(previous) : undefined;
    const label =
      witness(resend) ??
      labelSpurious(flow, resend) ??
      // What had arrived before one copy had arrived before the next.
      (earlier?.outcome === 'spurious' ? earlier : undefined) ??
      (isAtReceiver ? labelSeen(resend) : undefined);
    if (label) labels.set(resend, label);
    if (label?.outcome !== 'spurious' || previous) continue;
    if (ON_EVIDENCE.includes(resend.trigger) || resend.wasPassed) lateEnds.add(resend.left).add(resend.right);
    if (resend.lack === 'hole') lateOriginals++;
  }
  const lostAck = finderIn(fates.afterLosses);
  // Where holes are often late originals, one lost ACK may have been the only sign of another.
  const heedsLosses = lateOriginals * RARE > all.length - labels.size;
  // Where most holes are late originals and no DSACK names them, one that left no other sign may be too.
  const isMostlyLate = flow.resends.dsacks === 0 && lateEnds.size > 1.5 * (all.length - labels.size);
  for (const resend of all) {
    if (labels.has(resend)) continue;
    const { timeUs, coverDelayUs } = resend;
    const lost = heedsLosses ? lostAck(timeUs, timeUs + 3 * coverDelayUs) : undefined;
    const label = labelNeeded(flow, resend);
    if (label.outcome !== 'needed' || label.evidence === 'icmp') labels.set(resend, label);
    // Beside an original that is known to have come late, this one may have, with its retransmission lost.
    else if (
      (isMostlyLate && ON_EVIDENCE.includes(resend.trigger)) ||
      (!resend.isEchoed && (lateEnds.has(resend.left) || lateEnds.has(resend.right)))
    )
      labels.set(resend, unknown('out-of-turn', resend.coverFrame));
    else labels.set(resend, lost ? unknown('lost-dsack', lost.frame) : label);
  }
  // What was still missing before one copy was missing before the last.
  for (const resend of all.toReversed()) {
    const { previous } = resend;
    if (previous === undefined || !resend.repeats) continue;
    const [label, earlier] = [labels.get(resend) as Label, labels.get(previous) as Label];
    if (label.outcome === 'needed' && earlier.outcome === 'unknown') labels.set(previous, label);
    // Two copies arrived, and this one not in its turn: the first of them may have been the original.
    else if (
      label.outcome === 'spurious' &&
      earlier.evidence === 'hole' &&
      !isSurelyAnswered(previous, resend)
    )
      labels.set(previous, unknown('out-of-turn', previous.coverFrame));
  }
  const inOrder = all.map((resend) => labels.get(resend) as Label);
  if (flow.resends.dsacks === 0 && !flow.isUncountable) fates.surplus?.relabel(inOrder, lateEnds.size > 0);
  return inOrder;
}

/** Whether the ACK that covered a retransmission was its own, and not that of the next copy. */
function isSurelyAnswered({ isEchoed, isPunctual }: Resend, next: Resend): boolean {
  return isEchoed || (isPunctual && !next.isPunctual);
}

/** At the receiver an earlier copy is seen to arrive. If the hole stayed open, the host threw it away. */
function labelSeen({
  hasSeenCopy,
  hasLateCopy,
  lack,
  coverFrame,
  right,
  sentMax,
}: Resend): Label | undefined {
  if (hasLateCopy) return { outcome: 'spurious', evidence: 'arrivals' };
  if (!hasSeenCopy || right > sentMax)
    return coverFrame === undefined ? undefined : { outcome: 'needed', evidence: 'arrivals' };
  if (lack === 'hole') return { outcome: 'needed', evidence: 'discarded', evidenceFrame: coverFrame };
  return { outcome: 'spurious', evidence: 'arrivals' };
}

function labelSpurious({ resends, roundTrips }: Flow, resend: Resend): Label | undefined {
  const { proof, evidenceFrame } = resend;
  // Some of its data went for the first time.
  if (resend.right > resend.sentMax) return undefined;
  const isTooSoon = resend.isAnsweredTooSoon(roundTrips.floorUs);
  const isDiscredited =
    (proof === 'dsack' && resends.distrustsDsack) ||
    // A shorter round trip has been seen since.
    (proof === 'ack-timing' && !isTooSoon);
  if (proof !== undefined && !isDiscredited) return { outcome: 'spurious', evidence: proof, evidenceFrame };
  return isTooSoon
    ? { outcome: 'spurious', evidence: 'ack-timing', evidenceFrame: resend.coverFrame }
    : undefined;
}

function labelNeeded({ ledger, resends, roundTrips, hasCutOptions, open }: Flow, resend: Resend): Label {
  const { lack, proof, doubt, coverFrame, coverDelayUs, evidenceFrame, isEchoed } = resend;
  if (lack === 'icmp' && proof === undefined) return { outcome: 'needed', evidence: lack, evidenceFrame };
  if (coverFrame === undefined) return unknown('never-acked');
  const mayLackDsack = ledger.sack && hasCutOptions && !isEchoed;
  if (proof === 'dsack' || resend.unreported || mayLackDsack)
    return unknown('unreadable-dsack', evidenceFrame ?? coverFrame);
  if (doubt !== undefined) return unknown(doubt, evidenceFrame);
  const reportsDuplicates = resends.dsacks > 0 || open.association !== undefined;
  // Several copies in a row drew no answer, and it may be the way back that was dark.
  const mayEchoDuplicate =
    lack === 'echo' && resend.previous !== undefined && !resend.wasPassed && ledger.sack;
  if (lack === undefined || ((lack === 'no-dsack' || mayEchoDuplicate) && !reportsDuplicates))
    return unknown('ack-or-segment', coverFrame);
  const rttUs = roundTrips.knownUs;
  const isEarly = rttUs >= MILLISECOND_US && !isEchoed && coverDelayUs < 0.98 * rttUs;
  if (proof !== undefined || isEarly || Number.isNaN(coverDelayUs)) return unknown('out-of-turn', coverFrame);
  return { outcome: 'needed', evidence: lack, evidenceFrame: coverFrame };
}
