import type { Notebook, Sender } from '../notes.js';

const NAME_ONLY =
  'Equivalent: the state only says whether the threshold is raised, and nothing depends on it.';

export const linux: Notebook = {
  'linux-2-4-undo': {
    harmless: {
      'any.fastRetransmit.echoesCongestion/stays': 'Equivalent: the same ACK has just led to idle.',
    },
    slips: {
      'equal-echo': {
        says: "An echo equal to the retransmission's timestamp counts as older.",
        guards: {
          echoesOriginal: ({ context, ack }: Sender<{ retransTsval: number }>, original) =>
            original() || (ack.ackedBytes > 0 && ack.packet.tsecr === context.retransTsval),
        },
      },
      'first-dsack': { says: 'The first DSACK is taken for all.', guards: { allDsacked: () => true } },
    },
  },
  'linux-2-4-timer': {
    harmless: { 'unmeasured.rttSample/without-publish': "Equivalent: the first estimate is RFC 6298's." },
  },
  'quick-ack': {
    harmless: {
      'quick.segment.budgetIsSpent/stays': 'Equivalent: the budget stays spent, so the same actions run.',
    },
  },
  'linux-reordering': {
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
  },
  'tcp-ncr': {
    harmless: {
      'recovering.output.recoveryEnded/stays': 'Equivalent: the same ACK leads out of either state.',
    },
    slips: {
      aggressive: {
        says: 'The careful variant skips nothing, and waits for half the flight.',
        parameters: { variant: 'aggressive' },
      },
    },
  },
};
