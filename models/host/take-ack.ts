import { hasEcnEcho } from '../../spec/notices.js';
import { type Ack, dsackOf, NO_BLOCKS } from '../../spec/packet.js';
import { addRange, LAZILY, type Range, retireBefore } from '../../spec/ranges.js';
import { seqAfter, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { tallyAdvance, tallyBlock, tallyOf } from './sack-tally.js';
import type { AckView, QueuedSegment, Tcb } from './sender-world.js';
import { endOf } from './tcb.js';

const NO_ACK: Ack = {
  ack: 0,
  window: 0,
  sack: NO_BLOCKS,
  length: 0,
  tsval: undefined,
  tsecr: undefined,
  options: undefined,
};

export function newAckView(): AckView {
  return {
    packet: NO_ACK,
    ackedBytes: 0,
    sackedBytes: 0,
    deliveredBytes: 0,
    isDuplicate: false,
    keepsWindow: true,
    dsack: undefined,
    scoreboardWasEmpty: true,
    coversRetransmission: false,
    elapsedUs: 0,
    lastAckedSentAtUs: 0,
    rateSample: null,
    measuredUs: undefined,
  };
}

/** rfc5681/2/duplicate-ack, its five conditions in order. */
function isDuplicate(tcb: Tcb, packet: Ack): boolean {
  return (
    tcb.flightSize > 0 &&
    packet.length === 0 &&
    !(packet.options?.syn || packet.options?.fin) &&
    packet.ack === tcb.sndUna &&
    packet.window === tcb.lastAckWindow
  );
}

/** Frees what the cumulative ACK covers, and nothing that is only SACKed (rfc2018/8/keep). */
function dequeue(tcb: Tcb, view: AckView, upTo: number): void {
  const { queue } = tcb;
  view.elapsedUs = tcb.nowUs - (queue[tcb.queueHead] as QueuedSegment).firstSentAtUs;
  for (
    let head = queue[tcb.queueHead];
    head !== undefined && seqAfter(upTo, head.seq);
    head = queue[tcb.queueHead]
  ) {
    view.coversRetransmission ||= head.retransmissions > 0;
    view.lastAckedSentAtUs = head.lastSentAtUs;
    if (seqReaches(upTo, endOf(head))) {
      tcb.queueHead++;
    } else {
      head.length -= seqDiff(upTo, head.seq);
      head.seq = upTo;
    }
  }
}

function advance(tcb: Tcb, view: AckView, upTo: number): void {
  dequeue(tcb, view, upTo);
  const tally = tallyOf(tcb);
  const knownBytes = retireBefore(tcb.sacked, upTo);
  if (tally !== undefined) tallyAdvance(tally, upTo, knownBytes);
  view.deliveredBytes = view.ackedBytes - knownBytes;
  tcb.sackedBytes -= knownBytes;
  tcb.sndUna = upTo;
  tcb.sndNxt = seqMax(tcb.sndNxt, upTo);
  tcb.flightSize -= view.ackedBytes;
  tcb.bytesAcked = view.ackedBytes;
  tcb.dupAcks = 0;
  tcb.limitedTransmitBytes = 0;
}

/** rfc6675/4/update */
function recordSack(tcb: Tcb, view: AckView, blocks: readonly Range[]): void {
  const tally = tallyOf(tcb);
  for (const block of blocks) {
    const left = seqMax(block[0], tcb.sndUna);
    const right = block[1];
    if (seqAfter(right, tcb.sndMax)) continue;
    if (tally !== undefined) tallyBlock(tally, tcb.sacked, left, right);
    view.sackedBytes += addRange(tcb.sacked, left, right, LAZILY);
  }
  tcb.sackedBytes += view.sackedBytes;
  view.deliveredBytes += view.sackedBytes;
}

/** Does the bookkeeping that every sender does for an ACK, and describes it in `view`. */
export function takeAck(tcb: Tcb, view: AckView, packet: Ack): void {
  const advanceBytes = seqDiff(packet.ack, tcb.sndUna);
  view.packet = packet;
  view.ackedBytes = Math.max(0, advanceBytes);
  view.sackedBytes = 0;
  view.deliveredBytes = 0;
  view.isDuplicate = isDuplicate(tcb, packet);
  view.keepsWindow = packet.window === tcb.lastAckWindow;
  view.dsack = tcb.sack ? dsackOf(packet) : undefined;
  view.scoreboardWasEmpty = tcb.sackedBytes === 0;
  view.coversRetransmission = false;
  view.measuredUs = undefined;

  tcb.lastAckWindow = packet.window;
  if (tcb.ecn && hasEcnEcho(packet)) tcb.wasMarked = true;
  if (advanceBytes >= 0) tcb.sndWnd = packet.window; // rfc9293/3.10.7.4/old-ack
  if (advanceBytes > 0) advance(tcb, view, packet.ack);
  if (view.isDuplicate) tcb.dupAcks++;
  if (tcb.sack && packet.sack.length > 0) recordSack(tcb, view, packet.sack);
}
