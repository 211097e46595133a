import { type Ack, NO_BLOCKS } from '../../../spec/packet.js';
import { addRange, dropBefore, type Range, type Ranges, removeRange, without } from '../../../spec/ranges.js';
import { chunkBytes } from '../../../spec/sctp.js';
import { seqAdd, seqAfter, seqBefore, seqMax } from '../../../spec/sequence.js';
import {
  type Association,
  chunkAt,
  countInFlight,
  pathAt,
  type QueuedChunk,
  reviewExemption,
} from './association.js';
import { NO_TSNS, unmatched } from './blocks.js';
import type { SackView } from './sender-world.js';

export function newSackView(): SackView {
  return {
    packet: { ack: 0, window: 0, sack: NO_BLOCKS, length: 0 },
    duplicates: NO_TSNS,
    previousUna: 0,
    scoreboardWasEmpty: true,
    htna: 0,
    reneged: NO_BLOCKS,
    missing: [],
  };
}

/** The queued chunks of some ranges of TSNs. */
export function chunksOf(tcb: Readonly<Association>, ranges: readonly Range[]): QueuedChunk[] {
  const chunks: QueuedChunk[] = [];
  for (const [left, right] of ranges)
    for (let tsn = left; tsn !== right; tsn = seqAdd(tsn, 1)) chunks.push(chunkAt(tcb, tsn));
  return chunks;
}

function acknowledge(tcb: Association, view: SackView, chunk: QueuedChunk): void {
  const { tsn, length } = chunk.data;
  const path = pathAt(tcb, chunk.path);
  if (chunk.mark === 'none') countInFlight(tcb, chunk, -1);
  else removeRange(tcb.marked, tsn, seqAdd(tsn, 1));
  path.isTouched = true;
  path.ackedEarliest ||= path.outstanding[0]?.[0] === tsn;
  removeRange(path.outstanding, tsn, seqAdd(tsn, 1));
  if (path.timed?.tsn === tsn) {
    path.sampleUs = tcb.nowUs - path.timed.sentAtUs;
    path.timed = null;
  }
  if (!chunk.wasAcked) {
    path.ackedBytes += chunkBytes(length);
    path.isOnePacket = false;
    view.htna = tsn;
  }
  chunk.mark = 'none';
  chunk.misses = 0;
  chunk.isAcked = true;
  chunk.wasAcked = true;
}

function advance(tcb: Association, view: SackView, upTo: number): void {
  for (; tcb.sndUna !== upTo; tcb.sndUna = seqAdd(tcb.sndUna, 1)) {
    const chunk = tcb.queue[tcb.queueHead++] as QueuedChunk;
    if (!chunk.isAcked) acknowledge(tcb, view, chunk);
    if (!chunk.isFreed) tcb.queuedBytes -= chunk.data.length;
    tcb.cumAckedBytes += chunk.data.length;
  }
  dropBefore(tcb.sacked, upTo);
  dropBefore(tcb.freed, upTo);
  dropBefore(tcb.exempt, upTo);
  if (tcb.queueHead >= 32 && tcb.queueHead * 2 >= tcb.queue.length) {
    tcb.queue.splice(0, tcb.queueHead);
    tcb.queueHead = 0;
  }
}

/** Each SACK tells the whole state of the receiver, so its blocks replace those before (rfc9260/6.2.1/D.iii). */
function takeBlocks(tcb: Association, view: SackView, blocks: readonly Range[]): void {
  const { stale, fresh } = unmatched(tcb.sacked, blocks);
  if (stale.length === 0 && fresh.length === 0) return;
  const reported: Ranges = [];
  for (const [left, right] of fresh)
    if (!seqAfter(right, tcb.nextTsn)) addRange(reported, seqMax(left, tcb.sndUna), right);
  const gained = without(reported, tcb.sacked);
  view.reneged = without(without(stale, reported), tcb.freed);
  for (const [left, right] of gained) {
    addRange(tcb.sacked, left, right);
    addRange(tcb.exempt, left, right);
  }
  for (const [left, right] of view.reneged) removeRange(tcb.sacked, left, right);
  for (const chunk of chunksOf(tcb, gained)) acknowledge(tcb, view, chunk);
  for (const chunk of chunksOf(tcb, view.reneged)) {
    chunk.isAcked = false;
    reviewExemption(tcb, chunk);
    countInFlight(tcb, chunk, 1);
    addRange(pathAt(tcb, chunk.path).outstanding, chunk.data.tsn, seqAdd(chunk.data.tsn, 1));
  }
}

/** Does the bookkeeping that every SCTP sender does for a SACK, and describes it in `view`. */
export function takeSack(tcb: Association, view: SackView, packet: Ack): void {
  view.packet = packet;
  view.duplicates = packet.duplicates ?? NO_TSNS;
  view.previousUna = tcb.sndUna;
  view.scoreboardWasEmpty = tcb.sacked.length === 0;
  view.htna = tcb.sndUna;
  view.reneged = NO_BLOCKS;
  for (const path of tcb.paths) {
    const duplicates = path.index === (packet.path ?? 0) ? view.duplicates.length : 0;
    path.flightBefore = path.flightSize;
    path.ackedBytes = 0;
    path.duplicateBytes = duplicates * chunkBytes(tcb.messageBytes);
    path.isTouched = duplicates > 0;
    path.ackedEarliest = false;
    path.sampleUs = null;
    path.isSettled = false;
  }
  advance(tcb, view, packet.ack);
  if (packet.sack.length > 0 || tcb.sacked.length > 0) takeBlocks(tcb, view, packet.sack);
  tcb.bytesAcked = tcb.paths.reduce((bytes, path) => bytes + path.ackedBytes, 0) || tcb.bytesAcked;
  tcb.rwnd = Math.max(0, packet.window - tcb.flightPayloadBytes); // rfc9260/6.2.1/D.ii
}

/** The chunks that are not exempt, of those that lie below a TSN or that this SACK took back. */
export function missingChunks(tcb: Association, view: SackView, belowTsn: number): QueuedChunk[] {
  const suspects: Ranges = seqBefore(tcb.sndUna, belowTsn) ? [[tcb.sndUna, belowTsn]] : [];
  for (const range of view.reneged) addRange(suspects, ...range);
  return suspects.length === 0 ? [] : chunksOf(tcb, without(suspects, tcb.exempt));
}
