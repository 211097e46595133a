import { setup } from 'xstate';
import { LOST } from '../../spec/limit.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { SECOND_WINDOW } from './limits.js';
import { LINUX_CONTEXT, linuxLogic } from './linux-2-4-logic.js';

const FAST_RETRANSMIT = [
  'enterRecovery',
  'markFirst',
  'markHoles',
  'resendFirst',
  'rearmRto',
  'limitBurst',
] as const;

const lostThenNew = () =>
  [
    { guard: 'roomForLost', actions: 'resendLost', meta: cite('linux-2-4/3/send') },
    { guard: 'roomForNew', actions: 'sendNew', meta: cite('linux-2-4/3/send') },
    { meta: cite('linux-2-4/3/send') },
  ] as const;

const statechart = setup(linuxLogic).createMachine({
  id: 'linux-2-4',
  context: LINUX_CONTEXT,
  initial: 'open',
  states: {
    open: {
      description: 'The fast path.',
      on: {
        ack: [
          {
            guard: 'isDubious',
            actions: 'countDuplicate',
            target: 'judging',
            meta: cite('linux-2-4/3/disorder'),
          },
          { actions: 'grow', meta: cite('linux-2-4/3/open') },
        ],
      },
    },
    judging: {
      description: 'Which state does this ACK lead to?',
      always: [
        {
          guard: 'showsLoss',
          actions: ['reduce', ...FAST_RETRANSMIT],
          target: 'recovery',
          meta: cite('linux-2-4/3/recovery', 'linux-2-4/3/mark', 'linux-2-4/4.1/rearm'),
        },
        {
          guard: 'echoesCongestion',
          actions: ['enterCwr', 'limitBurst'],
          target: 'cwr',
          meta: cite('linux-2-4/4.5/ecn'),
        },
        {
          guard: 'isDisordered',
          actions: 'limitBurst',
          target: 'disorder',
          meta: cite('linux-2-4/3/disorder', 'linux-2-4/3/burst'),
        },
        { actions: ['grow', 'limitBurst'], target: 'open', meta: cite('linux-2-4/3/burst') },
      ],
    },
    disorder: {
      description: 'Something arrived out of order. cwnd stays, and packets are conserved.',
      on: {
        ack: {
          actions: ['forgetDuplicatesIfAcked', 'countDuplicate'],
          target: 'judging',
          meta: cite('linux-2-4/3/in-flight'),
        },
        nextSegment: { guard: 'roomForNew', actions: 'sendNew', meta: cite('linux-2-4/3/send') },
      },
    },
    cwr: {
      description: 'cwnd is on its way down, and nothing has been resent.',
      on: {
        ack: [
          {
            guard: 'passesHighSeq',
            actions: 'completeReduction',
            target: 'judging',
            meta: cite('linux-2-4/3/cwr'),
          },
          {
            actions: ['forgetDuplicatesIfAcked', 'countDuplicate', 'halveRate', 'limitBurst'],
            meta: cite('linux-2-4/3/cwr', 'linux-2-4/3/burst'),
          },
        ],
        nextSegment: { guard: 'roomForNew', actions: 'sendNew', meta: cite('linux-2-4/3/send') },
        timeout: {
          actions: ['enterLoss', 'forbidUndo'],
          target: 'loss',
          meta: cite('linux-2-4/3/loss', 'linux-2-4/4.2/save'),
        },
      },
      always: {
        guard: 'showsLoss',
        actions: ['keepReduction', 'forbidUndo', ...FAST_RETRANSMIT],
        target: 'recovery',
        meta: cite('linux-2-4/3/cwr', 'linux-2-4/3/recovery'),
      },
    },
    recovery: {
      description: 'Rate halving, while what is marked lost is resent.',
      on: {
        ack: [
          {
            guard: 'coversHighSeq',
            actions: 'completeReduction',
            target: 'judging',
            meta: cite('linux-2-4/3/recovery'),
          },
          {
            guard: 'isPartialAck',
            actions: [
              'countDuplicate',
              'markFirst',
              'markTimedOut',
              'limitDuplicates',
              'halveRate',
              'limitBurst',
            ],
            meta: cite('linux-2-4/3/mark'),
          },
          {
            actions: [
              'countDuplicate',
              'markHoles',
              'markTimedOut',
              'limitDuplicates',
              'halveRate',
              'limitBurst',
            ],
            meta: cite('linux-2-4/3/recovery', 'linux-2-4/4.1/timed-out'),
          },
        ],
        'linux.undone': { actions: 'noteUndone', meta: cite('linux-2-4/4.2/undo-recovery') },
        nextSegment: lostThenNew(),
      },
    },
    loss: {
      description: 'A timeout has marked everything lost.',
      on: {
        retransmitted: { actions: 'skipAhead', meta: cite('linux-2-4/3/loss') },
        ack: [
          { guard: 'coversHighSeq', actions: 'grow', target: 'open', meta: cite('linux-2-4/3/loss') },
          { actions: 'grow', meta: cite('linux-2-4/3/loss') },
        ],
        nextSegment: lostThenNew(),
      },
    },
  },
  on: {
    timeout: { actions: 'enterLoss', target: '.loss', meta: cite('linux-2-4/3/loss') },
    resume: { target: '.open', meta: cite('linux-2-4/4.2/undo-loss') },
  },
});

const SETS_WINDOW = 'after an ECN-Echo it holds cwnd, and a loss costs no further reduction';

export const linux24: Machine = {
  id: 'linux-2-4',
  role: 'recovery',
  summary: 'The five states of Linux 2.4, with in-flight counting, FACK, rate halving and ECN.',
  statechart,
  variables: {
    dupAcks: 'ACKs with new SACKs; without SACK, the segments that duplicates say have arrived.',
    lostSeq: 'What is not SACKed before this is marked lost.',
    highRxt: 'What is not SACKed before this has been resent.',
    highSeq: 'SND.NXT when CWR, Recovery or Loss began.',
    isOddAck: 'Whether an odd number of ACKs has come during this reduction.',
    isUndone: 'Whether this recovery has been found needless.',
  },
  brings: ['linux-2-4-undo', 'linux-2-4-timer', 'linux-reordering', 'window-validation', 'quick-ack'],
  clashes: { prr: 'rate halving and PRR are two ways to spread one reduction' },
  needs: ['sack', 'dsack', 'timestamps'],
  limits: [
    SECOND_WINDOW,
    {
      property: 'cwnd-conservation',
      kind: 'not-reduced',
      network: [LOST],
      isRare: true,
      clause: 'rfc5681/4.3/half-rate',
      why: 'cwnd comes down by one segment for two ACKs, so after a burst of losses the first round trip sends more than half of the flight.',
    },
  ],
  properties: ['rate-halving'],
  laws: {
    evidence: ['duplicate-acks', 'partial-ack', 'sack', 'forward-ack', 'overdue'],
    accounting: 'pipe',
    recoversWholeFlight: true,
    reducesGradually: true,
    reducesOnEce: true,
  },
  provokedBy: ['echo-congestion'],
  performanceLimits: {
    'bdp-buffer-fills-link':
      'As published, the RTO can lie just above the round trip. Without SACK a whole flight is then overdue at a fast retransmit, and is resent.',
  },
  overrules: {
    'rebate-bounded': SETS_WINDOW,
    'decrease-between-half-and-one': SETS_WINDOW,
  },
  fluid: {
    refused: 'rate halving can end far below ssthresh, by the spacing of ACKs, which fluid does not have',
  },
};
