import { setup } from 'xstate';
import { RATE_VARIABLES } from '../estimate/rate.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { withScoreboardRecovery } from '../recovery/clashes.js';
import { TAU_US } from './caiad-estimator.js';
import { context, logic, parameters } from './caiad-logic.js';
import { WESTWOOD_VARIABLES, WINDOW_KEPT, westwoodFluidLaw } from './westwood-steps.js';

const statechart = setup(logic).createMachine({
  id: 'caiad',
  context,
  initial: 'waiting',
  states: {
    waiting: {
      on: {
        ack: [
          {
            guard: 'periodIsOver',
            actions: 'endPeriod',
            target: 'corruptionOption',
            meta: cite('caiad/3.3/period', 'caiad/3.2/eq1', 'caiad/3.2/eq2', 'caiad/3.2/eq3'),
          },
          { target: 'corruptionOption', meta: cite('caiad/3.3/period') },
        ],
        rttSample: { actions: 'noteRtt', meta: cite('caiad/3.2/eq4') },
        grow: [
          {
            guard: 'belowSsthresh',
            actions: 'addAckedBytes',
            meta: cite('caiad/3.3/case-1', 'rfc5681/3.1/eq2'),
          },
          { actions: 'addSegmentPerWindow', meta: cite('caiad/3.3/case-1', 'rfc5681/3.1/avoidance') },
        ],
        fastRetransmit: [
          {
            guard: 'windowOverEstimate',
            actions: ['ssthreshToEstimate', 'resetCount'],
            meta: cite('caiad/3.3/case-2', 'caiad/3.2/eq4'),
          },
          { actions: 'holdWindow', meta: cite('caiad/3.3/case-2') },
        ],
        timeout: {
          actions: ['ssthreshToEstimate', 'setLossWindow', 'resetCount', 'forgetReports', 'forgetHeld'],
          meta: cite('caiad/3.2/eq4', 'rfc5681/3.1/loss-window'),
        },
        resume: { actions: 'forgetHeld', meta: cite('eifel-draft/3/once') },
        output: [
          {
            guard: 'heldRecoveryEnded',
            actions: ['releaseSsthresh', 'forgetHeld'],
            meta: cite('caiad/3.3/case-2'),
          },
          {
            guard: 'idleOverRto',
            actions: ['setRestartWindow', 'resetCount'],
            meta: cite('rfc5681/4.1/restart'),
          },
        ],
      },
    },
    corruptionOption: {
      description: 'Case 3: does the ACK name a damaged segment?',
      always: [
        {
          guard: 'reportsCorruption',
          actions: ['resendReported', 'countDamaged'],
          target: 'otherCases',
          meta: cite('caiad/3.3/case-3'),
        },
        { target: 'otherCases', meta: cite('caiad/3.3/case-3') },
      ],
    },
    otherCases: {
      description: 'Cases 1, 2 and 4. The recovery machine sees only the duplicates of case 2.',
      always: [
        {
          guard: 'isNoDuplicate',
          actions: ['countWhole', 'forgetRepaired'],
          target: 'waiting',
          meta: cite('caiad/3.3/case-1'),
        },
        {
          guard: 'saysNoCongestion',
          actions: ['countWhole', 'resetDupAcks', 'sendIfInflating'],
          target: 'adaptiveIncrease',
          meta: cite('caiad/3.3/case-4', 'caiad/3.3/both', 'caiad/3.3/no-inflation'),
        },
        {
          guard: 'hasCorruptionOption',
          actions: 'keepDupAcks',
          target: 'waiting',
          meta: cite('caiad/3.3/case-3'),
        },
        {
          guard: 'thirdForCorrupted',
          actions: ['countWhole', 'resetDupAcks'],
          target: 'waiting',
          meta: cite('caiad/3.3/case-2-corrupted'),
        },
        { actions: 'countWhole', target: 'waiting', meta: cite('caiad/3.3/case-2') },
      ],
    },
    adaptiveIncrease: {
      description: 'Nothing is lost, so the window grows, by the share of data that comes whole.',
      always: [
        { guard: 'skipsThisOne', actions: 'alternate', target: 'waiting', meta: cite('caiad/3.3/case-4') },
        {
          guard: 'belowSsthresh',
          actions: ['alternate', 'addAlpha'],
          target: 'waiting',
          meta: cite('caiad/3.3/case-4'),
        },
        { actions: ['alternate', 'addAlphaPerWindow'], target: 'waiting', meta: cite('caiad/3.3/case-4') },
      ],
    },
  },
});

const DISCOUNTS = 'it does not count a duplicate that speaks of damage';

export const caiad: Machine = {
  id: 'caiad',
  role: 'window',
  summary:
    'Resends damaged segments without a reduction, and falls back to a bandwidth estimate on a loss (CAIAD).',
  statechart,
  variables: {
    ...RATE_VARIABLES,
    ...WESTWOOD_VARIABLES,
    pendingBytes: 'D_k: the whole data of this period.',
    damagedBytes: 'C_k: the damaged data of this period.',
    alpha: 'The share of whole data in the last period.',
    corrupted: 'The outstanding segments that were reported as damaged.',
    skipsNext: 'Whether the next No-Congestion duplicate is the one that adds nothing.',
  },
  parameters,
  choices: { growsOn: ['every-second', 'each'] },
  brings: ['caiad-receiver'],
  clashes: {
    'dupack-withholding': 'it would hold back the duplicate ACKs that report damage',
    ...withScoreboardRecovery(
      'CAIAD sorts duplicate ACKs, but SACK recovery would take a damaged segment for lost',
    ),
  },
  laws: ({ inflates }: typeof parameters) => ({
    decrease: null,
    ssthreshDrifts: true,
    evidence: ['notice'],
    ...(inflates && { limitedTransmitSegments: Number.POSITIVE_INFINITY }),
  }),
  // Fluid is lost and never damaged, so what is left of CAIAD is Westwood+.
  fluid: westwoodFluidLaw(() => TAU_US),
  properties: ['corruption-spares-window', 'loss-lowers-window'],
  // The window has fallen to the estimate; damage strikes during a recovery; a report crosses a later copy.
  preludes: [
    'write 40000; lose segment 13',
    'write 12000; lose segment 5; corrupt segment 9-12',
    'window 1000; write 2000; pause-reading segment 1 for 1.1s; corrupt segment 2',
  ],
  limits: [
    { ...WINDOW_KEPT, clause: 'caiad/3.3/case-2' },
    {
      property: 'no-masked-loss',
      kind: 'stale-report',
      network: ['loss', 'corrupt'],
      clause: 'caiad/3.3/case-3',
      why: 'A report does not say which copy was damaged, so its answer can repair a later one that was lost to congestion.',
    },
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss', 'corrupt'],
      clause: 'caiad/3.3/case-3',
      why: 'If the answer to a report is lost during a recovery, that recovery repairs it with no further reduction.',
    },
    {
      property: 'corruption-spares-window',
      kind: 'reduced',
      network: ['corrupt'],
      alongside: ['early-retransmit'],
      isRare: true,
      clause: 'caiad/3.3/case-2-corrupted',
      why: 'Only the third plain duplicate is excused for a damaged segment, and early retransmit does not wait for a third.',
    },
  ],
  overrules: {
    'early-threshold': DISCOUNTS,
    'small-advance-means-loss': DISCOUNTS,
    'own-echo-means-loss': DISCOUNTS,
  },
};
