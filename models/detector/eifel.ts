import { type AnyStateMachine, setup } from 'xstate';
import type { ClauseId } from '../../spec/clauses/index.js';
import { falseUndo, type Limit, LOST } from '../../spec/limit.js';
import { seqBefore } from '../../spec/sequence.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { EIFEL_LIMITS } from './limits.js';
import { causeActions } from './verdict-steps.js';

/** Steps 2 and 4, which are all that the safe variant changes. */
export interface EifelVariant {
  readonly id: string;
  readonly step2: ClauseId;
  readonly step4: ClauseId;
  retransmitTs(tcb: Readonly<Tcb>): number;
  echoesOriginal(tsecr: number, retransmitTs: number): boolean;
}

/** `asDrafted` leaves step 5 out, as Eifel was before the RFC. */
const parameters = { asDrafted: false };
const context = { retransmitTs: 0, beganWithTimeout: false, hasSeenDsack: false };

export const EIFEL_VARIABLES = {
  retransmitTs: 'The timestamp that the echo is compared with.',
  beganWithTimeout: 'Whether a timeout started the recovery, or a fast retransmit.',
  hasSeenDsack: 'Whether the receiver has ever sent a DSACK.',
};

export function eifelStatechart(variant: EifelVariant): AnyStateMachine {
  const logic = senderLogicWith<Partial<typeof parameters>>()({
    context,
    guards: {
      startsRecovery: ({ tcb }) => tcb.timestamps && tcb.lossRecovery === 'none',
      // RACK can start with a later segment, while an earlier copy of the oldest is on its way.
      startsWithOldest: ({ tcb }) =>
        tcb.timestamps && tcb.lossRecovery === 'none' && tcb.queue[tcb.queueHead]?.retransmissions === 0,
      isAcceptable: ({ ack }) => ack.ackedBytes > 0,
      echoesOriginal: ({ context, ack: { packet } }) =>
        packet.tsecr !== undefined && variant.echoesOriginal(packet.tsecr, context.retransmitTs),
      carriesDsack: ({ ack, parameters }) => !parameters.asDrafted && ack.dsack !== undefined,
      sawDsackOrDataRemains: ({ context, tcb, parameters }) =>
        parameters.asDrafted || context.hasSeenDsack || tcb.flightSize > 0,
      beganWithTimeout: ({ context }) => context.beganWithTimeout,
    },
    actions: {
      storeTimestamp({ context, tcb }) {
        context.retransmitTs = variant.retransmitTs(tcb);
      },
      ...causeActions,
      noteDsack({ context, ack }) {
        context.hasSeenDsack ||= ack.dsack !== undefined;
      },
      spuriousTimeout: ({ host }) => host.signal('spuriousTimeout'),
      spuriousFastRetransmit: ({ host }) => host.signal('spuriousFastRetransmit'),
    },
  });

  return setup(logic).createMachine({
    id: variant.id,
    context,
    initial: 'idle',
    states: {
      idle: {
        on: {
          timeout: {
            guard: 'startsRecovery',
            actions: 'noteTimeout',
            target: 'initiated',
            meta: cite('rfc3522/3.2/1', 'rfc3522/3.2/once'),
          },
          fastRetransmit: {
            guard: 'startsWithOldest',
            actions: 'noteFastRetransmit',
            target: 'initiated',
            meta: cite('rfc3522/3.2/once'),
          },
        },
      },
      initiated: {
        description: 'Step 2 waits for the retransmission, which TS2 stamps only as it leaves.',
        on: {
          retransmitted: { actions: 'storeTimestamp', target: 'awaitingAck', meta: cite(variant.step2) },
        },
      },
      awaitingAck: {
        description: 'Step 3. Further timeouts leave RetransmitTS alone.',
        on: {
          ack: {
            guard: 'isAcceptable',
            actions: 'noteDsack',
            target: 'checkingEcho',
            meta: cite('rfc3522/3.2/3'),
          },
        },
      },
      checkingEcho: {
        description: 'Step 4: which copy caused this ACK?',
        always: [
          { guard: 'echoesOriginal', target: 'checkingAckLoss', meta: cite(variant.step4) },
          { target: 'idle', meta: cite(variant.step4) },
        ],
      },
      checkingAckLoss: {
        description: 'Step 5: the loss of a whole flight of ACKs gives an old echo too.',
        always: [
          { guard: 'carriesDsack', target: 'idle', meta: cite('rfc3522/3.2/5') },
          { guard: 'sawDsackOrDataRemains', target: 'spurious', meta: cite('rfc3522/3.2/5') },
          { target: 'idle', meta: cite('rfc3522/3.2/5', 'rfc3522/3.3/lost-acks') },
        ],
      },
      spurious: {
        description: 'Step 6.',
        always: [
          {
            guard: 'beganWithTimeout',
            actions: 'spuriousTimeout',
            target: 'idle',
            meta: cite('rfc3522/3.2/6'),
          },
          { actions: 'spuriousFastRetransmit', target: 'idle', meta: cite('rfc3522/3.2/6') },
        ],
      },
    },
    on: { ack: { guard: 'carriesDsack', actions: 'noteDsack', meta: cite('rfc3522/3.2/5') } },
  });
}

const LOST_ACKS: Limit = {
  property: 'no-false-undo',
  kind: 'lost-acks',
  network: ['ack-loss'],
  clause: 'rfc3522/3.3/lost-acks',
  why: 'A duplicate gets the echo of the last segment in order, so without step 5 a lost flight of ACKs looks spurious.',
};

export const eifel: Machine = {
  id: 'eifel',
  role: 'detector',
  summary: 'A retransmission was spurious if the next ACK echoes an older timestamp (RFC 3522).',
  statechart: eifelStatechart({
    id: 'eifel',
    step2: 'rfc3522/3.2/2',
    step4: 'rfc3522/3.2/4',
    retransmitTs: (tcb) => tcb.tsval,
    echoesOriginal: seqBefore,
  }),
  variables: EIFEL_VARIABLES,
  brings: ['eifel-response', 'reorder-response'],
  needs: ['timestamps'],
  parameters,
  laws: { detection: ['echo'] },
  limits: ({ asDrafted }: typeof parameters) => [
    falseUndo({
      network: [LOST, 'lying-receiver'],
      clause: 'rfc3522/3.4/guess',
      why: 'A receiver that echoes any older timestamp makes a real loss look spurious.',
    }),
    ...EIFEL_LIMITS,
    ...(asDrafted ? [LOST_ACKS] : []),
  ],
  fluid: {},
};
