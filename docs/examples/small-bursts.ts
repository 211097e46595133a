import { defineProperty } from 'ackspec';

const RULE = { id: 'radio/queue', level: 'must', text: 'Our radio queues ten segments.' } as const;

const smallBursts = defineProperty({
  id: 'small-bursts',
  says: 'No ACK releases more than ten segments.',
  level: 'must',
  clauses: [RULE],
  needs: [],
  start: () => ({}),
  step(_, { kind, sends }, context) {
    if (kind !== 'ack' || sends.length === 0) return;
    context.exercised();
    if (sends.length > 10) context.violation('burst', RULE, `One ACK released ${sends.length} segments.`);
  },
});

export const properties = [smallBursts];
