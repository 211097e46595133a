// Why a mutant is harmless, where machines of several notebooks share the reason.

export const ALREADY_ONE_SEGMENT = 'Equivalent: cwnd is one segment since the first timeout.';
export const SAME_PHASE =
  'Equivalent: both growing states choose by cwnd and ssthresh, and the count has just been reset.';
