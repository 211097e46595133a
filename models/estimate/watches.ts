import { firstEndingAfter, firstHeld, type Range } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqMax, seqReaches } from '../../spec/sequence.js';
import { countWhile, itemAt, sizeOf } from '../host/gap-list.js';
import { addTo, findIn, type Runs, takeOut, takeOutBefore } from '../host/runs.js';
import type { AckView, Tcb } from '../host/sender-world.js';
import { segmentAt, segmentEndAt } from '../host/tcb.js';
import { reportedRanges, sackedEdge } from '../recovery/scoreboard.js';

// TS2's DLI and SLID both keep a timestamp for stretches of outstanding data. Their space-saving forms
// (ts2/8.2/forms, ts2/9.2/forms) differ in which stretches have one.

/** The forms that watch one stretch at the most. */
const SINGLE_FORMS = ['una', 'nxt', 'max'];
/** `small` is `sack` and those three side by side. */
export const FORMS = ['seg', 'sack', ...SINGLE_FORMS, 'small'];

/** Outstanding data that shares one timestamp, and DLI's count of later echoes. */
export interface Watch {
  readonly form: string;
  seq: number;
  endSeq: number;
  sentTs: number;
  laterEchoes: number;
}

/** `segments` has one for each segment in the `seg` form, and for each hole in `sack`. The others are made anew each time. */
export interface Watches {
  readonly segments: Runs<Watch>;
  stretches: Watch[];
}

export const noWatches = (): Watches => ({ segments: [], stretches: [] });

type Block = Readonly<Tcb>;

const overlaps = (watch: Watch, left: number, right: number): boolean =>
  seqBefore(watch.seq, right) && seqAfter(watch.endSeq, left);

const follows = (last: Watch, next: Watch): boolean =>
  seqReaches(next.sentTs, last.sentTs) && next.laterEchoes <= last.laterEchoes;

const watchesHoles = (form: string): boolean => form === 'sack' || form === 'small';

/** The stretch that one of the single forms watches now. */
function stretchOf(form: string, tcb: Block): Range | undefined {
  const { sndUna, sndMax } = tcb;
  if (form === 'una') return tcb.flightSize > 0 ? [sndUna, segmentEndAt(tcb, sndUna)] : undefined;
  if (!seqBefore(sackedEdge(tcb), sndMax)) return undefined;
  return [form === 'nxt' ? sackedEdge(tcb) : (segmentAt(tcb, seqAdd(sndMax, -1))?.seq ?? sndUna), sndMax];
}

/** The timestamps that a stretch starts from when it is new to its form: that of SND.UNA, and any other. */
export interface Seeds {
  readonly unaTs: number;
  readonly otherTs: number;
}

/** The watch whose variables a stretch goes on with. Any advance of SND.UNA starts afresh, or from the hole that it lands in. */
function forebearOf(form: string, { segments, stretches }: Watches, [left, right]: Range): Watch | undefined {
  const own = stretches.find((each) => each.form === form);
  if (form === 'una') return own?.seq === left ? own : findIn(segments, left);
  return own && overlaps(own, left, right) ? own : undefined;
}

function renewStretches(forms: string, watches: Watches, tcb: Block, seeds: Seeds): void {
  const renewed: Watch[] = [];
  for (const form of SINGLE_FORMS) {
    const stretch = forms === form || forms === 'small' ? stretchOf(form, tcb) : undefined;
    if (stretch === undefined) continue;
    const old = forebearOf(form, watches, stretch);
    const sentTs = old?.sentTs ?? (form === 'una' ? seeds.unaTs : seeds.otherTs);
    renewed.push({ form, seq: stretch[0], endSeq: stretch[1], sentTs, laterEchoes: old?.laterEchoes ?? 0 });
  }
  watches.stretches = renewed;
}

/** Takes a SACKed range out of the holes. What is left of a hole keeps its variables. */
function fillHoles(holes: Runs<Watch>, [left, right]: Range): void {
  let upper: Watch | undefined;
  takeOut(holes, left, right, (hole) => {
    const hasUpper = seqAfter(hole.endSeq, right);
    if (seqBefore(hole.seq, left)) {
      if (hasUpper) upper = { ...hole, seq: right };
      hole.endSeq = left;
    } else if (hasUpper) hole.seq = right;
    else return true;
    return false;
  });
  if (upper !== undefined) addTo(holes, upper, follows);
}

/** Only the holes beside this ACK's blocks can have changed, and one below a block may be new. */
function followHoles(holes: Runs<Watch>, tcb: Block, ack: Readonly<AckView>, sentTs: number): void {
  const { sacked, sndUna } = tcb;
  takeOutBefore(holes, sndUna, (hole) => {
    hole.seq = seqMax(hole.seq, sndUna);
    return seqReaches(sndUna, hole.endSeq);
  });
  const reported = reportedRanges(tcb, ack);
  for (const range of reported) fillHoles(holes, range);
  for (const [endSeq] of reported) {
    const at = firstEndingAfter(sacked, endSeq);
    const seq = at > firstHeld(sacked) ? (sacked[at - 1] as Range)[1] : sndUna;
    if (seq !== endSeq && findIn(holes, seq) === undefined)
      addTo(holes, { form: 'sack', seq, endSeq, sentTs, laterEchoes: 0 }, follows);
  }
}

/** Brings the watches up to an ACK that the host has taken. */
export function followAck(
  form: string,
  watches: Watches,
  tcb: Block,
  ack: Readonly<AckView>,
  seeds: Seeds,
): void {
  if (form === 'seg')
    takeOutBefore(watches.segments, tcb.sndUna, ({ endSeq }) => seqReaches(tcb.sndUna, endSeq));
  else renewStretches(form, watches, tcb, seeds);
  if (watchesHoles(form)) followHoles(watches.segments, tcb, ack, seeds.otherTs);
}

/** Brings the watches up to the host's latest segment. */
export function followSend(form: string, watches: Watches, tcb: Block): void {
  const { segments } = watches;
  const { lastSentSeq: seq, tsval } = tcb;
  const endSeq = seqAdd(seq, tcb.lastSentLength);
  const sent: Watch[] = [];
  takeOut(segments, seq, endSeq, (watch) => sent.push(watch) > 0);
  if (form === 'seg') {
    addTo(segments, { form, seq, endSeq, sentTs: tsval, laterEchoes: 0 }, follows);
    return;
  }
  // A timeout drops the scoreboard, and so its holes.
  if (tcb.sackedBytes === 0) segments.length = 0;
  else for (const hole of sent) addTo(segments, { ...hole, sentTs: tsval, laterEchoes: 0 }, follows);
  renewStretches(form, watches, tcb, { unaTs: tsval, otherTs: tsval });
  for (const watch of watches.stretches)
    if (overlaps(watch, seq, endSeq)) Object.assign(watch, { sentTs: tsval, laterEchoes: 0 });
}

/** Drops the watches of segments that lie wholly in this range. */
export function dropWatches({ segments }: Watches, [left, right]: Range): void {
  takeOut(segments, left, right, ({ seq, endSeq }) => seqReaches(seq, left) && seqReaches(right, endSeq));
}

/** The watches that were sent before `tsecr`, but for segments and holes that have seen `most` later echoes. Another stretch can still grow. */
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
