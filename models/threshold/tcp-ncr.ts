import { setup } from 'xstate';
import { type Limit, NEEDLESS } from '../../spec/limit.js';
import { UNLIMITED_BYTES } from '../../spec/units.js';
import { senderLogicWith } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { pipeBytes } from '../recovery/scoreboard.js';
import { overrulingStartUp } from '../start-up/overruled.js';

const STANDARD_THRESH = 3;

const parameters = { variant: 'careful' };
const context = { flightSizePrev: 0, skipped: 0, pipe: 0 };

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    hasSacks: ({ tcb }) => tcb.sackedBytes > 0,
    advances: ({ ack }) => ack.ackedBytes > 0,
    advancesWithSacks: ({ tcb, ack }) => ack.ackedBytes > 0 && tcb.sackedBytes > 0,
    advancesCleanly: ({ tcb, ack }) => ack.ackedBytes > 0 && tcb.sackedBytes === 0,
    carriesSacks: ({ ack }) => ack.packet.sack.length > 0,
    leavesRecoveryCleanly: ({ tcb, ack }) =>
      tcb.lossRecovery === 'none' && ack.ackedBytes > 0 && tcb.sackedBytes === 0,
    recoveryEnded: ({ tcb }) => tcb.lossRecovery === 'none',
    lacksRoom: ({ context, tcb }) =>
      context.pipe + context.skipped > context.flightSizePrev - tcb.smss || newSegmentBytes(tcb) < tcb.smss,
    cwndIsUsed: ({ tcb }) => newSegmentBytes(tcb, Math.min(tcb.cwnd, tcb.sndWnd)) === 0,
  },
  actions: {
    saveFlight({ context, tcb }) {
      context.flightSizePrev = tcb.flightSize;
    },
    resetSkipped({ context }) {
      context.skipped = 0;
    },
    setDupThresh({ tcb, host, parameters }) {
      const segments = tcb.flightSize / tcb.smss;
      const share = parameters.variant === 'careful' ? (2 * segments) / 3 : segments / 2;
      host.setDupThresh(Math.max(share, STANDARD_THRESH));
    },
    resetDupThresh: ({ host }) => host.setDupThresh(STANDARD_THRESH),
    takeOverLimitedTransmit: ({ host }) => host.set('limitedTransmitCapBytes', 0),
    handBackLimitedTransmit: ({ host }) => host.set('limitedTransmitCapBytes', UNLIMITED_BYTES),
    countSavedFlight: ({ context, tcb, host }) =>
      host.set('limitedTransmitBytes', tcb.flightSize - context.flightSizePrev),
    resetWindow({ context, tcb, host }) {
      host.setCwnd(Math.max(Math.min(tcb.flightSize + tcb.smss, context.flightSizePrev), tcb.smss));
      host.setSsthresh(Math.max(context.flightSizePrev, 2 * tcb.smss));
    },
    setPipe({ context, tcb }) {
      context.pipe = pipeBytes(tcb, tcb.sndUna);
    },
    sendNew: ({ host }) => host.sendNew(),
    countSent({ context, tcb, parameters }) {
      context.pipe += tcb.smss;
      if (parameters.variant === 'careful') context.skipped += tcb.smss;
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'tcp-ncr',
  context,
  initial: 'inOrder',
  states: {
    inOrder: {
      description: 'The last ACK that advanced had no SACKs.',
      on: {
        ack: {
          guard: 'hasSacks',
          actions: ['saveFlight', 'resetSkipped', 'setDupThresh', 'takeOverLimitedTransmit'],
          target: 'extended',
          meta: cite('rfc4653/3.1/enter', 'rfc4653/3.1/I.1', 'rfc4653/3.1/I.2', 'rfc4653/3.1/I.3'),
        },
      },
    },
    extended: {
      description: 'Extended limited transmit: about a round trip to tell reordering from loss.',
      initial: 'sacked',
      states: {
        sacked: {
          description: 'The recovery machine is judging this ACK.',
          on: { output: { actions: 'setPipe', target: 'sending', meta: cite('rfc4653/3.3/E.1') } },
        },
        advanced: {
          description: 'Likewise, for an ACK that has filled a hole.',
          on: { output: { target: 'filling', meta: cite('rfc4653/3.2/T.4') } },
        },
        filling: {
          description: 'Step T.3: what cwnd allows goes before the E steps.',
          on: { sent: { actions: 'setDupThresh', meta: cite('rfc4653/3.2/T.4') } },
          always: {
            guard: 'cwndIsUsed',
            actions: 'setPipe',
            target: 'sending',
            meta: cite('rfc4653/3.3/E.1'),
          },
        },
        sending: {
          description: 'Steps E.2 to E.6.',
          on: {
            nextSegment: { actions: 'sendNew', meta: cite('rfc4653/3.3/E.2') },
            sent: { actions: 'countSent', meta: cite('rfc4653/3.3/E.4', 'rfc4653/3/variant') },
          },
          always: {
            guard: 'lacksRoom',
            actions: 'setDupThresh',
            target: 'waiting',
            meta: cite('rfc4653/3.3/E.6'),
          },
        },
        waiting: {},
      },
      on: {
        ack: [
          {
            guard: 'advancesWithSacks',
            actions: ['resetWindow', 'resetSkipped', 'setDupThresh', 'countSavedFlight'],
            target: '.advanced',
            meta: cite('rfc4653/3.2/T.4'),
          },
          {
            guard: 'advances',
            actions: 'resetWindow',
            target: 'inOrder',
            meta: cite('rfc4653/3.2/T.1', 'rfc4653/3.2/T.2'),
          },
          {
            guard: 'carriesSacks',
            actions: 'countSavedFlight',
            target: '.sacked',
            meta: cite('rfc4653/3.4/reduce'),
          },
        ],
      },
    },
    recovering: {
      description: 'RFC 6675 governs, with the threshold as it was.',
      on: {
        output: [
          {
            guard: 'leavesRecoveryCleanly',
            target: 'inOrder',
            meta: cite('rfc4653/3.4/hold'),
          },
          {
            guard: 'recoveryEnded',
            actions: ['resetDupThresh', 'handBackLimitedTransmit'],
            target: 'standard',
            meta: cite('rfc4653/3.4/hold'),
          },
        ],
      },
    },
    standard: {
      description: 'SACKs have outlasted a recovery, so the usual threshold holds until they are gone.',
      on: { ack: { guard: 'advancesCleanly', target: 'inOrder', meta: cite('rfc4653/3.1/enter') } },
    },
  },
  on: {
    fastRetransmit: {
      target: '.recovering',
      meta: cite('rfc4653/3.4/reduce'),
    },
    timeout: {
      target: '.recovering',
      meta: cite('rfc4653/3.4/hold'),
    },
  },
});

