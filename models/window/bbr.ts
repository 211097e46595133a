import { setup } from 'xstate';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { CONTROLS } from './bbr-control.js';
import { BBR_LIMITS } from './bbr-limits.js';
import { bbrLogic } from './bbr-logic.js';
import { BBR_CONTEXT, BBR_VARIABLES, BETA } from './bbr-model.js';

const spurious = () => ({ actions: 'announceUndo', meta: cite('bbr/5.5.11.2/undo') }) as const;

// Each rate sample raises the steps of UpdateOnACK() as events, in the draft's order.
const statechart = setup(bbrLogic).createMachine({
  id: 'bbr',
  context: BBR_CONTEXT,
  initial: 'startup',
  states: {
    startup: {
      description: 'The rate doubles each round, until it stops growing or much is lost.',
      entry: 'enterStartup',
      on: {
        'bbr.checkStartup': [
          {
            guard: 'startupLossIsHigh',
            actions: 'boundByStartupLoss',
            target: 'drain',
            meta: cite('bbr/5.3.1.3/loss'),
          },
          { guard: 'fullBwReached', target: 'drain', meta: cite('bbr/5.3.1.2/plateau') },
        ],
      },
    },
    drain: {
      description: 'Half the pace empties the queue that Startup built.',
      entry: 'enterDrain',
      on: {
        'bbr.checkDrain': [
          { guard: 'isDrained', target: 'probeBw', meta: cite('bbr/5.3.2/drain') },
          { guard: 'drainedLongEnough', target: 'probeBw', meta: cite('bbr/5.3.2/drain') },
        ],
      },
    },
    probeBw: {
      description: 'The steady state, with a probe for more bandwidth every few seconds.',
      initial: 'down',
      states: {
        down: {
          description: '0.9 of the bandwidth drains what the probe queued.',
          entry: 'startDown',
          on: {
            'bbr.checkPhase': [
              { guard: 'isTimeToProbeBw', target: 'refill', meta: cite('bbr/5.3.3.8/wait') },
              { guard: 'isTimeToCruise', target: 'cruise', meta: cite('bbr/5.3.3.9/cruise') },
            ],
          },
        },
        cruise: {
          description: 'At the bandwidth, with headroom for others.',
          entry: 'startCruise',
          on: {
            'bbr.checkPhase': { guard: 'isTimeToProbeBw', target: 'refill', meta: cite('bbr/5.3.3.8/wait') },
          },
        },
        refill: {
          description: 'One round without the short-term bounds fills the pipe.',
          entry: 'startRefill',
          on: { 'bbr.checkPhase': { guard: 'roundStart', target: 'up', meta: cite('bbr/5.3.3.9/up') } },
        },
        up: {
          description: '1.25 times the bandwidth, while the long-term bound rises ever faster.',
          entry: 'startUp',
          on: {
            'bbr.checkPhase': [
              {
                guard: 'reachedRiskyLevel',
                actions: ['notePrecaution', 'noteCleanProbe'],
                target: 'down',
                meta: cite('bbr/5.3.3.6/precaution'),
              },
              { guard: 'isAtLongTermBound', actions: 'restartPlateau', meta: cite('bbr/5.3.3.9/down') },
              {
                guard: 'fullBwNow',
                actions: 'noteCleanProbe',
                target: 'down',
                meta: cite('bbr/5.3.3.9/down'),
              },
            ],
            lost: {
              guard: 'probeLostTooMuch',
              actions: ['saveStateUponLoss', 'noteLoss', 'handleInflightTooHigh'],
              target: 'down',
              meta: cite('bbr/5.5.10.2/too-high'),
            },
          },
        },
      },
      on: {
        'bbr.adaptLongTerm': [
          {
            guard: 'precautionWasClean',
            actions: ['endProbeFeedback', 'advanceMaxBwFilter'],
            target: '.refill',
            meta: cite('bbr/5.3.3.6/precaution'),
          },
          {
            guard: 'endsProbeFeedback',
            actions: ['endProbeFeedback', 'advanceMaxBwFilter', 'raiseLongTermBound'],
            meta: cite('bbr/5.5.5/max-bw'),
          },
        ],
        output: {
          guard: 'restartsFromIdle',
          actions: ['noteIdleRestart', 'paceAtBw', 'applyControls'],
          meta: cite('bbr/5.4.1/idle'),
        },
      },
    },
    probeRtt: {
      description: 'Half the BDP in flight empties the queue, and shows the round trip of the path.',
      entry: ['enterProbeRtt', 'markAppLimited'],
      initial: 'draining',
      states: {
        draining: {
          always: {
            guard: 'isDownToProbeRttCwnd',
            actions: 'startHolding',
            target: 'holding',
            meta: cite('bbr/5.3.4.3/hold'),
          },
        },
        holding: {
          initial: 'firstRound',
          states: {
            firstRound: {
              always: { guard: 'roundStart', target: 'roundDone', meta: cite('bbr/5.3.4.3/hold') },
            },
            roundDone: {
              on: {
                'bbr.checkProbeRtt': {
                  guard: 'heldLongEnough',
                  actions: 'exitProbeRtt',
                  target: '#bbr.probeRtt.done',
                  meta: cite('bbr/5.3.4.3/hold'),
                },
              },
            },
          },
          on: {
            output: {
              guard: 'restartsAfterHolding',
              actions: ['noteIdleRestart', 'exitProbeRtt'],
              target: 'done',
              meta: cite('bbr/5.4.1/idle'),
            },
          },
        },
        done: {
          always: [
            {
              guard: 'fullBwReached',
              actions: ['startDown', 'startCruise', 'applyControls'],
              target: '#bbr.probeBw.cruise',
              meta: cite('bbr/5.3.4.4/exit'),
            },
            {
              actions: ['enterStartup', 'applyControls'],
              target: '#bbr.startup',
              meta: cite('bbr/5.3.4.4/exit'),
            },
          ],
        },
      },
      on: {
        'bbr.updateMinRtt': { actions: ['updateMinRtt', 'markAppLimited'], meta: cite('bbr/5.3.4.3/hold') },
      },
    },
  },
  on: {
    open: { actions: 'init', meta: cite('bbr/5.2.1/init') },
    rateSample: {
      actions: ['updateModel', 'takeSteps'],
      meta: cite('bbr/5.2.3/ack', 'bbr/5.5.5/max-bw', 'bbr/5.5.9/extra-acked', 'bbr/5.5.10.3/short-term'),
    },
    'bbr.adaptLongTerm': [
      {
        guard: 'endsProbeFeedback',
        actions: ['endProbeFeedback', 'raiseLongTermBound'],
        meta: cite('bbr/5.3.3.9/long-term'),
      },
      { guard: 'fullBwReached', actions: 'raiseLongTermBound', meta: cite('bbr/5.3.3.9/long-term') },
    ],
    'bbr.updateMinRtt': { actions: 'updateMinRtt', meta: cite('bbr/5.3.4.3/min-rtt') },
    'bbr.checkProbeRtt': { guard: 'probeRttIsDue', target: '.probeRtt', meta: cite('bbr/5.3.4.3/enter') },
    'bbr.control': {
      actions: 'updateControls',
      meta: cite('bbr/5.6.2/pace', 'bbr/5.6.3/quantum', 'bbr/5.6.4.6/cwnd'),
    },
    output: [
      {
        guard: 'restartsFromIdle',
        actions: ['noteIdleRestart', 'applyControls'],
        meta: cite('bbr/5.4.1/idle'),
      },
      { actions: 'applyControls', meta: cite('bbr/5.6.4.7/bound') },
    ],
    sent: { actions: 'noteLimit', meta: cite('bbr/5.3.3.9/long-term') },
    lost: [
      {
        guard: 'probeLostTooMuch',
        actions: ['saveStateUponLoss', 'noteLoss', 'handleInflightTooHigh'],
        meta: cite('bbr/5.5.10.2/too-high'),
      },
      { actions: ['saveStateUponLoss', 'noteLoss'], meta: cite('bbr/5.5.10.3/short-term') },
    ],
    reduced: { actions: 'noteLoss', meta: cite('bbr/5.5.10.3/short-term') },
    fastRetransmit: { actions: 'saveStateUponLoss', meta: cite('bbr/5.5.11.1/save', 'bbr/5.6.4.4/recovery') },
    timeout: { actions: ['saveStateUponLoss', 'setLossWindow'], meta: cite('bbr/5.6.4.4/recovery') },
    spuriousTimeout: spurious(),
    lateSpuriousTimeout: spurious(),
    spuriousFastRetransmit: spurious(),
    lateSpuriousFastRetransmit: spurious(),
    'bbr.spuriousLoss': [
      {
        guard: 'lossEndedStartup',
        actions: 'handleSpuriousLoss',
        target: '.startup',
        meta: cite('bbr/5.5.11.2/undo'),
      },
      {
        guard: 'lossEndedProbe',
        actions: 'handleSpuriousLoss',
        target: '.probeBw.refill',
        meta: cite('bbr/5.5.11.2/undo'),
      },
      { actions: 'handleSpuriousLoss', meta: cite('bbr/5.5.11.2/undo') },
    ],
  },
});

