// What goes into an SCTP sender's next packet, and where that goes.
import { appended } from '../../../spec/data.js';
import { addRange, removeRange } from '../../../spec/ranges.js';
import { chunkBytes, type DataChunk } from '../../../spec/sctp.js';
import { seqAdd, seqDiff, seqReaches } from '../../../spec/sequence.js';
import {
  type Association,
  chunkAt,
  countInFlight,
  type Destination,
  pathAt,
  type QueuedChunk,
  reviewExemption,
} from './association.js';

/** The receiver must ignore the SSN of an unordered chunk, and one that is out of turn shows whether it does. */
const ANY_SSN = 0xffff;
const MOST_ORDERED_MESSAGES = 2 ** 16 - 1;

/** rfc9260/6.4/primary, rfc9260/6.4.1/failover */
export function currentPath(tcb: Association): Destination {
  return tcb.paths.find(({ isActive }) => isActive) ?? pathAt(tcb, 0);
}

/** rfc9260/6.4/alternate, rfc9260/6.4/same-path */
export function resendPath(tcb: Association, { path, mark }: QueuedChunk): Destination {
  const last = pathAt(tcb, path);
  const other = pathAt(tcb, (path + 1) % tcb.paths.length);
  return mark === 'timeout' && (other.isActive || !last.isActive) ? other : last;
}

/** rfc9260/6.1/B, rfc9260/7.2.1/one-packet */
export function hasRoom({ flightSize, cwnd, isOnePacket }: Destination): boolean {
  return flightSize < (isOnePacket ? 1 : cwnd);
}

/** rfc9260/6.1/stream-window. The streams take turns, so each has an equal share of the TSNs. */
function isStreamFull({
  settings: { streams, unordered },
  nextStream,
  nextTsn,
  sndUna,
}: Association): boolean {
  return nextStream < streams - unordered && seqDiff(nextTsn, sndUna) >= MOST_ORDERED_MESSAGES * streams;
}

/** The payload of the next new chunk; 0 when there is none, or no place for it in the send buffer or in its stream. */
export function nextMessageBytes(tcb: Association): number {
  if (isStreamFull(tcb)) return 0;
  const bytes = Math.min(tcb.unsent[tcb.unsentHead] ?? 0, tcb.messageBytes);
  const { sendBufferBytes = Number.POSITIVE_INFINITY } = tcb.settings;
  return tcb.queuedBytes > 0 && tcb.queuedBytes + bytes > sendBufferBytes ? 0 : bytes;
}

function putOnPath(tcb: Association, chunk: QueuedChunk): void {
  const { tsn, length } = chunk.data;
  countInFlight(tcb, chunk, 1);
  addRange(pathAt(tcb, chunk.path).outstanding, tsn, seqAdd(tsn, 1));
  tcb.rwnd -= length;
}

/** Makes a chunk of the next message, and queues it as sent on `path`. */
export function takeMessage(tcb: Association, path: Destination): DataChunk {
  const { streams, unordered } = tcb.settings;
  const { nextTsn: tsn, nextStream: stream } = tcb;
  const isUnordered = stream >= streams - unordered;
  const data = {
    tsn,
    length: nextMessageBytes(tcb),
    stream,
    ssn: isUnordered ? ANY_SSN : (tcb.nextSsns[stream] as number),
    isUnordered,
  };
  if (!isUnordered) tcb.nextSsns[stream] = (data.ssn + 1) & 0xffff; // rfc9260/6.5/ssn
  tcb.nextStream = (stream + 1) % streams;
  tcb.nextTsn = seqAdd(tsn, 1);
  tcb.unsentBytes -= data.length;
  tcb.queuedBytes += data.length;
  (tcb.unsent[tcb.unsentHead] as number) -= data.length;
  if (tcb.unsent[tcb.unsentHead] === 0 && ++tcb.unsentHead * 2 >= tcb.unsent.length) {
    tcb.unsent.splice(0, tcb.unsentHead);
    tcb.unsentHead = 0;
  }
  const chunk: QueuedChunk = {
    data,
    path: path.index,
    mark: 'none',
    isAcked: false,
    wasAcked: false,
    isFreed: false,
    misses: 0,
    isFastRetransmitted: false,
  };
  tcb.queue.push(chunk);
  putOnPath(tcb, chunk);
  path.timed ??= { tsn, sentAtUs: tcb.nowUs }; // rfc9260/6.3.1/C4
  return data;
}

/** As many new chunks as a packet and rwnd hold (rfc9260/6.10/bundle, rfc9260/6.1/A). */
export function packNew(tcb: Association, path: Destination): DataChunk[] | undefined {
  let chunks: DataChunk[] | undefined;
  let room = tcb.pmdcs;
  for (let bytes = nextMessageBytes(tcb); bytes > 0 && bytes <= tcb.rwnd; bytes = nextMessageBytes(tcb)) {
    room -= chunkBytes(bytes);
    if (room < 0) break;
    chunks = appended(chunks, takeMessage(tcb, path));
  }
  return chunks;
}

/** The earliest marked chunks that `isWanted` picks, as many as share one packet to one path. */
export function earliestMarked(tcb: Association, isWanted: (chunk: QueuedChunk) => boolean): QueuedChunk[] {
  const chunks: QueuedChunk[] = [];
  let room = tcb.pmdcs;
  for (const [left, right] of tcb.marked) {
    for (let tsn = left; tsn !== right; tsn = seqAdd(tsn, 1)) {
      const chunk = chunkAt(tcb, tsn);
      if (!isWanted(chunk)) continue;
      room -= chunkBytes(chunk.data.length);
      if (room < 0 || resendPath(tcb, chunk) !== resendPath(tcb, chunks[0] ?? chunk)) return chunks;
      chunks.push(chunk);
    }
  }
  return chunks;
}

export function mark(tcb: Association, chunk: QueuedChunk, why: 'fast' | 'timeout'): void {
  const { tsn, length } = chunk.data;
  if (chunk.mark === 'none') {
    countInFlight(tcb, chunk, -1);
    addRange(tcb.marked, tsn, seqAdd(tsn, 1));
    tcb.rwnd += length;
  }
  chunk.mark = why;
  reviewExemption(tcb, chunk);
}

/** Has a marked chunk in flight again, on `path`. */
export function unmark(tcb: Association, chunk: QueuedChunk, path: Destination): void {
  const { tsn } = chunk.data;
  removeRange(tcb.marked, tsn, seqAdd(tsn, 1));
  removeRange(pathAt(tcb, chunk.path).outstanding, tsn, seqAdd(tsn, 1));
  chunk.mark = 'none';
  chunk.path = path.index;
  reviewExemption(tcb, chunk);
  putOnPath(tcb, chunk);
}

/** Counts a marked chunk as resent on `path`. */
export function takeMarked(tcb: Association, chunk: QueuedChunk, path: Destination): DataChunk {
  unmark(tcb, chunk, path);
  chunk.misses = 0;
  chunk.wasAcked = false;
  for (const each of tcb.paths)
    if (each.timed !== null && seqReaches(each.timed.tsn, chunk.data.tsn)) each.timed = null; // rfc9260/6.3.1/C5, rfc9260/6.3.1/C5-lower
  return chunk.data;
}
