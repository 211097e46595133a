import { type Bbr, connectionOf } from '../../../../../models/window/bbr-model.js';
import type { MutantNotes, Sender } from '../../notes.js';
import { NOT_STARTED } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'any.open/restarts': NOT_STARTED,
    'any.bbr.adaptLongTerm.fullBwReached/forced':
      'Equivalent: until the pipe is full the long-term bound is infinite, so there is nothing to raise.',
  },
  slips: {
    'deaf-to-loss': {
      says: 'No loss bounds anything.',
      guards: { probeLostTooMuch: () => false },
      actions: { noteLoss() {} },
    },
    shallow: {
      says: 'A round with a loss keeps 0.95 of the short-term bound on the flight, and probes lose freely.',
      guards: { probeLostTooMuch: () => false },
      actions: {
        updateModel({ context }: Sender<Bbr>, original) {
          const before = Math.min(context.inflightShortterm, context.cwnd);
          original();
          context.inflightShortterm = Math.max(context.inflightShortterm, 0.95 * before);
        },
      },
    },
    'app-limited-samples': {
      says: 'A sample that the application limited counts as any other.',
      actions: {
        updateModel({ ack }: Sender, original) {
          Object.assign(ack.rateSample ?? {}, { isAppLimited: false });
          original();
        },
      },
    },
    'flight-after-ack': {
      says: 'A precautionary probe compares the bound with the flight that an ACK leaves, as the pseudocode does.',
      guards: {
        reachedRiskyLevel: ({ context, tcb }: Sender<Bbr>) =>
          context.prevProbeTooHigh && connectionOf(tcb).inflight >= context.inflightLongterm,
      },
    },
  },
  alsoIn: ['bbr+tlp+eifel+dsack-undo'],
};
