import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['caiad+eifel'],
  harmless: {
    'waiting.timeout/without-forgetReports':
      'Equivalent: after a timeout, NewReno allows no fast retransmit for what was outstanding.',
    'otherCases.always.isNoDuplicate/without-forgetRepaired':
      'Equivalent until the sequence numbers come round again: only the report for SND.UNA is looked up.',
    'otherCases.always.saysNoCongestion/without-sendIfInflating':
      'Equivalent as printed, and more cautious with `inflates=true`: it sends less.',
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
