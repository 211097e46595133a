import { setup } from 'xstate';
import { seqAfter } from '../../spec/sequence.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { srttUs: 0, mdevUs: 0, mdevMaxUs: 0, rttvarUs: 0, roundEndSeq: 0 };

const logic = senderLogic({
  context,
  guards: {
    droppedSharply: ({ context, tcb }) => context.srttUs - tcb.rttSampleUs > context.mdevUs,
    roundIsOver: ({ context, tcb }) => seqAfter(tcb.sndUna, context.roundEndSeq),
  },
  actions: {
    start({ context, tcb }) {
      context.srttUs = tcb.rttSampleUs;
      context.mdevUs = tcb.rttSampleUs / 2;
      context.mdevMaxUs = context.mdevUs;
    },
    moveMdevSlowly({ context, tcb }) {
      context.mdevUs += (context.srttUs - tcb.rttSampleUs - context.mdevUs) / 32;
    },
    moveMdev({ context, tcb }) {
      context.mdevUs += (Math.abs(context.srttUs - tcb.rttSampleUs) - context.mdevUs) / 4;
    },
    smooth({ context, tcb }) {
      context.srttUs += (tcb.rttSampleUs - context.srttUs) / 8;
      context.mdevMaxUs = Math.max(context.mdevMaxUs, context.mdevUs);
      context.rttvarUs = Math.max(context.rttvarUs, context.mdevUs);
    },
    nextRound({ context, tcb }) {
      context.rttvarUs = context.mdevMaxUs;
      context.mdevMaxUs = 0;
      context.roundEndSeq = tcb.sndMax;
    },
    publish: ({ context, host }) => host.setRtt(context.srttUs, context.rttvarUs),
  },
});

const statechart = setup(logic).createMachine({
  id: 'linux-2-4-timer',
  context,
  initial: 'unmeasured',
  states: {
    unmeasured: {
      on: {
        rttSample: {
          actions: ['start', 'nextRound', 'publish'],
          target: 'measuring',
          meta: cite('rfc6298/2.2', 'linux-2-4/4.1/floor'),
        },
      },
    },
    measuring: {
      description: "Each sample replaces the timer's own estimate, before it computes the RTO.",
      on: {
        rttSample: [
          {
            guard: 'droppedSharply',
            actions: ['moveMdevSlowly', 'smooth'],
            target: 'sampled',
            meta: cite('linux-2-4/4.1/mdev'),
          },
          { actions: ['moveMdev', 'smooth'], target: 'sampled', meta: cite('linux-2-4/4.1/mdev') },
        ],
      },
    },
    sampled: {
      description: 'May RTTVAR fall?',
      always: [
        {
          guard: 'roundIsOver',
          actions: ['nextRound', 'publish'],
          target: 'measuring',
          meta: cite('linux-2-4/4.1/rttvar'),
        },
        { actions: 'publish', target: 'measuring', meta: cite('linux-2-4/4.1/rttvar') },
      ],
    },
  },
});

export const linux24Timer: Machine = {
  id: 'linux-2-4-timer',
  role: 'add-on',
  summary: "Linux 2.4's estimator, whose RTO neither jumps when the round trip falls nor decays within one.",
  statechart,
  variables: {
    srttUs: 'The smoothed round trip.',
    mdevUs: 'The mean deviation.',
    mdevMaxUs: 'The largest mean deviation of this round trip.',
    rttvarUs: 'The variation that the RTO is computed from.',
    roundEndSeq: 'This round trip ends when the ACKs pass this.',
  },
  tunes: { rto: { minRtoUs: 200 * MILLISECOND_US, maxRtoUs: 120 * SECOND_US } },
  fluid: {},
};
