import { setup } from 'xstate';
import { addRange, type Range } from '../../spec/ranges.js';
import { seqAdd } from '../../spec/sequence.js';
import { associationLogic, type SackView } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import {
  HISTORY_VARIABLES,
  historyActions,
  historyGuards,
  isNews,
  newResendHistory,
  noteResent,
  wasResent,
  wasResentAgain,
} from './resend-history.js';
import { DUPTSN_LIMITS } from './sctp-limits.js';

const context = newResendHistory();

const reports = (history: Readonly<typeof context>, { duplicates }: Readonly<SackView>): Range[] =>
  duplicates.map((tsn): Range => [tsn, seqAdd(tsn, 1)]).filter((report) => isNews(history, report));

const logic = associationLogic()({
  context,
  guards: {
    ...historyGuards,
    reportsUnresent: ({ context, sack }) =>
      reports(context, sack).some((report) => !wasResent(context, report)),
    acksWereLost: ({ sack }) => sack.scoreboardWasEmpty && sack.duplicates.includes(sack.previousUna),
    reportsResentAgain: ({ context, sack }) =>
      reports(context, sack).some((report) => wasResentAgain(context, report)),
    reportsResentOnce: ({ context, sack }) => reports(context, sack).length > 0,
  },
  actions: {
    ...historyActions,
    recordResent({ context, tcb }) {
      for (const { tsn } of tcb.lastSent) noteResent(context, tsn, 1);
    },
    markDuplicates({ context, sack }) {
      for (const report of reports(context, sack)) addRange(context.duplicates, ...report);
    },
    declareSpurious: ({ host }) => host.signal('spurious'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp-duptsn',
  context,
  initial: 'idle',
  states: {
    idle: {
      description: 'Nothing can be undone until the next recovery.',
      on: {
        open: { actions: 'forgetAcknowledged', meta: cite('rfc3708/3/history') },
        sack: { guard: 'reportsUnresent', target: 'disabled', meta: cite('rfc3708/3/A.4') },
      },
    },
    collecting: {
      description: 'Waiting for a duplicate report on every chunk that this recovery resent.',
      on: {
        sack: [
          { guard: 'reportsUnresent', target: 'disabled', meta: cite('rfc3708/3/A.4') },
          { guard: 'acksWereLost', target: 'idle', meta: cite('rfc3708/3/A.1') },
          { guard: 'reportsResentAgain', target: 'idle', meta: cite('rfc3708/3/A.3') },
          {
            guard: 'reportsResentOnce',
            actions: 'markDuplicates',
            target: 'checkingWindow',
            meta: cite('rfc3708/3/A.2'),
          },
        ],
      },
    },
    checkingWindow: {
      description: 'Step B: is every retransmission accounted for?',
      always: [
        { guard: 'someUnreported', target: 'collecting', meta: cite('rfc3708/3/B.2') },
        { actions: 'declareSpurious', target: 'idle', meta: cite('rfc3708/3/B.1') },
      ],
    },
    disabled: {
      description: 'The network duplicates packets, so a report proves nothing.',
      on: {
        timeout: { meta: cite('rfc3708/3/A.4') },
        fastRetransmit: { meta: cite('rfc3708/3/A.4') },
      },
    },
  },
  on: {
    timeout: {
      guard: 'startsRecovery',
      actions: 'forgetAcknowledged',
      target: '.collecting',
      meta: cite('rfc3708/3/history'),
    },
    fastRetransmit: {
      guard: 'startsRecovery',
      actions: 'forgetAcknowledged',
      target: '.collecting',
      meta: cite('rfc3708/3/history'),
    },
    resent: { actions: 'recordResent', meta: cite('rfc3708/3/history') },
  },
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