const clashing = (reason: string, ...ids: string[]): Record<string, string> =>
  Object.fromEntries(ids.map((id) => [id, reason]));

/** A bottleneck of 200 segments a second, and a BDP of four. */
const SHORT_PATH = 'rtt 20ms; gap 5ms';
const SIX_RANGES = [13, 15, 17, 19, 21, 23];
const forEach = (fault: string, segments: readonly number[]): string =>
  segments.map((segment) => fault.replace('N', String(segment))).join('; ');

export const bbr: Machine = {
  id: 'bbr',
  role: 'window',
  summary:
    "Paces by a model of the path's bandwidth and round trip, and bounds the flight by its losses (BBR, version 3).",
  statechart,
  variables: BBR_VARIABLES,
  setting: ['rack'],
  needs: ['sack'],
  clashes: {
    ...clashing('BBR needs to be told which packets are lost', 'reno', 'newreno', 'ts2-dli'),
    ...clashing('BBR has no slow start', 'astart', 'hoe', 'hystart'),
    ...clashing(
      'BBR alone sets cwnd',
      ...['prr', 'linux-2-4', 'linux-2-4-undo', 'eifel-flag', 'tcp-ncr', 'window-validation', 'new-cwv'],
    ),
    pacing: 'BBR sets its own pace',
    ecn: 'the draft gives BBR no response to ECN',
  },
  laws: {
    slowStartSegmentsPerAck: null,
    avoidanceSegmentsPerRtt: null,
    leastAvoidanceSegmentsPerRtt: null,
    decrease: null,
    modelDecrease: BETA,
    unusedWindowKeptUs: Number.MAX_SAFE_INTEGER,
    pacingGain: CONTROLS.startup.pacingGain,
    burstSegments: 2,
  },
  properties: ['pace-kept', 'four-segments-kept', 'losses-bound-window', 'round-trip-is-probed'],
  limits: BBR_LIMITS,
  preludes: [
    // A probe that loses too much, and the two that follow it; and losses in every round.
    `${SHORT_PATH}; write 165000; lose segment 90`,
    `${SHORT_PATH}; write 110000; ${forEach('lose segment N', [55, 60, 65, 70, 75, 80, 85, 90])}`,
    // The round trip grows fourfold, so Drain cannot empty the queue.
    'rtt 20ms; gap 2ms; write 200000; delay segment 30-200 by 60ms',
    // A path that is slow enough for ProbeRTT.
    'rtt 400ms; gap 100ms; write 70000; lose segment 60',
    // Six ranges end Startup, whether lost or only late.
    `write 40000; ${forEach('lose segment N', SIX_RANGES)}`,
    `write 40000; ${forEach('delay segment N by 300ms', SIX_RANGES)}`,
  ],
  fluid: {
    refused: 'it reads the bandwidth from the spacing of ACKs, and paces, neither of which fluid has',
  },
};
