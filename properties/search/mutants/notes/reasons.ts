// Why a mutant is harmless, where several machines share the reason.

export const ALREADY_ONE_SEGMENT = 'Equivalent: cwnd is one segment since the first timeout.';
export const SAME_PHASE =
  'Equivalent: both growing states choose by cwnd and ssthresh, and the count has just been reset.';
export const NO_GROWTH = 'Equivalent: the host grows nothing for an ACK without new data.';
export const IDLE_WAKE = 'Equivalent but for a timer that fires and is ignored.';
export const NOTES_ONLY_DSACKS = 'Equivalent: the action itself notes nothing for an ACK without a DSACK.';
export const GUARD_REMEMBERS =
  'Equivalent: while the recovery lasts, the guard in the idle state keeps a further timeout untested too.';
