import type { MutantNotes, Sender } from '../../notes.js';

type Watch = Sender<{ sndHigh: number; flightSegments: number }>;

export const notes: MutantNotes = {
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
};
