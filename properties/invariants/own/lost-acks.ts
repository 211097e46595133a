import { defineProperty } from '../property.js';

export const lostAcksCost = defineProperty({
  id: 'lost-acks-cost',
  says: 'A timeout that comes from losing every outstanding ACK is not undone.',
  level: 'should',
  clauses: ['rfc3522/3.3/lost-acks'],
  needs: ['window', 'fates'],
  isModelOnly: true,
  start: () => ({}),
  step(_, { before, isUndo }, court) {
    const { episode, sack, struck, una } = court.ledger;
    const acksAllAtOnce =
      before.phase === 'timeout' && episode?.timeout?.una === before.una && una === before.max;
    // A sender that has seen a DSACK may go by the lack of one instead.
    if (!acksAllAtOnce || sack || struck.join() !== 'ack-loss') return;
    court.exercised();
    if (isUndo)
      court.violation(
        'undone',
        'rfc3522/3.3/lost-acks',
        'Only lost ACKs caused this timeout, yet it was undone.',
      );
  },
});
