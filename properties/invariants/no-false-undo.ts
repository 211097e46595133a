import { formatSsthresh } from '../../spec/units.js';
import type { Signal, Step } from './ledger/ledger.js';
import { misledBy } from './ledger/misleading.js';
import { wireSeq } from './ledger/pieces.js';
import { defineProperty } from './property.js';

/** A detector that asks for the original's own timestamp can be fooled only by that very value. */
function kindOf({ originalTsval, resentTsval }: Signal, { ack }: Readonly<Step>): string {
  if (originalTsval === undefined || ack?.tsecr !== originalTsval) return 'genuine-loss';
  return resentTsval === originalTsval ? 'same-tick' : 'guessed-timestamp';
}

export const noFalseUndo = defineProperty({
  id: 'no-false-undo',
  says: 'A reduction is undone only if what it took for lost had reached the receiver without the retransmission.',
  level: 'must',
  clauses: ['rfc5681/4.3/first-loss'],
  needs: ['window', 'fates'],
  start: () => ({}),
  step(_, step, court) {
    if (step.signalSend?.wasNeeded) court.exercised();
    if (!step.isUndo) return;
    court.exercised();
    const { ledger } = court;
    const signal = step.undone;
    if (!signal?.wasNeeded) return;
    const kind = court.laws.detection.includes('original-echo') ? kindOf(signal, step) : 'genuine-loss';
    court.violation(
      misledBy(ledger, signal, step, court.laws) ?? kind,
      'rfc5681/4.3/first-loss',
      `The segment at ${wireSeq(ledger, signal.una)} was really lost, yet its reduction was undone: ` +
        `cwnd went from ${step.before.cwnd} to ${ledger.cwnd}, and ssthresh from ${formatSsthresh(step.before.ssthresh)} to ${formatSsthresh(ledger.ssthresh)}.`,
    );
  },
});
