import {
  addRange,
  dropBefore,
  type Range,
  type Ranges,
  removeRange,
  union,
  without,
} from '../../../spec/ranges.js';
import { chunkBytes } from '../../../spec/sctp.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import type { AckEvent, FateEvent, SendEvent } from '../../../spec/trace.js';
import type { Ledger } from '../ledger/ledger.js';
import { pieceIndex } from '../ledger/pieces.js';
import { addSegment, addSent, recordLoss } from '../ledger/record.js';
import { advance, recordBlock } from '../ledger/record-ack.js';
import type { Sent, Step } from '../ledger/step.js';
import {
  type Association,
  arm,
  type Chunk,
  chunksIn,
  countInFlight,
  isEarliest,
  outstanding,
  pathOf,
  setMark,
} from './association.js';

// SCTP's packets, in the ledger's terms: a TSN stands for the bytes of its chunk's payload.

/** How many acknowledged chunks are kept, for the duplicate reports that name them. */
const KEPT_CHUNKS = 4096;

/** Where a TSN is among the chunks that are kept. One past the last is the next to be sent. */
function indexOf({ numbering }: Association, { firstSeq }: Ledger, tsn: number): number {
  return seqDiff(tsn, firstSeq + numbering.base);
}

/** The offset at which a TSN starts; undefined for one that is forgotten, or beyond the next to be sent. */
function offsetOf(association: Association, ledger: Ledger, tsn: number): number | undefined {
  const { units } = association.numbering;
  const index = indexOf(association, ledger, tsn);
  return index === units.length ? ledger.max : units[index]?.left;
}

/** Blocks for unsent data are ignored. */
function offsetsOf(association: Association, ledger: Ledger, blocks: readonly Range[]): Range[] {
  return blocks.flatMap(([first, end]): Range[] => {
    const [left, right] = [offsetOf(association, ledger, first), offsetOf(association, ledger, end)];
    return left === undefined || right === undefined ? [] : [[left, right]];
  });
}

export function recordPacket(association: Association, ledger: Ledger, step: Step, event: SendEvent): void {
  const { chunks = [], path = 0 } = event;
  const { units } = association.numbering;
  const sends: Sent[] = [];
  association.isProbing ||=
    ledger.una === ledger.max && chunks.length === 1 && event.length > association.rwnd;
  for (const data of chunks) {
    const index = indexOf(association, ledger, data.tsn);
    if (index < 0 || index > units.length) continue;
    const left = units[index]?.left ?? ledger.max;
    const isNew = index === units.length;
    const isProbe = association.isProbing && left === ledger.una;
    const kind = left < ledger.una ? 'stale' : isProbe ? 'probe' : isNew ? 'new' : 'retransmission';
    sends.push(addSent(ledger, step, event, left, left + data.length, kind));
    if (isNew) {
      addSegment(ledger, left + data.length, event.timeUs, event.tsval);
      const copiesByPath = association.paths.map(() => 0);
      units.push({
        data,
        left,
        path,
        copiesByPath,
        wasAcked: false,
        reports: 0,
        misses: 0,
        isFastRetransmitted: false,
        mark: null,
      });
    }
    ((units[index] as Chunk).copiesByPath[path] as number)++;
  }
  association.departures.push({ event, sends, waiting: 0 });
  pathOf(association, event).step.sends.push(...sends);
  if (ledger.knows.fates) association.travelling.set(event.id, event);
}

export function recordPacketFate(association: Association, ledger: Ledger, { id, fate }: FateEvent): void {
  const event = association.travelling.get(id);
  association.travelling.delete(id);
  if (event === undefined) return;
  if (fate === 'delivered') association.arrived = event;
  const path = pathOf(association, event);
  for (const { tsn, length } of fate === 'delivered' ? [] : (event.chunks ?? [])) {
    const chunk = association.numbering.units[indexOf(association, ledger, tsn)];
    if (chunk === undefined) continue;
    (chunk.copiesByPath[path.index] as number)--;
    const loss = recordLoss(ledger, id, fate, chunk.left, chunk.left + length);
    // rfc9260/6.1/probe: a window probe that is lost leaves cwnd alone.
    if (!association.isProbing) path.step.losses.push(loss);
  }
}

