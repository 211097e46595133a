import { tsvalAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { UNGUARDED_LIMITS } from '../recovery/unguarded-limits.js';
import { HEURISTIC_CLASHES, heuristicStatechart, LOST_IN_GO_BACK } from './ack-heuristic.js';

const parameters = { checksWindow: false };

export const timestampHeuristic: Machine = {
  id: 'timestamp-heuristic',
  role: 'detector',
  summary:
    'After a timeout, duplicate ACKs mean a loss if the last new ACK echoed its own last segment (RFC 6582, 4.2).',
  statechart: heuristicStatechart<typeof parameters>({
    id: 'timestamp-heuristic',
    store: 'ack-ambiguity/III.B/store',
    test: 'ack-ambiguity/III.B/test',
    advanceIsClean: ({ tcb, ack }) => ack.packet.tsecr === tsvalAt(tcb, ack.lastAckedSentAtUs),
    windowAllows: ({ tcb, parameters }) => !parameters.checksWindow || tcb.cwnd > tcb.smss,
  }),
  parameters,
  properties: ['own-echo-means-loss'],
  laws: { liftsRecoverCheck: true },
  preludes: [LOST_IN_GO_BACK],
  limits: UNGUARDED_LIMITS,
  needs: ['timestamps'],
  clashes: { ...HEURISTIC_CLASHES, 'ack-heuristic': 'they are two answers to one question' },
  fluid: {},
};