const SETS_WINDOW = 'it sets cwnd and ssthresh itself when a hole fills';

export const tcpNcr: Machine = {
  id: 'tcp-ncr',
  role: 'threshold',
  summary:
    'Waits for about a window of SACKs before it takes a hole for a loss, and sends meanwhile (RFC 4653).',
  statechart,
  variables: {
    flightSizePrev: 'The flight when the first SACK came.',
    skipped: 'SACKed bytes that the careful variant does not replace.',
    pipe: 'The bytes thought to be in the network.',
  },
  parameters,
  choices: { variant: ['careful', 'aggressive'] },
  brings: ['sack-recovery'],
  needs: ['sack'],
  clashes: { 'linux-reordering': 'each sets the duplicate threshold' },
  fluid: {},
  // SACKs outlast a recovery.
  preludes: ['write 17000; lose segment 4; lose segment 14; lose segment 10'],
  limits: [
    {
      property: 'cwnd-conservation',
      kind: 'over-pipe',
      network: [['reorder', 'duplicate', 'lying-receiver']],
      isRare: true,
      clause: 'rfc4653/3.2/T.4',
      why: 'Step E.2 sends up to FlightSizePrev, also where T.1 has just set cwnd lower.',
    },
    {
      property: 'no-masked-loss',
      kind: 'too-shallow',
      network: [['reorder', 'loss', 'corrupt', 'renege']],
      clause: 'rfc4653/3.4/reduce',
      why: 'FlightSizePrev is kept while the flight drains, so half of it can be more than half of the flight at the loss.',
    },
    {
      property: 'growth-bounded',
      kind: 'slow-start',
      network: ['reorder'],
      isRare: true,
      clause: 'rfc4653/3.2/T.1',
      why: 'FlightSize counts what is SACKed, so when a second hole fills, T.1 can raise cwnd by more than a segment.',
    },
    ...['eifel-response', 'eifel-flag'].map(
      (response): Limit => ({
        property: 'cwnd-conservation',
        kind: 'over-pipe',
        network: [['loss', 'corrupt', 'renege'], NEEDLESS],
        alongside: [response],
        isRare: true,
        clause: 'rfc4653/3.1/I.1',
        why: 'A response can call a recovery off and give back less than the flight. NCR then keeps that flight up, above cwnd.',
      }),
    ),
    {
      property: 'undo-follows-flag',
      kind: 'unconfirmed',
      network: [NEEDLESS],
      alongside: ['eifel-flag'],
      isRare: true,
      clause: 'rfc4653/3.2/T.2',
      why: 'If the ACK that takes an undo back also fills a hole, NCR sets the window to the flight that the undo had allowed.',
    },
  ],
  properties: ['ncr-patience'],
  laws: { ssthreshDrifts: true, dupThreshRises: true },
  overrules: {
    ...overrulingStartUp(SETS_WINDOW),
    'rebate-bounded': SETS_WINDOW,
    'duplicates-clock-out': 'its own limited transmit takes the place of that',
  },
};
