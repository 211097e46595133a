import { formatCount } from '../../../spec/units.js';
import type { Ledger } from '../ledger/ledger.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { joinsRecovery } from '../readings/stated.js';

/** Whether this is the duplicate ACK that NewReno's `recover` check would pass over. */
function isGuardedDuplicate(step: Readonly<Step>, { ledger, laws }: PropertyContext): boolean {
  const isThird = step.isDuplicate && ledger.dupAcks === laws.dupThresh;
  return (
    isThird &&
    step.before.phase !== 'fast' &&
    ledger.una > 0 &&
    ledger.una <= step.before.recoveryPoint &&
    laws.undo.length === 0 &&
    !joinsRecovery(step, laws)
  );
}

const placeOf = (ledger: Readonly<Ledger>): string => `The duplicate ACKs for ${wireSeq(ledger, ledger.una)}`;

export const smallAdvanceMeansLoss = defineProperty({
  id: 'small-advance-means-loss',
  says: 'Below `recover`, three duplicate ACKs start a fast retransmit if the receiver last advanced by little, and not if the ACKs jumped.',
  level: 'must',
  clauses: ['ack-ambiguity/III.A/test', 'ack-ambiguity/IV/ack-loss'],
  needs: ['window', 'fates'],
  isModelOnly: true,
  start: () => ({ replied: 0, repliedBytes: 0 }),
  event(state, event, { ledger }) {
    const upTo = event.type === 'reply' ? offsetOf(ledger, event.ack) : 0;
    if (upTo <= state.replied) return;
    state.repliedBytes = upTo - state.replied;
    state.replied = upTo;
  },
  step(state, step, context) {
    if (!isGuardedDuplicate(step, context)) return;
    const { ledger } = context;
    const { mss, lastAckedBytes, una } = ledger;
    const hasWindow = step.before.cwnd > mss;
    const seen = `${placeOf(ledger)} follow an advance of ${formatCount(lastAckedBytes, 'byte')}`;
    context.exercised();
    if (step.signal === 'fast') {
      if (lastAckedBytes > 4 * mss || !hasWindow)
        context.violation(
          'unguarded',
          'ack-ambiguity/III.A/test',
          `${seen} with cwnd at ${step.before.cwnd}, yet started a fast retransmit.`,
        );
    } else if (hasWindow && lastAckedBytes <= 3 * mss) {
      context.violation('ignored', 'ack-ambiguity/III.A/test', `${seen}, yet started no fast retransmit.`);
    } else if (
      hasWindow &&
      state.replied === una &&
      state.repliedBytes <= 3 * mss &&
      ledger.pieces[ledger.head]?.liveCopies === 0
    ) {
      const message = `${seen}, of which the receiver's last step was only ${state.repliedBytes}. So a real loss is left to the timer.`;
      context.violation(
        ledger.struck.includes('ack-loss') ? 'lost-acks' : 'late-acks',
        'ack-ambiguity/IV/ack-loss',
        message,
      );
    }
  },
});

interface Stamps {
  /** The outstanding segments in order, each with the timestamp of its latest copy. */
  sent: { right: number; tsval: number | undefined }[];
  isOwnEcho: boolean;
}

function followStamps(state: Stamps, step: Readonly<Step>, { una }: Readonly<Ledger>): void {
  if (step.ackedBytes > 0) {
    const last = state.sent.find(({ right }) => right >= una);
    state.isOwnEcho = last?.tsval !== undefined && last.tsval === step.ack?.tsecr;
    while ((state.sent[0]?.right ?? Number.POSITIVE_INFINITY) <= una) state.sent.shift();
  }
  for (const { kind, right, event } of step.sends) {
    const earlier = kind === 'retransmission' ? state.sent.find((each) => each.right === right) : undefined;
    if (earlier !== undefined) earlier.tsval = event.tsval;
    else if (kind === 'new') state.sent.push({ right, tsval: event.tsval });
  }
}

export const ownEchoMeansLoss = defineProperty<Stamps>({
  id: 'own-echo-means-loss',
  says: 'Below `recover`, three duplicate ACKs start a fast retransmit just when the last new ACK echoed its own last segment.',
  level: 'must',
  clauses: ['ack-ambiguity/III.B/store', 'ack-ambiguity/III.B/test'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ sent: [], isOwnEcho: false }),
  step(state, step, context) {
    const { ledger } = context;
    followStamps(state, step, ledger);
    if (!isGuardedDuplicate(step, context)) return;
    context.exercised();
    if (step.signal === 'fast' && !state.isOwnEcho)
      context.violation(
        'unguarded',
        'ack-ambiguity/III.B/test',
        `${placeOf(ledger)} follow the echo of another segment, yet started a fast retransmit.`,
      );
    if (step.signal !== 'fast' && state.isOwnEcho && step.before.cwnd > ledger.mss)
      context.violation(
        'ignored',
        'ack-ambiguity/III.B/test',
        `${placeOf(ledger)} follow the echo of the segment before, yet started no fast retransmit.`,
      );
  },
});
