import { setup } from 'xstate';
import { falseUndo, type Limit, LOST } from '../../spec/limit.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { withScoreboardRecovery } from '../recovery/clashes.js';
import { inflationActions, inflationGuards } from '../recovery/inflation.js';
import { overrulingStartUp } from '../start-up/overruled.js';
import { halvedBytes } from '../window/standard.js';

const context = { cwndPrev: 0 };

const logic = senderLogic({
  context,
  guards: { ...inflationGuards, startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none' },
  actions: {
    ...inflationActions,
    storeWindow({ context, tcb }) {
      context.cwndPrev = tcb.cwnd;
    },
    resumeFromTop: ({ host }) => host.resume(),
    doubleSrtt({ tcb, host }) {
      host.setRtt(2 * tcb.srttUs, tcb.rttvarUs);
      // With no SRTT to double, the timeout that was backed off is all that there is to go by.
      host.signal(tcb.srttUs === 0 ? 'rearm' : 'rttReset');
    },
    // The reduction replaces the timeout's, so a window machine must remember the window from before that.
    reduce({ context, host }) {
      host.setCwnd(context.cwndPrev);
      host.beginFastRecovery('inflating');
    },
    halveStoredWindow: ({ context, tcb, host }) => host.setSsthresh(halvedBytes(context.cwndPrev, tcb.smss)),
    announce: ({ host }) => host.signal('recovery.joined'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'fast-timeout',
  context,
  initial: 'idle',
  states: {
    idle: {
      on: {
        timeout: {
          guard: 'startsRecovery',
          actions: 'storeWindow',
          target: 'awaitingAck',
          meta: cite('wcdma/6.1/1'),
        },
      },
    },
    awaitingAck: {
      description: 'Steps 2 and 3: did the timer only beat the duplicate ACKs?',
      on: {
        ack: [
          { guard: 'acksNewData', target: 'idle', meta: cite('wcdma/6.1/3') },
          { guard: 'isThirdDuplicate', target: 'fastTimeout', meta: cite('wcdma/6.1/3') },
        ],
        timeout: { target: 'idle', meta: cite('wcdma/6.1/1') },
      },
    },
    fastTimeout: {
      description: 'Steps 4 to 6, once the recovery machine has passed over the duplicate.',
      on: {
        output: {
          actions: [
            'resumeFromTop',
            'doubleSrtt',
            'reduce',
            'halveStoredWindow',
            'inflateByThree',
            'announce',
          ],
          target: 'idle',
          meta: cite('wcdma/6.1/4', 'wcdma/6.1/5', 'wcdma/6.1/6', 'eifel-draft/4/fast-timeout'),
        },
      },
    },
  },
});

const HALVES = 'a fast timeout halves the old window, where this one takes its estimate';
const JOINS_NEWRENO = "a fast timeout goes on in NewReno's fast recovery";

const RAISES = 'it raises ssthresh again after a timeout';

export const fastTimeout: Machine = {
  id: 'fast-timeout',
  role: 'response',
  summary: 'Three duplicate ACKs after a timeout turn slow start into fast recovery, at half the old window.',
  statechart,
  variables: { cwndPrev: 'cwnd before the timeout.' },
  laws: { joinsFastRecovery: true },
  properties: ['fast-timeout-keeps-half'],
  preludes: ['write 40000; rtt 400ms; lose segment 13; stall segment 14 for 1s; lose retransmission 1-2'],
  clashes: {
    reno: JOINS_NEWRENO,
    ...withScoreboardRecovery(JOINS_NEWRENO),
    'timestamp-heuristic': 'one resends on the duplicates after a timeout, and the other forbids it',
    westwood: HALVES,
    'westwood-plus': HALVES,
    'westwood-br': HALVES,
    caiad: HALVES,
  },
  limits: [
    ...['not-restored', 'go-back-n'].map(
      (kind): Limit => ({
        property: 'spurious-detected',
        kind,
        network: ['spike'],
        alongside: ['eifel-response'],
        isRare: true,
        clause: 'wcdma/6.1/3',
        why: 'Duplicates from earlier needless retransmissions turn the timeout into a fast recovery, before a detector can judge it.',
      }),
    ),
    falseUndo({
      network: [LOST, 'spike'],
      alongside: ['f-rto'],
      isRare: true,
      clause: 'rfc4015/3.1/0',
      why: 'A real timeout has become a fast recovery. F-RTO tests a needless one that follows, and its undo restores the swollen flight.',
    }),
  ],
  overrules: overrulingStartUp(RAISES),
  fluid: {},
};
