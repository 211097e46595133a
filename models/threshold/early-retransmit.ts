import { setup } from 'xstate';
import { covers } from '../../spec/ranges.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import { endOf, newSegmentBytes } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { segmentsOut } from '../recovery/scoreboard.js';

const parameters = { unit: 'segments', anySack: false };
const context = { standardThresh: 0, sackAcks: 0 };

type Settings = typeof parameters;

function outstandingSegments(tcb: Readonly<Tcb>, { unit }: Settings): number {
  return unit === 'bytes' ? tcb.flightSize / tcb.smss : segmentsOut(tcb);
}

function allButOneSacked(tcb: Readonly<Tcb>, { unit }: Settings): boolean {
  if (unit === 'bytes') return tcb.sackedBytes >= tcb.flightSize - tcb.smss;
  const missing = tcb.queue.slice(tcb.queueHead).filter((each) => !covers(tcb.sacked, each.seq, endOf(each)));
  return missing.length === 1;
}

const logic = senderLogicWith<Settings>()({
  context,
  guards: {
    isStarvedOfDuplicates: ({ tcb, ack, parameters }) =>
      (ack.isDuplicate || ack.sackedBytes > 0) &&
      tcb.lossRecovery === 'none' &&
      segmentsOut(tcb) > 1 &&
      outstandingSegments(tcb, parameters) < 4 &&
      newSegmentBytes(tcb) === 0,
    lacksSack: ({ tcb }) => !tcb.sack,
    enoughSacked: ({ tcb, parameters }) =>
      tcb.sackedBytes > 0 && (parameters.anySack || allButOneSacked(tcb, parameters)),
  },
  actions: {
    countSacks({ context, tcb, ack }) {
      if (ack.ackedBytes > 0) context.sackAcks = 0;
      if (ack.sackedBytes > 0 && tcb.lossRecovery === 'none') context.sackAcks++;
    },
    saveThreshold({ context, tcb }) {
      context.standardThresh = tcb.dupThresh;
    },
    // The conditions can come true only after the count has passed ER_thresh.
    lowerThreshold: ({ tcb, host, parameters }) =>
      host.setDupThresh(
        Math.min(tcb.dupThresh, Math.max(Math.ceil(outstandingSegments(tcb, parameters)) - 1, tcb.dupAcks)),
      ),
    // The recovery machine goes by one of these two counts.
    triggerNow: ({ context, tcb, host }) =>
      host.setDupThresh(Math.min(tcb.dupThresh, Math.max(1, Math.min(tcb.dupAcks, context.sackAcks)))),
    restoreThreshold: ({ context, host }) => host.setDupThresh(context.standardThresh),
  },
});

const statechart = setup(logic).createMachine({
  id: 'early-retransmit',
  context,
  initial: 'standard',
  states: {
    standard: {
      description: 'The usual threshold holds.',
      on: {
        ack: [
          {
            guard: 'isStarvedOfDuplicates',
            actions: ['countSacks', 'saveThreshold'],
            target: 'smallFlight',
            meta: cite('rfc5827/3.2/conditions', 'rfc5827/3.1/bytes'),
          },
          { actions: 'countSacks', meta: cite('rfc5827/3.2/otherwise') },
        ],
      },
    },
    smallFlight: {
      description: 'Three duplicates cannot come.',
      always: [
        {
          guard: 'lacksSack',
          actions: 'lowerThreshold',
          target: 'lowered',
          meta: cite('rfc5827/3.2/without-sack'),
        },
        {
          guard: 'enoughSacked',
          actions: 'triggerNow',
          target: 'lowered',
          meta: cite('rfc5827/3.2/with-sack', 'tail-loss-probe-study/2.5/table-1'),
        },
        { target: 'standard', meta: cite('rfc5827/3.2/with-sack') },
      ],
    },
    lowered: {
      description: 'The recovery machine judges this ACK by the lower threshold.',
      on: {
        output: { actions: 'restoreThreshold', target: 'standard', meta: cite('rfc5827/3.2/otherwise') },
      },
    },
  },
});

export const earlyRetransmit: Machine = {
  id: 'early-retransmit',
  role: 'threshold',
  summary: 'Fewer duplicates suffice when the flight is too small to bring three (RFC 5827).',
  statechart,
  variables: {
    standardThresh: 'The threshold before it was lowered.',
    sackAcks: 'ACKs with new SACKs outside recovery, since SND.UNA last moved.',
  },
  parameters,
  choices: { unit: ['segments', 'bytes'] },
  clashes: {
    rack: 'RACK goes by time, and takes the place of early retransmit (RFC 8985, 9.2)',
    'linux-reordering': 'each sets the duplicate threshold',
    'tcp-ncr': 'each sets the duplicate threshold',
  },
  properties: ['early-threshold'],
  laws: ({ anySack }: Settings) => ({
    evidence: anySack ? ['small-flight', 'small-flight-any-sack'] : ['small-flight'],
  }),
  fluid: {},
};
