import { addRange, bytesWithin, covers, dropBefore, type Range, type Ranges } from '../../spec/ranges.js';
import { seqAdd, seqReaches } from '../../spec/sequence.js';
import type { Scope } from '../machine/logic.js';

/** What RFC 3708 has a sender remember, in bytes for TCP and in TSNs for SCTP (rfc3708/3/history). */
export interface ResendHistory {
  historyStart: number;
  resent: Ranges;
  resentAgain: Ranges;
  duplicates: Ranges;
}

type Known = Readonly<ResendHistory>;
type Seen = { readonly tcb: { readonly sndUna: number; readonly lossRecovery: string } };

export function newResendHistory(): ResendHistory {
  return { historyStart: 0, resent: [], resentAgain: [], duplicates: [] };
}

export const HISTORY_VARIABLES = {
  historyStart: 'SND.UNA when the latest recovery began. Reports about older data are ignored.',
  resent: 'The data that was resent.',
  resentAgain: 'The data that was resent more than once.',
  duplicates: 'The resent data that has been reported as a duplicate.',
};

export const isRemembered = ({ historyStart }: Known, [left]: Range): boolean =>
  seqReaches(left, historyStart);
export const wasResent = ({ resent }: Known, report: Range): boolean => covers(resent, ...report);
export const wasResentAgain = ({ resentAgain }: Known, report: Range): boolean =>
  bytesWithin(resentAgain, ...report) > 0;

export function noteResent({ resent, resentAgain }: ResendHistory, seq: number, length: number): void {
  const end = seqAdd(seq, length);
  if (addRange(resent, seq, end) < length) addRange(resentAgain, seq, end);
}

export const historyGuards = {
  startsRecovery: ({ tcb }: Seen): boolean => tcb.lossRecovery === 'none',
  // Reports come in order, so the last is the likeliest to be missing.
  someUnreported: ({ context }: Scope<Seen, Known>): boolean =>
    context.resent.findLastIndex((range) => !covers(context.duplicates, ...range)) >= 0,
};

export const historyActions = {
  forgetAcknowledged({ context, tcb }: Scope<Seen, ResendHistory>): void {
    context.historyStart = tcb.sndUna;
    for (const ranges of [context.resent, context.resentAgain, context.duplicates])
      dropBefore(ranges, tcb.sndUna);
  },
};
