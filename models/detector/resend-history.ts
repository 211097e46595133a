import {
  addRange,
  bytesWithin,
  covers,
  dropBefore,
  type Range,
  type Ranges,
  retireBefore,
} from '../../spec/ranges.js';
import { seqAdd, seqReaches } from '../../spec/sequence.js';
import type { Scope } from '../machine/logic.js';

/** What RFC 3708 has a sender remember, in bytes for TCP and in TSNs for SCTP (rfc3708/3/history). */
export interface ResendHistory {
  historyStart: number;
  everResent: Ranges;
  resent: Ranges;
  resentAgain: Ranges;
  duplicates: Ranges;
}

/** Sequence numbers wrap, so the history cannot reach further back than this. */
const HORIZON = 2 ** 30;

type Known = Readonly<ResendHistory>;
type Seen = { readonly tcb: { readonly sndUna: number; readonly lossRecovery: string } };

export function newResendHistory(): ResendHistory {
  return { historyStart: 0, everResent: [], resent: [], resentAgain: [], duplicates: [] };
}

export const HISTORY_VARIABLES = {
  historyStart: 'SND.UNA when the latest recovery began.',
  everResent: 'All the data that was ever resent.',
  resent: 'Of that, what was unacknowledged when the latest recovery began, or resent since.',
  resentAgain: 'The data that was resent more than once.',
  duplicates: 'The resent data that has been reported as a duplicate.',
};

/** A report on what an earlier recovery resent says nothing of this one, nor of the network. */
export const isNews = ({ historyStart, everResent }: Known, report: Range): boolean =>
  seqReaches(report[0], historyStart) || !covers(everResent, ...report);
export const wasResent = ({ resent }: Known, report: Range): boolean => covers(resent, ...report);
export const wasResentAgain = ({ resentAgain }: Known, report: Range): boolean =>
  bytesWithin(resentAgain, ...report) > 0;

export function noteResent(
  { everResent, resent, resentAgain }: ResendHistory,
  seq: number,
  length: number,
): void {
  const end = seqAdd(seq, length);
  addRange(everResent, seq, end);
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
    retireBefore(context.everResent, seqAdd(tcb.sndUna, -HORIZON));
    for (const ranges of [context.resent, context.resentAgain, context.duplicates])
      dropBefore(ranges, tcb.sndUna);
  },
};
