import {
  countedFlightBytes,
  type Machine,
  renoStates,
  senderLogic,
  standardActions,
  standardGuards,
} from 'ackspec';
import { setup } from 'xstate';

const [ALPHA, BETA] = [0.2, 0.875];

const context = { bytesAcked: 0 };
const added = (cwnd: number, smss: number, ackedBytes: number) =>
  (ALPHA * smss * Math.min(ackedBytes, cwnd)) / cwnd;
const kept = (flightBytes: number, smss: number) => Math.max(Math.floor(BETA * flightBytes), 2 * smss);

const logic = senderLogic({
  context,
  guards: standardGuards,
  actions: {
    ...standardActions,
    addSegmentPerWindow: ({ tcb, ack, host }) =>
      host.setCwnd(tcb.cwnd + added(tcb.cwnd, tcb.smss, ack.ackedBytes)),
    halveSsthresh: ({ tcb, host }) => host.setSsthresh(kept(countedFlightBytes(tcb), tcb.smss)),
  },
});

export const machines: Machine[] = [
  {
    id: 'gentle',
    role: 'window',
    summary: 'Adds a fifth of a segment each round trip, and keeps 7/8 of the flight after a loss.',
    statechart: setup(logic).createMachine({ id: 'gentle', context, ...renoStates() }),
    laws: { avoidanceSegmentsPerRtt: ALPHA, leastAvoidanceSegmentsPerRtt: ALPHA / 2, decrease: BETA },
    fluid: {
      increase: ({ cwnd, ssthresh, smss }, ackedBytes) =>
        cwnd < ssthresh ? Math.min(ackedBytes, smss) : added(cwnd, smss, ackedBytes),
      decrease: ({ flightSize, smss }) => kept(flightSize, smss),
    },
  },
];
