import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['f-rto+ts2-dli', 'prr+ts2-dli+cubic'],
  slips: {
    'counts-ots': {
      says: 'An OTS option counts as a later echo.',
      actions: {
        countEcho(scope: Sender, original) {
          const { packet } = scope.ack;
          Object.assign(scope.ack, { packet: { ...packet, options: { ts2: true } } });
          original();
          Object.assign(scope.ack, { packet });
        },
      },
    },
  },
};
