import { countedFlightBytes, variantOf } from 'ackspec';
import { machineOf } from 'ackspec/machines';

const [ALPHA, BETA] = [0.2, 0.875];

const added = (cwnd: number, smss: number, ackedBytes: number) =>
  (ALPHA * smss * Math.min(ackedBytes, cwnd)) / cwnd;
const kept = (flightBytes: number, smss: number) => Math.max(Math.floor(BETA * flightBytes), 2 * smss);

const gentle = variantOf(machineOf('reno-window'), {
  id: 'gentle',
  summary: 'Adds a fifth of a segment each round trip, and keeps 7/8 of the flight after a loss.',
  actions: {
    addSegmentPerWindow: ({ tcb, ack, host }) =>
      host.setCwnd(tcb.cwnd + added(tcb.cwnd, tcb.smss, ack.ackedBytes)),
    halveSsthresh: ({ tcb, host }) => host.setSsthresh(kept(countedFlightBytes(tcb), tcb.smss)),
  },
  laws: { avoidanceSegmentsPerRtt: ALPHA, leastAvoidanceSegmentsPerRtt: ALPHA / 2, decrease: BETA },
  fluid: {
    increase: ({ cwnd, ssthresh, smss }, ackedBytes) =>
      cwnd < ssthresh ? Math.min(ackedBytes, smss) : added(cwnd, smss, ackedBytes),
    decrease: ({ flightSize, smss }) => kept(flightSize, smss),
  },
});

export const machines = [gentle];
