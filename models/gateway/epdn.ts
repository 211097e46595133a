import { setup } from 'xstate';
import { type Limit, LOST } from '../../spec/limit.js';
import { droppedRangeOf, ttlDifferenceOf } from '../../spec/notices.js';
import type { Segment } from '../../spec/packet.js';
import { seqMax, seqMin } from '../../spec/sequence.js';
import { gatewayLogic } from '../host/gateway.js';
import { endOf } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

/** `plainHop` is the position of a gateway without EPDN; 0 is none. */
const parameters = { plainHop: 0 };
const context = { min: 0, max: 0 };

function widen(entry: typeof context, min: number, max: number): void {
  entry.min = seqMin(entry.min, min);
  entry.max = seqMax(entry.max, max);
}

const logic = gatewayLogic({
  context,
  guards: { lacksEpdn: ({ tcb, parameters }) => tcb.hop === parameters.plainHop },
  actions: {
    createEntry({ context, tcb }) {
      const segment = tcb.segment as Segment;
      context.min = segment.seq;
      context.max = endOf(segment);
    },
    widenEntry({ context, tcb }) {
      const segment = tcb.segment as Segment;
      widen(context, segment.seq, endOf(segment));
    },
    joinCarriedRange({ context, tcb }) {
      const carried = droppedRangeOf(tcb.segment as Segment);
      if (carried !== undefined) widen(context, ...carried);
    },
    discard: ({ host }) => host.discard(),
    insertRange: ({ context, host }) => host.setOption('dropped', [context.min, context.max]),
    lowerTtlAlone: ({ tcb, host }) =>
      host.setOption('ttlDifference', ttlDifferenceOf(tcb.segment as Segment) + 1),
  },
});

const statechart = setup(logic).createMachine({
  id: 'epdn',
  context,
  initial: 'noEntry',
  states: {
    noEntry: {
      description: 'The gateway keeps nothing about this flow.',
      on: {
        dropped: [
          { guard: 'lacksEpdn', meta: cite('rn-tcp/3.4/ttl') },
          {
            actions: ['createEntry', 'joinCarriedRange'],
            target: 'entry',
            meta: cite('rn-tcp/3.2/record', 'rn-tcp/3.3/carrier-dropped'),
          },
        ],
        damaged: [
          { guard: 'lacksEpdn', actions: 'discard', meta: cite('rn-tcp/3.4/ttl') },
          {
            actions: ['createEntry', 'joinCarriedRange', 'discard'],
            target: 'entry',
            meta: cite('rn-tcp/2/checksum', 'rn-tcp/3.3/carrier-dropped'),
          },
        ],
        data: { guard: 'lacksEpdn', actions: 'lowerTtlAlone', meta: cite('rn-tcp/3.4/ttl') },
      },
    },
    entry: {
      description: 'A notice of drops waits for a packet to carry it.',
      on: {
        dropped: {
          actions: ['widenEntry', 'joinCarriedRange'],
          meta: cite('rn-tcp/3.2/record', 'rn-tcp/3.3/carrier-dropped'),
        },
        damaged: {
          actions: ['widenEntry', 'joinCarriedRange', 'discard'],
          meta: cite('rn-tcp/2/checksum', 'rn-tcp/3.3/carrier-dropped'),
        },
        data: {
          actions: ['joinCarriedRange', 'insertRange'],
          target: 'noEntry',
          meta: cite('rn-tcp/3.3/insert'),
        },
      },
    },
  },
});

const LIMITS: readonly Limit[] = [
  {
    property: 'notice-covers-drops',
    kind: 'drop-unnoticed',
    network: [LOST, 'spike'],
    alongside: ['lpd'],
    isRare: true,
    clause: 'rn-tcp/3.3/carrier-dropped',
    why: 'A packet that is discarded as stale gets no notice, and takes with it any that it carried.',
  },
  {
    property: 'notice-covers-drops',
    kind: 'drop-unnoticed',
    network: [LOST, 'reorder'],
    clause: 'rn-tcp/3.3/insert',
    why: 'One packet carries the notice. While that one is late, the drop passes for reordering.',
  },
  {
    property: 'notice-covers-drops',
    kind: 'notice-too-wide',
    network: [LOST, 'reorder'],
    clause: 'rn-tcp/3.2/record',
    why: 'A notice is one range, so it also covers every packet between two that were dropped, even one that is only late.',
  },
];

export const epdn: Machine = {
  id: 'epdn',
  role: 'gateway',
  summary: 'A gateway writes the range of what it dropped into the next packet of that flow (EPDN).',
  statechart,
  variables: {
    min: 'The first byte dropped since a packet last went out.',
    max: 'The byte after the last.',
  },
  parameters,
  ranges: { plainHop: { least: 0, most: 255, isWhole: true } },
  brings: ['rn-tcp'],
  provokedBy: ['lose-further'],
  // One notice spans a segment that is only late.
  preludes: [
    'write 6000; delay segment 2 by 4s; lose segment 6; lose-further retransmission 1; lose-further segment 1',
  ],
  // Only the first gateway is on every path.
  properties: ({ plainHop }: typeof parameters) =>
    [['notice-covers-drops', 'waits-out-reordering'], ['plain-path-sets-no-bit']][plainHop] ?? [],
  pathLimits: ['drop-unnoticed', 'error-unnoticed'].map((kind) => ({
    property: 'notice-covers-drops',
    kind,
    network: [LOST],
    clause: 'rn-tcp/3.2/record',
    why: 'What is lost or damaged away from the gateways gets no notice, and passes for reordering.',
  })),
  limits: ({ plainHop }: typeof parameters) => (plainHop === 0 ? LIMITS : []),
};
