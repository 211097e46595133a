// RFC 3708's algorithm, which is one for TCP's DSACKs and SCTP's duplicate TSNs.
import { type AnyStateMachine, setup } from 'xstate';
import {
  addRange,
  bytesWithin,
  covers,
  dropBefore,
  type Range,
  type Ranges,
  retireBefore,
} from '../../spec/ranges.js';
import { seqAdd, seqDiff, seqReaches } from '../../spec/sequence.js';
import { cite, logicFor } from '../machine/logic.js';

/** What the hosts of both transports show. */
interface Shared {
  readonly tcb: { readonly sndUna: number; readonly lossRecovery: string };
}

/** How a transport reports duplicates. Ranges are bytes for TCP, and TSNs for SCTP. */
export interface Reporting<World extends Shared> {
  readonly id: string;
  /** Its host's names for an acknowledgement and for a retransmission. */
  readonly events: { readonly ack: string; readonly resent: string };
  reports(world: Omit<World, 'host'>): readonly Range[];
  /** Step A.1: nothing was SACKed, and the report is of the first segment. */
  acksWereLost(world: Omit<World, 'host'>): boolean;
  resent(world: World): readonly Range[];
  declareSpurious(world: World, beganWithTimeout: boolean): void;
}

/** rfc3708/3/history */
const context = {
  historyStart: 0,
  everResent: [] as Ranges,
  resent: [] as Ranges,
  resentAgain: [] as Ranges,
  duplicates: [] as Ranges,
  beganWithTimeout: false,
};

export const HISTORY_VARIABLES = {
  historyStart: 'SND.UNA when the latest recovery began.',
  everResent: 'All the data that was ever resent.',
  resent: 'Of that, what was unacknowledged when the latest recovery began, or resent since.',
  resentAgain: 'The data that was resent more than once.',
  duplicates: 'The resent data that has been reported as a duplicate.',
  beganWithTimeout: 'Whether a timeout started the recovery, or a fast retransmit.',
};

/** Sequence numbers wrap, so the history cannot reach further back than this. */
const HORIZON = 2 ** 30;

type Seen = Shared & { readonly context: Readonly<typeof context> };

function logicOf(transport: Reporting<Shared>) {
  /** A report on what an earlier recovery resent says nothing of this one, nor of the network. */
  function newsOf(scope: Seen): readonly Range[] {
    const { historyStart, everResent } = scope.context;
    const reports = transport.reports(scope);
    if (reports.length === 0) return reports;
    return reports.filter((report) => seqReaches(report[0], historyStart) || !covers(everResent, ...report));
  }
  const allResent = (scope: Seen): boolean =>
    newsOf(scope).every((report) => covers(scope.context.resent, ...report));

  return logicFor<Shared, string>()({
    context,
    guards: {
      startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none',
      carriesReport: (scope) => newsOf(scope).length > 0,
      reportsUnresent: (scope) => !allResent(scope),
      acksWereLost: (scope) => transport.acksWereLost(scope),
      resentMoreThanOnce: (scope) =>
        allResent(scope) &&
        newsOf(scope).some((report) => bytesWithin(scope.context.resentAgain, ...report) > 0),
      resentOnce: allResent,
      // Reports come in order, so the last is the likeliest to be missing.
      someUnreported: ({ context }) =>
        context.resent.findLastIndex((range) => !covers(context.duplicates, ...range)) >= 0,
    },
    actions: {
      forgetAcknowledged({ context, tcb }) {
        context.historyStart = tcb.sndUna;
        retireBefore(context.everResent, seqAdd(tcb.sndUna, -HORIZON));
        for (const ranges of [context.resent, context.resentAgain, context.duplicates])
          dropBefore(ranges, tcb.sndUna);
      },
      noteTimeout({ context }) {
        context.beganWithTimeout = true;
      },
      noteFastRetransmit({ context }) {
        context.beganWithTimeout = false;
      },
      recordResent(scope) {
        const { everResent, resent, resentAgain } = scope.context;
        for (const [left, right] of transport.resent(scope)) {
          addRange(everResent, left, right);
          if (addRange(resent, left, right) < seqDiff(right, left)) addRange(resentAgain, left, right);
        }
      },
      markDuplicate(scope) {
        for (const report of newsOf(scope)) addRange(scope.context.duplicates, ...report);
      },
      declareSpurious: (scope) => transport.declareSpurious(scope, scope.context.beganWithTimeout),
    },
  });
}

export function duplicateReports<World extends Shared>(transport: Reporting<World>): AnyStateMachine {
  const { ack, resent } = transport.events;
  return setup(logicOf(transport as Reporting<Shared>)).createMachine({
    id: transport.id,
    context,
    initial: 'idle',
    states: {
      idle: {
        description: 'Nothing can be undone until the next recovery.',
        on: {
          open: { actions: 'forgetAcknowledged', meta: cite('rfc3708/3/history') },
          [ack]: { guard: 'reportsUnresent', target: 'disabled', meta: cite('rfc3708/3/A.4') },
        },
      },
      collecting: {
        description: 'Waiting for a report on every retransmission of this window.',
        on: {
          [ack]: { guard: 'carriesReport', target: 'checkingReport', meta: cite('rfc2883/5/same-packet') },
        },
      },
      checkingReport: {
        description: 'Step A: was the reported segment resent, and how often?',
        always: [
          { guard: 'acksWereLost', target: 'idle', meta: cite('rfc3708/3/A.1') },
          { guard: 'resentMoreThanOnce', target: 'idle', meta: cite('rfc3708/3/A.3') },
          {
            guard: 'resentOnce',
            actions: 'markDuplicate',
            target: 'checkingWindow',
            meta: cite('rfc3708/3/A.2'),
          },
          { target: 'disabled', meta: cite('rfc3708/3/A.4') },
        ],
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
          [resent]: { meta: cite('rfc3708/3/A.4') },
        },
      },
    },
    on: {
      timeout: {
        guard: 'startsRecovery',
        actions: ['forgetAcknowledged', 'noteTimeout'],
        target: '.collecting',
        meta: cite('rfc3708/3/history'),
      },
      fastRetransmit: {
        guard: 'startsRecovery',
        actions: ['forgetAcknowledged', 'noteFastRetransmit'],
        target: '.collecting',
        meta: cite('rfc3708/3/history'),
      },
      [resent]: { actions: 'recordResent', meta: cite('rfc3708/3/history') },
    },
  });
}
