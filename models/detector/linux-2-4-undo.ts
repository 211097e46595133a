import { setup } from 'xstate';
import { falseUndo, LATE, LOST } from '../../spec/limit.js';
import { seqAdd, seqBefore, seqMax, seqReaches } from '../../spec/sequence.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { EIFEL_LIMITS } from './limits.js';
import { congestionGuards } from './verdict-steps.js';

const context = { priorSsthresh: 0, retransTsval: 0, undoMarker: 0, resentEnd: 0, undoRetrans: 0 };

const ONE_UNDO = 'Linux 2.4 has an undo of its own';

const logic = senderLogic({
  context,
  guards: {
    startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none',
    ...congestionGuards,
    inLoss: ({ tcb }) => tcb.lossRecovery === 'timeout',
    echoesOriginal: ({ context, tcb, ack: { ackedBytes, packet } }) =>
      tcb.timestamps &&
      tcb.lossRecovery !== 'none' &&
      ackedBytes > 0 &&
      packet.tsecr !== undefined &&
      seqBefore(packet.tsecr, context.retransTsval),
    dsacksRecovery: ({ context, ack }) =>
      ack.dsack !== undefined &&
      seqReaches(ack.dsack[0], context.undoMarker) &&
      seqReaches(context.resentEnd, ack.dsack[1]),
    allDsacked: ({ context }) => context.undoRetrans === 0,
  },
  actions: {
    save({ context, tcb }) {
      context.priorSsthresh = tcb.ssthresh;
      context.retransTsval = tcb.tsval;
      context.undoMarker = tcb.sndUna;
      context.resentEnd = tcb.sndUna;
      context.undoRetrans = 0;
    },
    countRetransmission({ context, tcb }) {
      context.resentEnd = seqMax(context.resentEnd, seqAdd(tcb.lastSentSeq, tcb.lastSentLength));
      context.undoRetrans++;
    },
    countDsack({ context }) {
      context.undoRetrans--;
    },
    restoreWindow({ context, tcb, host }) {
      host.setCwnd(Math.max(tcb.cwnd, 2 * tcb.ssthresh));
      host.setSsthresh(Math.max(context.priorSsthresh, tcb.ssthresh));
      host.signal('undone');
    },
    clearMarks: ({ host }) => host.resume(),
    stopHalving: ({ host }) => host.signal('linux.undone'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'linux-2-4-undo',
  context,
  initial: 'idle',
  states: {
    idle: { description: 'There is nothing to undo.' },
    watching: {
      description: 'The last reduction may yet prove needless.',
      on: {
        retransmitted: { actions: 'countRetransmission', meta: cite('linux-2-4/4.2/undo-dsack') },
        ack: [
          { guard: 'echoesCongestion', target: 'idle', meta: cite('linux-2-4/4.2/save') },
          { guard: 'echoesOriginal', target: 'undoing', meta: cite('linux-2-4/4.2/undo-loss') },
          {
            guard: 'dsacksRecovery',
            actions: 'countDsack',
            target: 'counting',
            meta: cite('linux-2-4/4.2/undo-dsack'),
          },
        ],
      },
    },
    counting: {
      description: 'Has every retransmission had a DSACK?',
      always: [
        { guard: 'allDsacked', target: 'undoing', meta: cite('linux-2-4/4.2/undo-dsack') },
        { target: 'watching', meta: cite('linux-2-4/4.2/undo-dsack') },
      ],
    },
    undoing: {
      description: 'The reduction was needless.',
      always: [
        {
          guard: 'inLoss',
          actions: ['restoreWindow', 'clearMarks'],
          target: 'idle',
          meta: cite('linux-2-4/4.2/undo-loss'),
        },
        {
          actions: ['restoreWindow', 'stopHalving'],
          target: 'idle',
          meta: cite('linux-2-4/4.2/undo-recovery'),
        },
      ],
    },
  },
  on: {
    fastRetransmit: [
      { guard: 'echoesCongestion', target: '.idle', meta: cite('linux-2-4/4.2/save') },
      { actions: 'save', target: '.watching', meta: cite('linux-2-4/4.2/save') },
    ],
    'linux.congested': { target: '.idle', meta: cite('linux-2-4/4.2/save') },
    timeout: {
      guard: 'startsRecovery',
      actions: 'save',
      target: '.watching',
      meta: cite('linux-2-4/4.2/save'),
    },
  },
});

export const linux24Undo: Machine = {
  id: 'linux-2-4-undo',
  role: 'detector',
  summary: "Linux 2.4's undo: an old echo, or a DSACK for each retransmission, gives the window back.",
  statechart,
  variables: {
    priorSsthresh: 'ssthresh before the reduction.',
    retransTsval: 'The timestamp of the first retransmission.',
    undoMarker: 'SND.UNA when the recovery began.',
    resentEnd: 'The byte after the highest that it resent.',
    undoRetrans: 'Retransmissions that no DSACK has yet answered.',
  },
  brings: ['linux-2-4'],
  clashes: {
    'eifel-response': ONE_UNDO,
    'reorder-response': ONE_UNDO,
    tlp: "this undo counts DSACKs and does not match them, so a probe's would undo a real loss",
  },
  laws: { detection: ['any-echo'], undo: ['double'] },
  limits: [
    falseUndo({
      network: [LOST, ['lying-receiver', 'duplicate']],
      clause: 'linux-2-4/4.2/undo-loss',
      why: 'Any old echo is believed, so a forged one, or that of a duplicated packet, undoes a real loss.',
    }),
    falseUndo(
      {
        network: [LOST, ['duplicate', ...LATE, 'renege', 'lying-receiver']],
        isRare: true,
        clause: 'linux-2-4/4.2/undo-dsack',
        why: 'DSACKs are only counted, so that of a duplicated packet, or of an earlier recovery, undoes a real loss.',
      },
      'counted-dsacks',
    ),
    ...EIFEL_LIMITS.map((limit) => (limit.kind === 'undone' ? { ...limit, isRare: true } : limit)),
  ],
  fluid: {},
};
