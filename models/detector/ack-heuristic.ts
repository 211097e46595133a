import { type AnyStateMachine, setup } from 'xstate';
import type { ClauseId } from '../../spec/clauses/index.js';
import { LOST } from '../../spec/limit.js';
import { type SenderWorld, senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';
import { withScoreboardRecovery } from '../recovery/clashes.js';
import { inflationGuards } from '../recovery/inflation.js';
import { UNGUARDED_LIMITS } from '../recovery/unguarded-limits.js';

type Seen<Settings> = Omit<SenderWorld<Settings>, 'host'>;

/** A way to tell the duplicate ACKs of a hole from those of needless retransmissions. */
export interface Heuristic<Settings> {
  readonly id: string;
  readonly store: ClauseId;
  readonly test: ClauseId;
  /** Whether this ACK of new data shows that nothing was resent needlessly. */
  advanceIsClean(world: Seen<Settings>): boolean;
  windowAllows(world: Seen<Settings>): boolean;
}

export function heuristicStatechart<Settings>(heuristic: Heuristic<Settings>): AnyStateMachine {
  const logic = senderLogicWith<Settings>()({
    context: {},
    guards: {
      acksNewData: inflationGuards.acksNewData,
      advancesCleanly: (world) => world.ack.ackedBytes > 0 && heuristic.advanceIsClean(world),
      indicatesLoss: (world) => inflationGuards.isThirdDuplicate(world) && heuristic.windowAllows(world),
    },
    actions: { allowFastRetransmit: ({ host }) => host.signal('duplicates.trusted') },
  });

  return setup(logic).createMachine({
    id: heuristic.id,
    context: {},
    initial: 'doubting',
    states: {
      doubting: {
        description: 'Duplicate ACKs below `recover` may stem from needless retransmissions.',
        on: { ack: { guard: 'advancesCleanly', target: 'trusting', meta: cite(heuristic.store) } },
      },
      trusting: {
        description: 'The last advance left no needless retransmissions behind, so duplicates mean a hole.',
        on: {
          ack: [
            { guard: 'indicatesLoss', actions: 'allowFastRetransmit', meta: cite(heuristic.test) },
            { guard: 'advancesCleanly', meta: cite(heuristic.store) },
            { guard: 'acksNewData', target: 'doubting', meta: cite(heuristic.store) },
          ],
        },
      },
    },
  });
}

/** A flight is lost, and so is a retransmission once the window is wide enough for three duplicates. */
export const LOST_IN_GO_BACK = 'write 50000; lose segment 13-19; lose segment 26 copy 2; lose segment 20-28';

export const HEURISTIC_CLASHES = {
  reno: 'Reno has no `recover` check to lift',
  ...withScoreboardRecovery('with SACK, duplicate ACKs are not ambiguous'),
};

const parameters = { maxJumpSegments: 4 };

export const ackHeuristic: Machine = {
  id: 'ack-heuristic',
  role: 'detector',
  summary: 'After a timeout, duplicate ACKs mean a loss if the ACKs last advanced by little (RFC 6582, 4.1).',
  statechart: heuristicStatechart<typeof parameters>({
    id: 'ack-heuristic',
    store: 'ack-ambiguity/III.A/store',
    test: 'ack-ambiguity/III.A/test',
    advanceIsClean: ({ tcb, ack, parameters }) => ack.ackedBytes <= parameters.maxJumpSegments * tcb.smss,
    windowAllows: ({ tcb }) => tcb.cwnd > tcb.smss,
  }),
  parameters,
  ranges: { maxJumpSegments: countFrom(1) },
  clashes: HEURISTIC_CLASHES,
  properties: ({ maxJumpSegments }: typeof parameters) =>
    maxJumpSegments >= 3 && maxJumpSegments <= 4 ? ['small-advance-means-loss'] : [],
  laws: { liftsRecoverCheck: true },
  preludes: [LOST_IN_GO_BACK],
  limits: [
    ...UNGUARDED_LIMITS,
    {
      property: 'small-advance-means-loss',
      kind: 'lost-acks',
      network: [LOST, 'ack-loss'],
      clause: 'ack-ambiguity/IV/ack-loss',
      why: 'Lost ACKs make a small advance look like a jump, so the duplicates of a real loss are passed over.',
    },
    {
      property: 'small-advance-means-loss',
      kind: 'late-acks',
      network: [LOST, 'ack-reorder'],
      isRare: true,
      clause: 'ack-ambiguity/IV/ack-loss',
      why: 'ACKs that are overtaken make the same jump as lost ones.',
    },
  ],
  fluid: {},
};
