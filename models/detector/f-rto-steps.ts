import { seqBefore, seqReaches } from '../../spec/sequence.js';
import type { SenderWorld } from '../host/sender-world.js';
import { newSegmentBytes, segmentEndAt } from '../host/tcb.js';
import type { Scope } from '../machine/logic.js';

export const F_RTO_CONTEXT = { resentEnd: 0, isUndone: false };

export const F_RTO_VARIABLES = {
  resentEnd: 'The byte after the segment that the timeout resent.',
  isUndone: 'Whether another detector has found this timeout spurious.',
};

type Seen = Scope<Pick<SenderWorld, 'tcb' | 'ack'>, Readonly<typeof F_RTO_CONTEXT>>;
type Acting = Scope<Pick<SenderWorld, 'tcb' | 'host'>, typeof F_RTO_CONTEXT>;

/** What both forms of F-RTO ask. `recover` and RecoveryPoint are the host's `recoveryPoint`. */
export const fRtoGuards = {
  isDuplicate: ({ ack }: Seen): boolean => ack.isDuplicate,
  coversRecover: ({ tcb }: Seen): boolean => seqReaches(tcb.sndUna, tcb.recoveryPoint),
  resentUnacknowledged: ({ context, tcb }: Seen): boolean => seqBefore(tcb.sndUna, context.resentEnd),
  canSendNew: ({ tcb }: Seen): boolean => newSegmentBytes(tcb) > 0,
};

/** What both forms of F-RTO do. */
export const fRtoActions = {
  noteResent({ context, tcb }: Acting): void {
    context.resentEnd = segmentEndAt(tcb, tcb.sndUna);
    context.isUndone = false;
  },
  noteUndone({ context }: Acting): void {
    context.isUndone = true;
  },
  sendTwoNew({ host }: Acting): void {
    host.sendNew();
    host.sendNew();
  },
  cwndToThree({ context, tcb, host }: Acting): void {
    if (!context.isUndone) host.setCwnd(3 * tcb.smss);
  },
  spuriousTimeout: ({ host }: Acting): void => host.signal('spuriousTimeout'),
};
