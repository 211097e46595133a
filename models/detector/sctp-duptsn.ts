import type { Range } from '../../spec/ranges.js';
import { seqAdd } from '../../spec/sequence.js';
import type { AssociationWorld } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { duplicateReports, HISTORY_VARIABLES } from './duplicate-reports.js';
import { DUPTSN_LIMITS } from './sctp-limits.js';

const rangeOf = (tsn: number): Range => [tsn, seqAdd(tsn, 1)];

const statechart = duplicateReports<AssociationWorld>({
  id: 'sctp-duptsn',
  events: { ack: 'sack', resent: 'resent' },
  reports: ({ sack }) => sack.duplicates.map(rangeOf),
  acksWereLost: ({ sack }) => sack.scoreboardWasEmpty && sack.duplicates.includes(sack.previousUna),
  resent: ({ tcb }) => tcb.lastSent.map(({ tsn }) => rangeOf(tsn)),
  declareSpurious: ({ host }) => host.signal('spurious'),
});

export const sctpDuptsn: Machine = {
  id: 'sctp-duptsn',
  transport: 'sctp',
  role: 'detector',
  summary:
    'An SCTP recovery was spurious if every chunk that it resent is reported as a duplicate (RFC 3708).',
  statechart,
  variables: HISTORY_VARIABLES,
  brings: ['sctp-response'],
  preludes: [
    'write 12000; duplicate segment 1 times 1; delay segment 6 by 30ms',
    'write 20000; duplicate segment 2 times 1; stall segment 8 for 1.2s',
  ],
  laws: { detection: ['dsack'] },
  limits: DUPTSN_LIMITS,
};
