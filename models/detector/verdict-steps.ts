import { hasEcnEcho } from '../../spec/notices.js';
import type { SenderWorld } from '../host/sender-world.js';
import type { Scope } from '../machine/logic.js';

type Acting = Scope<Pick<SenderWorld, 'host'>, { beganWithTimeout: boolean }>;

/** An ECN-Echo shows that there is congestion, whatever the verdict. No undo gives a window back on one. */
export const congestionGuards = {
  echoesCongestion: ({ tcb, ack }: Pick<SenderWorld, 'tcb' | 'ack'>): boolean =>
    tcb.wasMarked || hasEcnEcho(ack.packet),
};

/** For a detector that judges timeouts and fast retransmits alike: which of them began the recovery. */
export const causeActions = {
  noteTimeout({ context }: Acting): void {
    context.beganWithTimeout = true;
  },
  noteFastRetransmit({ context }: Acting): void {
    context.beganWithTimeout = false;
  },
};
