import { setup } from 'xstate';
import { falseUndo, type Limit, LOST, NEEDLESS } from '../../spec/limit.js';
import { addRange, type Range } from '../../spec/ranges.js';
import { seqAdd } from '../../spec/sequence.js';
import { type AckView, senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { LOST_RETRANSMISSION } from './limits.js';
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
import { causeActions } from './verdict-steps.js';

const context = { ...newResendHistory(), beganWithTimeout: false };

const reported = (ack: Readonly<AckView>): Range => ack.dsack ?? [0, 0];

const logic = senderLogic({
  context,
  guards: {
    ...historyGuards,
    carriesDsack: ({ context, ack: { dsack } }) => dsack !== undefined && isNews(context, dsack),
    reportsUnresent: ({ context, ack: { dsack } }) =>
      dsack !== undefined && isNews(context, dsack) && !wasResent(context, dsack),
    acksWereLost: ({ tcb, ack }) =>
      ack.scoreboardWasEmpty && reported(ack)[0] === seqAdd(tcb.sndUna, -ack.ackedBytes),
    resentMoreThanOnce: ({ context, ack }) => wasResentAgain(context, reported(ack)),
    resentOnce: ({ context, ack }) => wasResent(context, reported(ack)),
    beganWithTimeout: ({ context }) => context.beganWithTimeout,
  },
  actions: {
    ...historyActions,
    ...causeActions,
    recordResent: ({ context, tcb }) => noteResent(context, tcb.lastSentSeq, tcb.lastSentLength),
    markDuplicate({ context, ack }) {
      addRange(context.duplicates, ...reported(ack));
    },
    spuriousTimeout: ({ host }) => host.signal('lateSpuriousTimeout'),
    spuriousFastRetransmit: ({ host }) => host.signal('lateSpuriousFastRetransmit'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'dsack-undo',
  context,
  initial: 'idle',
  states: {
    idle: {
      description: 'Nothing can be undone until the next recovery.',
      on: {
        open: { actions: 'forgetAcknowledged', meta: cite('rfc3708/3/history') },
        ack: { guard: 'reportsUnresent', target: 'disabled', meta: cite('rfc3708/3/A.4') },
      },
    },
    collecting: {
      description: 'Waiting for a DSACK for every retransmission of this window.',
      on: { ack: { guard: 'carriesDsack', target: 'checkingReport', meta: cite('rfc2883/5/same-packet') } },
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
        {
          guard: 'beganWithTimeout',
          actions: 'spuriousTimeout',
          target: 'idle',
          meta: cite('rfc3708/3/B.1'),
        },
        { actions: 'spuriousFastRetransmit', target: 'idle', meta: cite('rfc3708/3/B.1') },
      ],
    },
    disabled: {
      description: 'The network duplicates packets, so a DSACK proves nothing.',
      on: {
        timeout: { meta: cite('rfc3708/3/A.4') },
        fastRetransmit: { meta: cite('rfc3708/3/A.4') },
        retransmitted: { meta: cite('rfc3708/3/A.4') },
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
    retransmitted: { actions: 'recordResent', meta: cite('rfc3708/3/history') },
  },
});

export const dsackUndo: Machine = {
  id: 'dsack-undo',
  role: 'detector',
  summary: 'A recovery was spurious if every retransmission in it is reported as a duplicate (RFC 3708).',
  statechart,
  variables: {
    ...HISTORY_VARIABLES,
    beganWithTimeout: 'Whether a timeout started the recovery, or a fast retransmit.',
  },
  brings: ['eifel-response', 'reorder-response'],
  setting: ['sack-recovery'],
  needs: ['sack', 'dsack'],
  laws: { detection: ['dsack'] },
  limits: [
    falseUndo({
      network: [LOST, 'duplicate'],
      clause: 'rfc3708/3/A.4',
      why: 'If the network first duplicates a retransmission, its DSACK looks just like that of a needless one.',
    }),
    {
      property: 'no-masked-loss',
      kind: 'undone',
      cause: 'misled-detector',
      network: ['loss', 'duplicate', ['reorder', 'spike', 'ack-loss', 'ack-reorder', 'corrupt']],
      isRare: true,
      clause: 'rfc3708/3/A.4',
      why: 'After a needless timeout, a copy made by the network can stand in for the report on a segment that was really lost.',
    },
    {
      property: 'no-masked-loss',
      kind: 'undone',
      cause: 'misled-detector',
      network: ['loss', ['ack-loss', 'ack-reorder', 'renege', 'lying-receiver']],
      isRare: true,
      clause: 'rfc3708/3/A.1',
      why: "If the original's ACK is lost, late, divided or held back, the timeout's one DSACK undoes it before the lost rest is resent.",
    },
    {
      ...LOST_RETRANSMISSION,
      network: ['loss', 'duplicate'],
      isRare: true,
      clause: 'rfc3708/3/A.4',
      why: 'A late copy of the original gives the DSACK that the lost retransmission never caused.',
    },
    {
      property: 'spurious-detected',
      kind: 'lost-report',
      network: ['spike', 'ack-loss'],
      clause: 'rfc3708/3/B.2',
      why: 'Each duplicate is reported once, so one lost DSACK leaves the reduction standing.',
    },
    ...['f-rto', 'f-rto-sack'].map(
      (detector): Limit => ({
        property: 'no-masked-loss',
        kind: 'undone',
        cause: 'misled-detector',
        network: ['loss', NEEDLESS],
        alongside: [detector],
        clause: 'rfc3708/3/B.1',
        why: 'F-RTO resends one segment alone, so one DSACK undoes the timeout, though others of that flight are lost.',
      }),
    ),
  ],
  fluid: {},
};
