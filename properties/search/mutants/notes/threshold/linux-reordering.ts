import type { MutantNotes } from '../../notes.js';

const NAME_ONLY =
  'Equivalent: the state only says whether the threshold is raised, and nothing depends on it.';

export const notes: MutantNotes = {
  alsoIn: ['linux-reordering+newreno'],
  harmless: {
    'any.ack.hasSacks/forced': 'Equivalent: with nothing SACKed or resent, there is nothing to remember.',
    ...Object.fromEntries(
      [
        'measured.always.isRaised/removed',
        'measured.always.isRaised/forced',
        'measured.always.isRaised/negated',
        'measured.always.isRaised/restarts',
        'measured.always/removed',
        'any.ack.echoesOriginal/stays',
        'any.ack.fillsHole/stays',
        'any.ack.dsacksSackedRetransmission/stays',
        'any.ack.hasExcessDuplicates/stays',
        'any.ack.hasSacks/restarts',
        'any.retransmitted/restarts',
        'any.fastRetransmit/restarts',
        'any.timeout/stays',
      ].map((id) => [id, NAME_ONLY]),
    ),
  },
};
