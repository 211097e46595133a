import type { Notebook, Sender } from '../notes.js';

type Flag = Sender<{ sentHigh: number; retransmits: number }>;
type Watch = Sender<{ sndHigh: number; flightSegments: number }>;

const ONE_VERDICT = {
  'trusting.ack.indicatesLoss/restarts':
    'Equivalent: there is no further third duplicate before the next ACK of new data, which sets the state anew.',
};
const NOT_WHILE_TIMED_OUT =
  'Equivalent: between a timeout and the next ACK of new data, data is outstanding.';

const isPlainlyBeyond = ({ context, tcb }: Flag): boolean => tcb.sndUna > context.sentHigh;
const reachesSentHigh = ({ context, tcb }: Flag, original: () => unknown): boolean =>
  original() === true || tcb.sndUna === context.sentHigh;

export const afterTimeout: Notebook = {
  'eifel-flag': {
    alsoIn: ['eifel-flag[synAck=both]', 'eifel-flag+reno'],
    slips: {
      'plain-compare': {
        says: 'The ACK is compared with `sent_high` without regard to the wrap.',
        guards: { beyondSentHigh: isPlainlyBeyond, provesNothing: isPlainlyBeyond },
      },
      'strict-range': {
        says: 'An ACK of exactly `sent_high` counts as beyond it.',
        guards: { beyondSentHigh: reachesSentHigh, provesNothing: reachesSentHigh },
      },
      'counts-on': {
        says: 'The count of retransmissions is not cleared when a recovery starts.',
        actions: {
          saveState({ context }: Flag, original) {
            const { retransmits } = context;
            original();
            context.retransmits = retransmits;
          },
        },
      },
    },
  },
  'ack-heuristic': {
    harmless: ONE_VERDICT,
    slips: {
      'any-advance': {
        says: 'An advance of up to eight segments counts as small.',
        parameters: { maxJumpSegments: 8 },
      },
      'one-segment': {
        says: 'Only an advance of one segment counts as small.',
        parameters: { maxJumpSegments: 1 },
      },
    },
  },
  'timestamp-heuristic': { harmless: ONE_VERDICT },
  'fast-timeout': {
    slips: {
      'halves-flight': {
        says: 'The flight is stored in place of cwnd.',
        actions: {
          storeWindow({ context, tcb }: Sender<{ cwndPrev: number }>) {
            context.cwndPrev = tcb.flightSize;
          },
        },
      },
    },
  },
  'loss-retransmission': {
    slips: {
      'no-margin': {
        says: 'The duplicates are compared with the flight alone, without DupThresh.',
        guards: {
          duplicatesPassFlight: ({ context, tcb }: Watch) =>
            !tcb.sack && tcb.dupAcks === context.flightSegments,
        },
      },
      'reaches-snd-high': {
        says: 'A block that only reaches SND.HIGH counts as past it.',
        guards: {
          sacksPastSndHigh: ({ context, tcb }: Watch, original) =>
            original() || tcb.sacked.at(-1)?.[1] === context.sndHigh,
        },
      },
    },
  },
  'tax-rebate': {
    alsoIn: ['tax-rebate+fast-timeout'],
    harmless: {
      'any.output.idleOverRto/restarts': NOT_WHILE_TIMED_OUT,
      'any.fastRetransmit.isFirstDecrease/restarts':
        'Equivalent: before the first decrease the machine has never left that state.',
    },
    slips: {
      'double-tax': { says: 'The tax is counted twice.', parameters: { tax: 0.02 } },
      'swapped-weights': {
        says: 'The averages give the old mean the weight of the sample.',
        parameters: { alpha: 0.75 },
      },
      unclamped: { says: 'Epsilon has no bounds.', parameters: { clampsEpsilon: false } },
    },
  },
};
