import type { Limit } from '../../spec/limit.js';
import type { SenderWorld } from '../host/sender-world.js';

type Seen = Pick<SenderWorld, 'tcb' | 'ack'>;
type Acting = Pick<SenderWorld, 'tcb' | 'ack' | 'host'>;

/** The guards of RFC 5681's fast recovery, which its descendants share. */
export const inflationGuards = {
  isDuplicate: ({ ack }: Seen): boolean => ack.isDuplicate,
  // Early retransmit can lower the threshold to less than the count has reached.
  isThirdDuplicate: ({ tcb: { dupAcks, dupThresh }, ack }: Seen): boolean =>
    ack.isDuplicate && dupAcks >= dupThresh && dupAcks <= Math.max(dupThresh, 3),
  acksNewData: ({ ack }: Seen): boolean => ack.ackedBytes > 0,
};

/** The actions of RFC 5681's fast recovery, likewise. */
export const inflationActions = {
  grow: ({ host }: Acting): void => host.grow(),
  reduce: ({ host }: Acting): void => host.beginFastRecovery('inflating'),
  resendFirst: ({ tcb, host }: Acting): void => host.retransmit(tcb.sndUna),
  inflateByThree: ({ tcb, host }: Acting): void => host.setCwnd(tcb.ssthresh + tcb.dupAcks * tcb.smss),
  inflateByOne: ({ tcb, host }: Acting): void => host.setCwnd(tcb.cwnd + tcb.smss),
  endRecovery: ({ host }: Acting): void => host.endFastRecovery(),
};

export const FALSE_INFLATION: Limit = {
  property: 'cwnd-conservation',
  kind: 'inflation-unearned',
  network: [['duplicate', 'lying-receiver']],
  clause: 'rfc5681/3.2/4',
  why: 'Each duplicate ACK counts as a segment that has left, so copied or invented ones let more in.',
};
