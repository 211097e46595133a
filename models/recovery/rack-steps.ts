import { seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { SECOND_US } from '../../spec/units.js';
import { countWhile, itemAt } from '../host/gap-list.js';
import { countOf, type Runs } from '../host/runs.js';
import type { SenderCommands, Tcb } from '../host/sender-world.js';
import { isLost, markLost, recordSent, relist, type Transmission } from './rack-segments.js';
import { segmentsOut } from './scoreboard.js';

const MIN_RTT_WINDOW_US = 300 * SECOND_US;
const RECOVERIES_TO_PERSIST = 16;

/** RFC 8985, 5.3, and what the recovery needs beside it. */
export const RACK_CONTEXT = {
  segments: [] as Runs<Transmission>,
  xmitAtUs: null as number | null,
  endSeq: 0,
  rttUs: 0,
  minRttUs: null as number | null,
  minRttAtUs: 0,
  fack: 0,
  reorderingSeen: false,
  reoWndMult: 1,
  reoWndPersist: 0,
  dsackRound: null as number | null,
  lostBytes: 0,
  reducedAtUs: 0,
};

type Rack = typeof RACK_CONTEXT;
type Seen = Readonly<Tcb>;

/** RACK_sent_after() of RACK.segment and this one. */
function isOvertaken(rack: Readonly<Rack>, { xmitAtUs, endSeq }: Transmission): boolean {
  if (rack.xmitAtUs === null) return false;
  return rack.xmitAtUs > xmitAtUs || (rack.xmitAtUs === xmitAtUs && seqAfter(rack.endSeq, endSeq));
}

/** RACK.fack starts at the first byte of a flight. */
export function transmit(rack: Rack, tcb: Seen): void {
  recordSent(rack, tcb);
  if (tcb.lastSentSeq === tcb.sndUna) rack.fack = tcb.sndUna;
}

/** rfc8985/6.2/1 */
export function updateMinRtt(rack: Rack, tcb: Seen, delivered: readonly Transmission[]): void {
  for (const { xmitAtUs, isRetransmitted, wasSacked } of delivered) {
    if (isRetransmitted || wasSacked) continue;
    const rttUs = tcb.nowUs - xmitAtUs;
    if (rack.minRttUs !== null && rttUs > rack.minRttUs && tcb.nowUs - rack.minRttAtUs < MIN_RTT_WINDOW_US)
      continue;
    rack.minRttUs = rttUs;
    rack.minRttAtUs = tcb.nowUs;
  }
}

/** rfc8985/6.2/2-ambiguous */
function isAmbiguous(rack: Rack, tcb: Seen, tsecr: number | undefined, segment: Transmission): boolean {
  if (!segment.isRetransmitted) return segment.wasSacked;
  const isCumulative = seqReaches(tcb.sndUna, segment.endSeq);
  if (tcb.timestamps && tsecr !== undefined && isCumulative && seqBefore(tsecr, segment.tsval)) return true;
  return rack.minRttUs === null || tcb.nowUs - segment.xmitAtUs < rack.minRttUs;
}

/** rfc8985/6.2/2. Of the RFC's loop in order of sending, only the last round leaves a trace. */
export function updateSegment(
  rack: Rack,
  tcb: Seen,
  tsecr: number | undefined,
  delivered: readonly Transmission[],
): void {
  let latest: Transmission | undefined;
  for (const segment of delivered) {
    if (!isAmbiguous(rack, tcb, tsecr, segment) && segment.xmitAtUs >= (latest?.xmitAtUs ?? 0))
      latest = segment;
  }
  if (latest === undefined) return;
  rack.rttUs = tcb.nowUs - latest.xmitAtUs;
  if (isOvertaken(rack, latest)) return;
  rack.xmitAtUs = latest.xmitAtUs;
  rack.endSeq = latest.endSeq;
}

/** rfc8985/6.2/3 */
export function detectReordering(rack: Rack, delivered: readonly Transmission[]): void {
  for (const { endSeq, isRetransmitted, wasSacked } of delivered) {
    if (seqAfter(endSeq, rack.fack)) rack.fack = endSeq;
    else if (!isRetransmitted && !wasSacked) rack.reorderingSeen = true;
  }
}

/** rfc8985/6.2/4-dsack */
export function adaptToDsack(rack: Rack, tcb: Seen, hasDsack: boolean): void {
  if (rack.dsackRound !== null && seqReaches(tcb.sndUna, rack.dsackRound)) rack.dsackRound = null;
  if (rack.dsackRound === null && hasDsack) {
    rack.dsackRound = tcb.sndMax;
    rack.reoWndMult++;
    rack.reoWndPersist = RECOVERIES_TO_PERSIST;
  } else if (tcb.lossRecovery !== 'none' && seqReaches(tcb.sndUna, tcb.recoveryPoint)) {
    rack.reoWndPersist = Math.max(0, rack.reoWndPersist - 1);
    if (rack.reoWndPersist === 0) rack.reoWndMult = 1;
  }
}

/** rfc8985/6.2/4 */
function reoWndUs(rack: Readonly<Rack>, tcb: Seen): number {
  const segsSacked = segmentsOut(tcb) - countOf(rack.segments);
  if (!rack.reorderingSeen && (tcb.lossRecovery !== 'none' || segsSacked >= tcb.dupThresh)) return 0;
  const minRttUs = rack.minRttUs ?? 0;
  return Math.min((rack.reoWndMult * minRttUs) / 4, Math.max(tcb.srttUs, minRttUs));
}

/** rfc8985/6.2/5. Returns how long the reordering timer has to run, or 0. */
export function detectLoss(rack: Rack, tcb: Seen, host: Pick<SenderCommands, 'markLost'>): number {
  for (const run of rack.segments) if (isOvertaken(rack, itemAt(run, 0))) return markOverdue(rack, tcb, host);
  return 0;
}

function markOverdue(rack: Rack, tcb: Seen, host: Pick<SenderCommands, 'markLost'>): number {
  const waitUs = rack.rttUs + reoWndUs(rack, tcb);
  const remainingUs = ({ xmitAtUs }: Transmission): number => xmitAtUs + waitUs - tcb.nowUs;
  let timeoutUs = 0;
  for (const run of rack.segments) {
    const overtaken = countWhile(run, (segment) => isOvertaken(rack, segment));
    let at = countWhile(run, isLost);
    for (; at < overtaken && remainingUs(itemAt(run, at)) <= 0; at++) {
      const segment = itemAt(run, at);
      markLost(rack, tcb, segment);
      host.markLost(segment.seq, segment.endSeq);
    }
    if (at < overtaken) timeoutUs = Math.max(remainingUs(itemAt(run, overtaken - 1)), timeoutUs);
  }
  return timeoutUs;
}

/** rfc8985/6.3/timeout. The host is about to drop its scoreboard, so every segment is listed again. */
export function markLossesOnTimeout(rack: Rack, tcb: Seen): void {
  const waitUs = rack.rttUs + (rack.reorderingSeen ? reoWndUs(rack, tcb) : 0);
  relist(rack, tcb, ({ seq, xmitAtUs }) => seq === tcb.sndUna || xmitAtUs + waitUs <= tcb.nowUs);
}
