import type { Ledger } from '../ledger/ledger.js';

/** A late copy of an old ACK shows a window that the sender rightly ignores. */
function knowsReceiveWindow({ struck }: Readonly<Ledger>): boolean {
  return (
    !struck.includes('ack-reorder') && !struck.includes('duplicate') && !struck.includes('lying-receiver')
  );
}

/** The size of the new segment from `from` that the data and the receive window allow; 0 when there is none. */
export function newSegmentRoom(ledger: Readonly<Ledger>, from = ledger.max): number {
  const bytes = Math.min(ledger.mss, ledger.written - from);
  return knowsReceiveWindow(ledger) && from + bytes <= ledger.una + ledger.lastWindow ? bytes : 0;
}
