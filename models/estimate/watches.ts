import type { Range } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore } from '../../spec/sequence.js';
import { indexAt, type Lineup, lineupOf, takeOut } from '../host/lineup.js';
import type { Tcb } from '../host/sender-world.js';
import { segmentAt, segmentEndAt } from '../host/tcb.js';
import { sackedEdge } from '../recovery/scoreboard.js';

// TS2's DLI and SLID both keep a timestamp for stretches of outstanding data. Their space-saving forms
// (ts2/8.2/forms, ts2/9.2/forms) differ in which stretches have one.

const SMALL_FORMS = ['sack', 'una', 'nxt', 'max'];
/** `small` is those four side by side. */
export const FORMS = ['seg', ...SMALL_FORMS, 'small'];

/** Outstanding data that shares one timestamp, and DLI's count of later echoes. */
export interface Watch {
  readonly form: string;
  left: number;
  right: number;
  sentTs: number;
  laterEchoes: number;
}

/** The `seg` form has one for each segment, in sequence. The others have a few, and make them anew each time. */
export type Watches = Lineup<Watch>;

type Block = Readonly<Tcb>;

const rightOf = ({ right }: Watch): number => right;

const overlaps = (watch: Watch, left: number, right: number): boolean =>
  seqBefore(watch.left, right) && seqAfter(watch.right, left);

function holesOf({ sacked, sndUna }: Block): Range[] {
  const holes = sacked.map(([right], index): Range => [sacked[index - 1]?.[1] ?? sndUna, right]);
  return holes.filter(([left, right]) => seqBefore(left, right));
}

/** The stretches that a form other than `seg` watches now. */
function stretchesOf(form: string, tcb: Block): Range[] {
  const { sndUna, sndMax } = tcb;
  if (form === 'sack') return holesOf(tcb);
  if (form === 'una') return tcb.flightSize > 0 ? [[sndUna, segmentEndAt(tcb, sndUna)]] : [];
  if (!seqBefore(sackedEdge(tcb), sndMax)) return [];
  return [[form === 'nxt' ? sackedEdge(tcb) : (segmentAt(tcb, seqAdd(sndMax, -1))?.seq ?? sndUna), sndMax]];
}

/** The timestamps that a stretch starts from when it is new to its form: that of SND.UNA, and any other. */
export interface Seeds {
  readonly unaTs: number;
  readonly otherTs: number;
}

/** The watch whose variables a stretch of this form, from `left` to `right`, goes on with. */
function forebear(form: string, watches: readonly Watch[], [left, right]: Range): Watch | undefined {
  if (form !== 'una') return watches.find((each) => each.form === form && overlaps(each, left, right));
  // Any advance of SND.UNA starts afresh, or from the hole that it lands in.
  return (
    watches.find((each) => each.form === 'una' && each.left === left) ??
    watches.find((each) => each.form === 'sack' && overlaps(each, left, seqAdd(left, 1)))
  );
}

function renewed(form: string, watches: readonly Watch[], tcb: Block, seeds: Seeds): Watch[] {
  if (form === 'small') return SMALL_FORMS.flatMap((each) => renewed(each, watches, tcb, seeds));
  return stretchesOf(form, tcb).map(([left, right]) => {
    const old = forebear(form, watches, [left, right]);
    const sentTs = old?.sentTs ?? (form === 'una' ? seeds.unaTs : seeds.otherTs);
    return { form, left, right, sentTs, laterEchoes: old?.laterEchoes ?? 0 };
  });
}

/** Of the `seg` form's watches that end by `seq`, drops those that are gone. */
export function dropWatches(watches: Watches, seq: number, isGone: (watch: Watch) => boolean): void {
  takeOut(watches, indexAt(watches, seq, rightOf), isGone);
}

/** The watches once the host has taken an ACK. */
export function afterAck(form: string, watches: Watches, tcb: Block, seeds: Seeds): Watches {
  if (form !== 'seg') return lineupOf(renewed(form, watches.items, tcb, seeds));
  dropWatches(watches, tcb.sndUna, () => true);
  return watches;
}

/** The watches once the host's latest segment has left. */
export function afterSend(form: string, watches: Watches, tcb: Block): Watches {
  const { lastSentSeq: left, tsval } = tcb;
  const right = seqAdd(left, tcb.lastSentLength);
  const fresh = { form, left, right, sentTs: tsval, laterEchoes: 0 };
  if (form !== 'seg') {
    const all = renewed(form, watches.items, tcb, { unaTs: tsval, otherTs: tsval });
    return lineupOf(
      all.map((each) => (overlaps(each, left, right) ? { ...each, sentTs: tsval, laterEchoes: 0 } : each)),
    );
  }
  const at = indexAt(watches, left, rightOf);
  const old = watches.items[at];
  if (old === undefined || overlaps(old, left, right)) watches.items[at] = fresh;
  else watches.items.splice(at, 0, fresh);
  return watches;
}

/** The watch over a byte, if its form keeps one there. */
export function watchAt({ items, first }: Watches, seq: number): Watch | undefined {
  return items.find((each, at) => at >= first && overlaps(each, seq, seqAdd(seq, 1)));
}
