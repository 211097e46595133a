import { seqAdd, seqAfter, seqBefore, seqMax } from '../../../spec/sequence.js';
import { DISCARDED_ACK } from '../../../spec/trace.js';
import { HALF_CIRCLE_US } from '../../../spec/ts2.js';
import { defineProperty } from '../property.js';

export const pasaTellsSpoofs = defineProperty<{ latestTs: number | null; greatestEcho: number | null }>({
  id: 'pasa-tells-spoofs',
  says: 'Stamps rise, the sender takes no ACK whose echo it cannot lately have sent, and it discards no honest one.',
  level: 'must',
  clauses: ['ts2/7.1.3/range', 'ts2/3.3/unit'],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({ latestTs: null, greatestEcho: null }),
  event(state, event, context) {
    const { latestTs, greatestEcho } = state;
    if (event.type === 'send' && event.tsval !== undefined) {
      const rises = event.options?.otsOk === true && (latestTs === null || seqAfter(event.tsval, latestTs));
      if (!rises)
        context.violation(
          'stale-stamp',
          'ts2/3.3/unit',
          `The timestamp ${event.tsval} is not a new one of TS2's.`,
        );
      state.latestTs = event.tsval;
      state.greatestEcho ??= event.tsval;
    } else if (event.type === 'fault' && event.note === DISCARDED_ACK) {
      const spreadUs = ((latestTs ?? 0) - (greatestEcho ?? 0)) >>> 0;
      const isAtWrap = spreadUs + context.laws.maxRtoUs >= HALF_CIRCLE_US;
      if (!context.ledger.struck.includes('lying-receiver'))
        context.violation(
          isAtWrap ? 'discarded-after-silence' : 'honest-discarded',
          'ts2/7.1.3/range',
          'The sender discarded an ACK for its echo.',
        );
    } else if (
      event.type === 'ack' &&
      event.tsecr !== undefined &&
      latestTs !== null &&
      greatestEcho !== null
    ) {
      context.exercised();
      const isOutside =
        seqAfter(event.tsecr, latestTs) ||
        seqBefore(event.tsecr, seqAdd(greatestEcho, -context.laws.maxRtoUs));
      if (isOutside && event.timeUs < HALF_CIRCLE_US)
        context.violation(
          'spoof-taken',
          'ts2/7.1.3/range',
          `The sender took an ACK that echoes ${event.tsecr}.`,
        );
      state.greatestEcho = seqMax(greatestEcho, event.tsecr);
    }
  },
});

export const ts2StaysOff = defineProperty({
  id: 'ts2-stays-off',
  says: 'Where the peer has not answered with OTS_OK, neither end uses TS2.',
  level: 'must',
  clauses: ['ts2/4.2/mode'],
  needs: [],
  isModelOnly: true,
  start: () => ({}),
  step(_, { sends, ack }, context) {
    if (ack !== null) context.exercised();
    if (ack?.options?.ts2 || sends.some(({ event }) => event.options?.otsOk))
      context.violation(
        'unagreed',
        'ts2/4.2/mode',
        'A packet carries an option of TS2, which was not agreed.',
      );
  },
});
