import { seqBefore } from '../../../spec/sequence.js';
import { HALF_CIRCLE_US } from '../../../spec/ts2.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import type { DetectorEvidence, Signal } from '../ledger/account.js';
import type { Ledger } from '../ledger/ledger.js';
import { segmentName, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext, type Terms } from '../property.js';

/** Whether the detectors did as their sources say, and it was the network that misled them. */
export function wasMisled({ isProved, wasNeeded }: DetectorEvidence, { laws, latitude }: Terms): boolean {
  const isDsackAlone = !latitude.anyDetector && laws.detection.join() === 'dsack';
  return isProved || (!wasNeeded && !isDsackAlone && latitude.isForeign);
}

function kindOf(
  { originalTsval, resentTsval }: Signal,
  { ack, dsack, timeUs }: Readonly<Step>,
  { laws }: PropertyContext,
): string {
  if (dsack !== null && laws.undo.includes('double')) return 'counted-dsacks';
  if (originalTsval === undefined || ack?.tsecr === undefined) return 'genuine-loss';
  // TS2's clock can go so far that a new echo compares as older still.
  if (timeUs >= HALF_CIRCLE_US && ack.options?.ts2 && seqBefore(ack.tsecr, originalTsval))
    return 'wrapped-echo';
  // A detector that asks for the original's own timestamp can be fooled only by that very value.
  if (!laws.detection.includes('original-echo') || ack.tsecr !== originalTsval) return 'genuine-loss';
  return resentTsval === originalTsval ? 'same-tick' : 'guessed-timestamp';
}

function whatShows({ knows, cwnd, ssthresh }: Readonly<Ledger>, { before }: Readonly<Step>): string {
  if (!knows.window) return 'from this ACK on the sender has more in flight than the reduced window allows';
  const threshold = `from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ssthresh)}`;
  if (cwnd === before.cwnd) return `ssthresh went ${threshold}`;
  return `cwnd went from ${before.cwnd} to ${cwnd}, and ssthresh ${threshold}`;
}

export const noFalseUndo = defineProperty({
  id: 'no-false-undo',
  says: 'A reduction is undone only if what it took for lost had reached the receiver without the retransmission.',
  level: 'must',
  clauses: [
    'rfc5681/4.3/first-loss',
    'rfc3522/3.2/5',
    'rfc3708/3/A.1',
    'rfc3708/3/B.2',
    'rfc3168/5/as-a-drop',
  ],
  needs: ['fates'],
  start: () => ({}),
  step(_, step, context) {
    if (
      step.signal !== null &&
      step.sends.some((sent) => sent.wasNeeded && sent.event === step.signalSend?.event)
    )
      context.exercised();
    const { undone } = step;
    if (!step.givesBack || undone === null) return;
    context.exercised();
    const { ledger, laws } = context;
    const evidence = step.evidence as DetectorEvidence;
    const { wereAcksLost, isProved, unreported, bundled } = evidence;
    const at = wireSeq(ledger, undone.una);
    // A recovery that is only called off, and begun again at once, has kept its reduction.
    const isKept = step.signal !== null && ledger.ssthresh <= step.before.ssthresh;
    const isMarked = evidence.hasEcho || (undone.una < ledger.ecePoint && ledger.ssthresh > undone.ssthresh);
    if (undone.wasNeeded) {
      const message = `${segmentName(ledger, undone.una)} was really lost, yet its reduction was undone: ${whatShows(ledger, step)}.`;
      const kind = kindOf(undone, step, context);
      const cause = kind === 'wrapped-echo' || wasMisled(evidence, context) ? 'misled-detector' : undefined;
      context.violation(kind, 'rfc5681/4.3/first-loss', message, undefined, cause);
    } else if (isMarked && !isKept) {
      const message = `The reduction at ${at} has also answered an ECN-Echo, so it must stand, yet ${whatShows(ledger, step)}.`;
      context.violation('marked', 'rfc3168/5/as-a-drop', message);
    } else if (bundled[0] !== undefined) {
      const message = `${segmentName(ledger, bundled[0])} was really lost, and resent in one packet with ${segmentName(ledger, undone.una, 'the')}, yet the reduction was undone: ${whatShows(ledger, step)}.`;
      context.violation(
        'bundled',
        'sctp-eifel/4/3',
        message,
        undefined,
        wasMisled(evidence, context) ? 'misled-detector' : undefined,
      );
    } else if (wereAcksLost && laws.detection.length > 0) {
      const message = `The timeout at ${at} came from lost ACKs, so its reduction must stand, yet ${whatShows(ledger, step)}.`;
      // sctp-eifel/4/5 looks only for a report of the highest chunk that was resent.
      const isMisled =
        laws.transport === 'sctp' &&
        step.dsacks.length > 0 &&
        step.dsacks.every(([, right]) => right < evidence.resentMax);
      const clause = laws.detection.includes('dsack') ? 'rfc3708/3/A.1' : 'rfc3522/3.2/5';
      context.violation('lost-acks', clause, message, undefined, isMisled ? 'misled-detector' : undefined);
    } else if (
      !isProved &&
      unreported > 0 &&
      !context.latitude.anyDetector &&
      laws.detection.join() === 'dsack'
    ) {
      const message = `${formatCount(unreported, 'retransmission')} since ${at} had no DSACK, so the reduction must stand, yet ${whatShows(ledger, step)}.`;
      context.violation('unreported', 'rfc3708/3/B.2', message);
    }
  },
});
