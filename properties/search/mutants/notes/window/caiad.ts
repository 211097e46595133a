import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['caiad+eifel'],
  harmless: {
    'waiting.timeout/without-forgetReports':
      'Equivalent: after a timeout, NewReno allows no fast retransmit for what was outstanding.',
  },
  slips: {
    'each-duplicate': {
      says: 'Every No-Congestion duplicate grows cwnd.',
      parameters: { growsOn: 'each' },
    },
    'plain-compare': {
      says: 'A report is compared with SND.UNA without regard to the wrap.',
      guards: {
        reportsCorruption: ({ tcb, ack }: Sender, original) =>
          original() && (ack.packet.options?.corrupted as number) >= tcb.sndUna,
      },
    },
  },
};
