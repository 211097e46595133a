import { type Range, without } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { countWhile, itemAt, sizeOf } from '../host/gap-list.js';
import { addTo, findIn, type Runs, takeOut, takeOutBefore } from '../host/runs.js';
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
  seq: number;
  endSeq: number;
  sentTs: number;
  laterEchoes: number;
}

/** The `seg` form has one for each segment. The others have one for each of their stretches, made anew each time. */
export interface Watches {
  readonly segments: Runs<Watch>;
  stretches: Watch[];
}

export const noWatches = (): Watches => ({ segments: [], stretches: [] });

type Block = Readonly<Tcb>;

const overlaps = (watch: Watch, left: number, right: number): boolean =>
  seqBefore(watch.seq, right) && seqAfter(watch.endSeq, left);

const follows = (last: Watch, next: Watch): boolean => seqReaches(next.sentTs, last.sentTs);

/** The stretches that a form other than `seg` watches now. */
function stretchesOf(form: string, tcb: Block): Range[] {
  const { sndUna, sndMax } = tcb;
  if (form === 'sack') return without([[sndUna, sackedEdge(tcb)]], tcb.sacked);
  if (form === 'una') return tcb.flightSize > 0 ? [[sndUna, segmentEndAt(tcb, sndUna)]] : [];
  if (!seqBefore(sackedEdge(tcb), sndMax)) return [];
  return [[form === 'nxt' ? sackedEdge(tcb) : (segmentAt(tcb, seqAdd(sndMax, -1))?.seq ?? sndUna), sndMax]];
}

/** The timestamps that a stretch starts from when it is new to its form: that of SND.UNA, and any other. */
export interface Seeds {
  readonly unaTs: number;
  readonly otherTs: number;
}

/** Any advance of SND.UNA starts afresh, or from the hole that it lands in. */
function unaForebear(watches: readonly Watch[], sndUna: number): Watch | undefined {
  return (
    watches.find((each) => each.form === 'una' && each.seq === sndUna) ??
    watches.find((each) => each.form === 'sack' && overlaps(each, sndUna, seqAdd(sndUna, 1)))
  );
}

/** Each stretch goes on with the variables of the first watch of its form that it overlaps. */
function renewed(form: string, watches: readonly Watch[], tcb: Block, seeds: Seeds): Watch[] {
  if (form === 'small') return SMALL_FORMS.flatMap((each) => renewed(each, watches, tcb, seeds));
  const own = watches.filter((each) => each.form === form);
  let at = 0;
  return stretchesOf(form, tcb).map(([seq, endSeq]) => {
    while (at < own.length && seqReaches(seq, (own[at] as Watch).endSeq)) at++;
    const next = own[at];
    const old =
      form === 'una' ? unaForebear(watches, seq) : next && overlaps(next, seq, endSeq) ? next : undefined;
    const sentTs = old?.sentTs ?? (form === 'una' ? seeds.unaTs : seeds.otherTs);
    return { form, seq, endSeq, sentTs, laterEchoes: old?.laterEchoes ?? 0 };
  });
}

/** Brings the watches up to an ACK that the host has taken. */
export function followAck(form: string, watches: Watches, tcb: Block, seeds: Seeds): void {
  if (form !== 'seg') watches.stretches = renewed(form, watches.stretches, tcb, seeds);
  else takeOutBefore(watches.segments, tcb.sndUna, ({ endSeq }) => seqReaches(tcb.sndUna, endSeq));
}

/** Brings the watches up to the host's latest segment. */
export function followSend(form: string, watches: Watches, tcb: Block): void {
  const { lastSentSeq: seq, tsval } = tcb;
  const endSeq = seqAdd(seq, tcb.lastSentLength);
  if (form === 'seg') {
    takeOut(watches.segments, seq, endSeq, () => true);
    addTo(watches.segments, { form, seq, endSeq, sentTs: tsval, laterEchoes: 0 }, follows);
    return;
  }
  const all = renewed(form, watches.stretches, tcb, { unaTs: tsval, otherTs: tsval });
  watches.stretches = all.map((each) =>
    overlaps(each, seq, endSeq) ? { ...each, sentTs: tsval, laterEchoes: 0 } : each,
  );
}

/** Drops the watches of segments that lie wholly in this range. */
export function dropWatches({ segments }: Watches, [left, right]: Range): void {
  takeOut(segments, left, right, ({ seq, endSeq }) => seqReaches(seq, left) && seqReaches(right, endSeq));
}

/** The watches that were sent before `tsecr`, but for segments that have seen `most` later echoes. A stretch can still grow. */
export function watchesBefore({ segments, stretches }: Watches, tsecr: number, most: number): Watch[] {
  const found = stretches.filter((watch) => seqAfter(tsecr, watch.sentTs));
  for (const run of segments) {
    // The front of a run has seen every echo that the rest has.
    let at = countWhile(run, (watch) => watch.laterEchoes >= most);
    for (; at < sizeOf(run) && seqAfter(tsecr, itemAt(run, at).sentTs); at++) found.push(itemAt(run, at));
  }
  return found;
}

/** Counts no watch as having seen more than `most` later echoes. */
export function limitEchoes({ segments, stretches }: Watches, most: number): void {
  for (const watch of stretches) watch.laterEchoes = Math.min(watch.laterEchoes, most);
  for (const run of segments) {
    for (let at = 0; at < sizeOf(run) && itemAt(run, at).laterEchoes > most; at++)
      itemAt(run, at).laterEchoes = most;
  }
}

/** The watch over a byte, if its form keeps one there. */
export function watchAt({ segments, stretches }: Watches, seq: number): Watch | undefined {
  return findIn(segments, seq) ?? stretches.find((each) => overlaps(each, seq, seqAdd(seq, 1)));
}
