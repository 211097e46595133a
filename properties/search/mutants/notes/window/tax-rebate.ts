import type { MutantNotes } from '../../notes.js';

const NOT_WHILE_TIMED_OUT =
  'Equivalent: between a timeout and the next ACK of new data, data is outstanding.';

export const notes: MutantNotes = {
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
};