function acknowledge(association: Association, ledger: Ledger, chunk: Chunk, nowUs: number): void {
  const path = pathOf(association, chunk);
  const { step } = path;
  if (!step.isTouched && path.armedAtUs !== null && isEarliest(association, ledger, chunk)) arm(path, nowUs); // R3
  step.isTouched = true;
  setMark(association, chunk, null);
  countInFlight(association, chunk, -1);
  chunk.misses = 0;
  if (chunk.wasAcked) return;
  chunk.wasAcked = true;
  step.acked.push(chunk);
  step.ackedBytes += chunkBytes(chunk.data.length);
  step.reportsOriginal ||= ledger.pieces[pieceIndex(ledger, chunk.left)]?.copies === 1;
  path.isOnePacket = false;
  association.htna = chunk.left;
}

/** Each SACK tells the whole state of the receiver, so its blocks replace those before (rfc9260/6.2.1/D.iii). */
function recordHeld(
  association: Association,
  ledger: Ledger,
  step: Step,
  upTo: number,
  sack: AckEvent,
): void {
  const blocks: Ranges = [];
  for (const [left, right] of offsetsOf(association, ledger, sack.sack))
    addRange(blocks, Math.max(left, upTo), right);
  for (const block of offsetsOf(association, ledger, sack.nonRenegable?.blocks ?? []))
    for (const part of without([block], without([block], blocks)))
      addRange(association.nonRenegable, ...part);
  const held = upTo > ledger.una ? union([[ledger.una, upTo]], blocks) : blocks;
  for (const chunk of chunksIn(association, without(held, ledger.sacked)))
    acknowledge(association, ledger, chunk, sack.timeUs);
  if (upTo > ledger.una) advance(ledger, step, upTo);
  for (const block of blocks) recordBlock(ledger, step, ...block);
  dropBefore(association.nonRenegable, upTo);
  if (ledger.sackedBytes === 0) return;
  const reneged = without(without(ledger.sacked, blocks), association.nonRenegable);
  for (const range of reneged) ledger.sackedBytes -= removeRange(ledger.sacked, ...range);
  association.reneged = chunksIn(association, reneged);
  for (const chunk of association.reneged) {
    const path = pathOf(association, chunk);
    if (path.armedAtUs === null) arm(path, sack.timeUs); // R4
    countInFlight(association, chunk, 1);
  }
}

/** Once the window has room for a probe that is still outstanding, it may be sent again. */
function followProbe(association: Association, ledger: Ledger): void {
  const [probe] = outstanding(association, ledger, Math.min(ledger.max, ledger.una + 1));
  if (probe !== undefined && ledger.lastWindow < probe.data.length) return;
  association.isProbing = false;
  if (probe === undefined) return;
  setMark(association, probe, 'probe');
  probe.isFastRetransmitted = true;
}

function forgetOldChunks({ numbering }: Association, { una }: Ledger): void {
  const { units } = numbering;
  const spent = units.length >> 1;
  if (spent < KEPT_CHUNKS || (units[spent + KEPT_CHUNKS - 1] as Chunk).left >= una) return;
  units.splice(0, spent);
  numbering.base += spent;
}

/** Nothing comes of a SACK that is out of date, or for unsent data. */
export function recordSack(association: Association, ledger: Ledger, step: Step, sack: AckEvent): void {
  const upTo = offsetOf(association, ledger, sack.ack) ?? -1;
  if (upTo < ledger.una) return;
  const { paths } = association;
  step.ack = sack;
  ledger.heardAtUs = sack.timeUs;
  ledger.lastWindow = sack.window;
  association.htna = 0;
  association.reneged = [];
  recordHeld(association, ledger, step, upTo, sack);
  if (sack.duplicates?.[0] !== undefined) {
    const blocks = sack.duplicates.map((tsn): Range => [tsn, seqAdd(tsn, 1)]);
    step.dsacks = offsetsOf(association, ledger, blocks);
    step.dsack = step.dsacks[0] ?? null;
    ledger.hasSeenDsack = true;
    pathOf(association, sack).step.isTouched = true;
  }
  for (const path of paths)
    path.step.isEmptied = path.step.isTouched && path.flight === 0 && path.marked === 0;
  association.lastAckedBytes =
    paths.reduce((sum, path) => sum + path.step.ackedBytes, 0) || association.lastAckedBytes;
  association.rwnd = Math.max(0, sack.window - paths.reduce((sum, path) => sum + path.payloadFlight, 0));
  if (association.isProbing) followProbe(association, ledger);
  forgetOldChunks(association, ledger);
}
