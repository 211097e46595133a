// Why a mutant is harmless, where several machines share the reason.

export const ALREADY_ONE_SEGMENT = 'Equivalent: cwnd is one segment since the first timeout.';
export const SAME_PHASE =
  'Equivalent: both growing states choose by cwnd and ssthresh, and the count has just been reset.';
export const NO_GROWTH = 'Equivalent: the host grows nothing for an ACK without new data.';
export const NOTES_ONLY_DSACKS = 'Equivalent: the action itself notes nothing for an ACK without a DSACK.';
export const GUARD_REMEMBERS =
  'Equivalent: while the recovery lasts, the guard in the idle state keeps a further timeout untested too.';
export const NOT_STARTED = 'Equivalent: the machine has not left its first state yet.';
export const NOTHING_RESENT =
  'Equivalent: the start of the history matters only once a recovery has begun, and that sets it.';
export const NEVER_READ_AGAIN = 'Equivalent: the history grows, but is never read again.';
export const NO_DUPLICATES_COUNTED = 'Equivalent: with no duplicate counted, limited transmit ends at once.';
export const NOTHING_IN_ORDER = 'Equivalent: the host has no new data to send either, and is not going back.';
