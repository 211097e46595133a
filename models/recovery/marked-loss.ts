// What RACK and TS2's DLI share: each marks data lost, and resends that first.
import { seqReaches } from '../../spec/sequence.js';
import type { SenderWorld, Tcb } from '../host/sender-world.js';
import type { Scope } from '../machine/logic.js';

/** What is marked lost and not yet resent, and when the window was last reduced. */
export interface Marks {
  lostBytes: number;
  reducedAtUs: number;
}

export const MARKS_VARIABLES = {
  lostBytes: 'What is marked lost, and neither SACKed nor resent since.',
  reducedAtUs: 'When the window was last reduced.',
};

/** As RFC 9937, 6.2 defines it for RACK. */
export const inflightBytes = ({ lostBytes }: Readonly<Marks>, tcb: Readonly<Tcb>): number =>
  tcb.flightSize - tcb.sackedBytes - lostBytes;

/** Whether the loss of this copy is a new sign of congestion (rfc5681/4.3/two-signals). */
export function isSinceReduction(
  { reducedAtUs }: Readonly<Marks>,
  { recoveryPoint }: Readonly<Tcb>,
  seq: number,
  resentAtUs: number | null,
): boolean {
  return resentAtUs === null ? seqReaches(seq, recoveryPoint) : resentAtUs >= reducedAtUs;
}

type Seen = Scope<Pick<SenderWorld, 'tcb'>, Readonly<Marks>>;
type Acting = Scope<Pick<SenderWorld, 'tcb' | 'host'>, Marks>;

export const markedLossGuards = {
  hasLoss: ({ context }: Seen): boolean => context.lostBytes > 0,
  coversRecoveryPoint: ({ tcb }: Seen): boolean => seqReaches(tcb.sndUna, tcb.recoveryPoint),
};

export const markedLossActions = {
  grow: ({ host }: Acting): void => host.grow(),
  reduce({ context, tcb, host }: Acting): void {
    host.beginFastRecovery('selective');
    host.setCwnd(tcb.ssthresh);
    context.reducedAtUs = tcb.nowUs;
  },
  completeReduction: ({ tcb, host }: Acting): void => host.setCwnd(tcb.ssthresh),
  endRecovery: ({ host }: Acting): void => host.endFastRecovery(),
  reportPipe: ({ context, tcb, host }: Acting): void => host.reportPipe(inflightBytes(context, tcb)),
  sendNew: ({ host }: Acting): void => host.sendNew(),
  skipAhead: ({ tcb, host }: Acting): void => host.set('sndNxt', tcb.sndMax),
};
