import { cite } from '../machine/logic.js';

/** RFC 5681's states and transitions, for a machine with `standardGuards` and `standardActions`. */
export function renoStates() {
  return {
    initial: 'slowStart',
    states: {
      slowStart: {
        description: 'cwnd doubles each round trip.',
        on: {
          grow: [
            {
              guard: 'belowSsthresh',
              actions: 'addAckedBytes',
              meta: cite('rfc5681/3.1/slow-start', 'rfc5681/3.1/eq2'),
            },
            {
              actions: ['resetCount', 'addSegmentPerWindow'],
              target: 'congestionAvoidance',
              meta: cite('rfc5681/3.1/phase'),
            },
          ],
        },
      },
      congestionAvoidance: {
        description: 'cwnd gains one segment each round trip.',
        on: {
          grow: [
            {
              guard: 'belowSsthresh',
              actions: 'addAckedBytes',
              target: 'slowStart',
              meta: cite('rfc5681/3.1/phase'),
            },
            {
              actions: 'addSegmentPerWindow',
              meta: cite('rfc5681/3.1/avoidance', 'rfc5681/3.1/byte-counting'),
            },
          ],
        },
      },
      timedOut: {
        description: 'The timer has resent the segment at SND.UNA.',
        on: {
          ack: { guard: 'acksNewData', target: 'slowStart', meta: cite('rfc5681/3.1/loss-window') },
          timeout: { guard: 'notUndone', actions: 'setLossWindow', meta: cite('rfc5681/3.1/hold-ssthresh') },
          fastRetransmit: { actions: 'halveSsthresh', meta: cite('rfc5681/4.3/two-signals') },
        },
      },
    },
    on: {
      fastRetransmit: {
        actions: ['halveSsthresh', 'resetCount'],
        target: '.congestionAvoidance',
        meta: cite('rfc5681/3.2/2', 'rfc5681/4.3/first-loss'),
      },
      timeout: {
        actions: ['halveSsthresh', 'setLossWindow'],
        target: '.timedOut',
        meta: cite('rfc5681/3.1/eq4', 'rfc5681/3.1/loss-window', 'rfc5681/4.3/two-signals'),
      },
      output: {
        guard: 'idleOverRto',
        actions: ['setRestartWindow', 'resetCount'],
        meta: cite('rfc5681/4.1/restart'),
      },
    },
  } as const;
}
