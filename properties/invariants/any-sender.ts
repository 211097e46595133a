// The ledger follows recoveries by one profile's laws. With no profile it can misread them, so what it
// would accuse is first held against the other standard ways to recover.
import { covers } from '../../spec/ranges.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { hasLossEvidence, leastRttUs } from './ledger/evidence.js';
import type { Sent, Step } from './ledger/ledger.js';
import type { Court, Property } from './property.js';
import { retransmitHasCause } from './retransmit-has-cause.js';
import { windowBounds } from './window-bounds.js';

/** Whether a finding of this kind, in the step at hand, has a lawful reading. */
type Excuse = (kind: string, sent: Sent | undefined) => boolean;

function excusing<Memory extends object>(
  property: Property,
  start: () => Memory,
  watch: (memory: Memory, step: Readonly<Step>, court: Court) => Excuse,
): Property {
  const lenient: Property<{ own: object; memory: Memory }> = {
    ...property,
    start: () => ({ own: property.start(), memory: start() }),
    step({ own, memory }, step, court) {
      const isExcused = watch(memory, step, court);
      property.step?.(own, step, {
        laws: court.laws,
        ledger: court.ledger,
        exercised: () => court.exercised(),
        violation(kind, clause, message, sent) {
          if (!isExcused(kind, sent)) court.violation(kind, clause, message, sent);
        },
      });
    },
  };
  return lenient;
}

/** New segments that F-RTO sends, and then may go back over (rfc5682/2.1/2b). */
const TESTING_SEGMENTS = 2;
/** Linux's least RTO is the round trip and this. No common one is shorter. */
const RTO_MARGIN_US = 200 * MILLISECOND_US;

const startRecoveries = () => ({
  leastRttUs: null as number | null,
  timeoutAtUs: 0,
  /** What the latest timeout still allows to be resent in order, and the new segments that may join it. */
  goBackFrom: 0,
  goBackTo: 0,
  testingSegments: 0,
  /** `una` at the latest fast retransmit since that timeout, and where its recovery ends. */
  fastUna: -1,
  fastMax: -1,
  mayRescue: false,
});

type Recoveries = ReturnType<typeof startRecoveries>;

function mayBeTimeout(seen: Recoveries, sent: Sent, step: Readonly<Step>, { ledger }: Court): boolean {
  if (sent.left > ledger.una) return false;
  if (ledger.knows.timers) return step.kind === 'timer' && step.timeUs > seen.timeoutAtUs;
  // A timer that is not logged can fire in the very tick of another input, whose answer then comes first.
  if (sent !== step.sends.findLast(({ left }) => left <= ledger.una)) return false;
  const waitedUs = step.timeUs - Math.max(sent.firstSentAtUs, seen.timeoutAtUs);
  const rtoUs = seen.leastRttUs === null ? SECOND_US : seen.leastRttUs + RTO_MARGIN_US;
  return step.kind === 'quiet' || waitedUs >= rtoUs;
}

function isGoingBack(seen: Recoveries, sent: Sent, step: Readonly<Step>, court: Court): boolean {
  if (mayBeTimeout(seen, sent, step, court)) {
    // The answer to a partial ACK need not have been the timer, which can then still fire.
    if (step.ackedBytes === 0) seen.timeoutAtUs = step.timeUs;
    seen.goBackTo = court.ledger.max;
    seen.testingSegments = TESTING_SEGMENTS;
    seen.fastUna = -1;
  } else if (Math.max(sent.left, court.ledger.una) < seen.goBackFrom || sent.left >= seen.goBackTo)
    return false;
  seen.goBackFrom = sent.right;
  return true;
}

function isLawful(seen: Recoveries, sent: Sent, step: Readonly<Step>, court: Court): boolean {
  const { ledger, laws } = court;
  const { una, max, sacked } = ledger;
  const isGoBack = isGoingBack(seen, sent, step, court);
  const isFirst = sent.left <= una && sent === step.sends.find(({ kind }) => kind === 'retransmission');
  // Reno, and the heuristics of RFC 6582, fast retransmit what has been resent already.
  if (isFirst && seen.fastUna < una && hasLossEvidence(ledger, laws)) {
    if (!isGoBack) seen.fastUna = una;
    seen.fastMax = step.before.max;
    seen.mayRescue = ledger.sack;
    return true;
  }
  // A tail loss probe, after a timeout that may have been undone.
  if (step.kind === 'timer' && seen.timeoutAtUs > 0 && step.sends.length === 1 && sent.right >= max)
    return true;
  if (isGoBack || una >= seen.fastMax) return isGoBack;
  if (isFirst && step.ackedBytes > 0) return true;
  // rfc6675/4/next-seg-4, for a copy that no report has overtaken.
  const isRescue =
    seen.mayRescue && !sent.wasOvertaken && (sent.right >= max || covers(sacked, sent.right, max));
  if (isRescue) seen.mayRescue = false;
  return isRescue;
}

const anyCause = excusing(retransmitHasCause, startRecoveries, (seen, step, court) => {
  seen.leastRttUs = leastRttUs(seen.leastRttUs, court.ledger, step);
  const lawful: Sent[] = [];
  for (const sent of step.sends) {
    if (sent.kind === 'retransmission' && isLawful(seen, sent, step, court)) lawful.push(sent);
    if (sent.kind === 'new' && court.ledger.una < seen.goBackTo && seen.testingSegments-- > 0)
      seen.goBackTo = sent.right;
  }
  return (_, sent) => lawful.includes(sent as Sent);
});

/** RFC 4015's step 9 sets cwnd to the flight and the bytes just acknowledged, which can be under a segment. */
const anyWindow = excusing(
  windowBounds,
  () => ({ hasResent: false, undoneCwnd: Number.POSITIVE_INFINITY }),
  (seen, { ack, ackedBytes, before, sends }, { ledger: { cwnd, mss, una, lastAckedBytes } }) => {
    const isStepNine = [ackedBytes, lastAckedBytes].includes(cwnd - (before.max - una));
    if (cwnd >= mss) seen.undoneCwnd = Number.POSITIVE_INFINITY;
    else if (seen.hasResent && ack !== null && isStepNine) seen.undoneCwnd = cwnd;
    seen.hasResent ||= sends.some(({ kind }) => kind === 'retransmission');
    return (kind) => kind === 'cwnd-floor' && cwnd >= seen.undoneCwnd;
  },
);

/** The property as it judges the log of a sender whose algorithms are not known. */
export function forAnySender(property: Property): Property {
  return [anyCause, anyWindow].find(({ id }) => id === property.id) ?? property;
}
