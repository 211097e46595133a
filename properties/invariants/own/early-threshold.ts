import { canSendNew, hasPlainEvidence, sackedSegments } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { segmentsOut, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

/** Whether all but one of the flight has been heard of: counted in segments, and counted in bytes. */
function allButOneHeard(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
): [bySegments: boolean, byBytes: boolean] {
  const flightBytes = step.before.max - ledger.una;
  const segments = segmentsOut(ledger, step);
  const heard = ledger.sack ? sackedSegments(ledger, 4) : ledger.dupAcks;
  const heardBytes = ledger.sack ? ledger.sackedBytes : ledger.dupAcks * ledger.mss;
  return [
    segments > 1 && segments < 4 && (ledger.sack ? heard === segments - 1 : heard >= segments - 1),
    heardBytes > 0 && flightBytes < 4 * ledger.mss && heardBytes >= flightBytes - ledger.mss,
  ];
}

function checkEarly(step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const what = `The segment at ${wireSeq(ledger, ledger.una)} was resent before the usual threshold`;
  context.exercised();
  if (canSendNew(ledger, step))
    context.violation('had-new-data', 'rfc5827/3.2/conditions', `${what}, though new data could have gone.`);
  const isLoose = ledger.sack && laws.evidence.includes('small-flight-any-sack');
  if (isLoose || allButOneHeard(ledger, step).includes(true)) return;
  const clause = ledger.sack ? 'rfc5827/3.2/with-sack' : 'rfc5827/3.2/without-sack';
  context.violation('too-early', clause, `${what}, with more than one segment of the flight unheard of.`);
}

export const earlyThreshold = defineProperty({
  id: 'early-threshold',
  says: 'A small flight that nothing new can join is repaired as soon as all but one of its segments are heard of, and no sooner.',
  level: 'must',
  clauses: [
    'rfc5827/3.2/conditions',
    'rfc5827/3.2/without-sack',
    'rfc5827/3.2/with-sack',
    'rfc5827/3.2/otherwise',
  ],
  needs: [],
  start: () => ({}),
  step(_, step, context) {
    const { ledger, laws } = context;
    if (step.signal === 'fast') {
      if (!hasPlainEvidence(ledger, laws)) checkEarly(step, context);
      return;
    }
    const readsSacks = laws.evidence.includes('sack');
    const isNews = readsSacks ? step.sackedBytes > 0 : step.isDuplicate && ledger.dupAcks <= laws.dupThresh;
    // NewReno does not trust duplicates until the ACKs have passed its last recovery.
    const isOpen = step.before.phase === 'open' && (readsSacks || ledger.una > ledger.recoveryPoint + 1);
    if (!isNews || !isOpen || !ledger.knows.writes || ledger.written > step.before.max) return;
    if (allButOneHeard(ledger, step).includes(false)) return;
    const message = `All but the segment at ${wireSeq(ledger, ledger.una)} have arrived and no more can follow, yet it was not resent.`;
    context.violation(
      'not-early',
      ledger.sack ? 'rfc5827/3.2/with-sack' : 'rfc5827/3.2/without-sack',
      message,
    );
  },
});
