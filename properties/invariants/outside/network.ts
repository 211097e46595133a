import { bytesWithin, covers, type Range } from '../../../spec/ranges.js';
import { sackedBytes, unsackedBytes } from '../ledger/evidence.js';
import type { Piece } from '../ledger/ledger.js';
import { isOvertaken } from '../ledger/pieces.js';
import type { Reading } from './reading.js';
import type { Scene } from './scene.js';

// What a sender may, or must, conclude from its ACKs about the data in the network.

const DUP_THRESH = 3;

/** rfc6675/4/is-lost. A sender `may` count in its own segments, and `must` by the time that it is sure. */
export function lostEdge(scene: Scene, level: 'may' | 'must'): number {
  const { sacked, una } = scene.ledger;
  const smss = level === 'may' ? scene.largestSegment : scene.mss;
  let [bytes, segments] = [0, 0];
  for (const [left, right] of sacked.toReversed()) {
    bytes += right - left;
    segments += level === 'may' ? Math.max(1, scene.segmentsEndingIn(left, right)) : 1;
    const isEnough = level === 'may' ? bytes > (DUP_THRESH - 1) * smss : bytes >= DUP_THRESH * smss;
    if (isEnough || segments >= DUP_THRESH) return left;
  }
  return una;
}

/** rfc5827/3.1 and 3.2: a flight of under four segments lowers the threshold. */
function thresholdOf(scene: Scene): number {
  const { ledger, step } = scene;
  const segments = Math.min(
    scene.segmentsEndingIn(ledger.una, step.before.max),
    Math.ceil(scene.flight / scene.mss),
  );
  return Math.max(1, Math.min(DUP_THRESH, segments - 1));
}

/** Whether the ACKs since SND.UNA moved can justify a fast recovery. */
export function hasEvidence(scene: Scene): boolean {
  const { ledger, rules } = scene;
  // A sender takes what waits in its queue for outstanding.
  if (scene.flight === 0) return scene.defers && scene.duplicates >= DUP_THRESH;
  if (rules.hasOwnReasons || Math.max(scene.duplicates, ledger.sackDupAcks) >= thresholdOf(scene))
    return true;
  if (rules.recovery !== 'time' && rules.recovery !== 'any') {
    const isEarly = thresholdOf(scene) < DUP_THRESH && sackedBytes(ledger) >= scene.flight - scene.mss;
    // Where the receiver has reneged, a block that starts at SND.UNA counts towards IsLost as well.
    const isReneged = ledger.sacked[0]?.[0] === ledger.una && sackedBytes(ledger) > 2 * scene.largestSegment;
    return ledger.sacked.length > 0 && (isEarly || isReneged || lostEdge(scene, 'may') > ledger.una);
  }
  const isOvertakenNow = (piece: Piece): boolean => piece.right > ledger.una && isOvertaken(ledger, piece);
  return (
    ledger.sack &&
    (ledger.sacked.length > 0 ||
      scene.sends.some(({ wasOvertaken }) => wasOvertaken) ||
      ledger.pieces.some(isOvertakenNow))
  );
}

/** rfc6675/4/set-pipe, with the bytes before `lostBefore` gone. A sender `may` count only once what it resent beyond them. */
export function pipeBytes(
  { resent }: Reading,
  { ledger }: Scene,
  lostBefore: number,
  level: 'may' | 'must',
): number {
  const edge = level === 'may' ? lostBefore : ledger.max;
  const resentBytes = resent.reduce(
    (sum, [left, right]) => sum + unsackedBytes(ledger, Math.max(left, ledger.una), Math.min(right, edge)),
    0,
  );
  return unsackedBytes(ledger, lostBefore, ledger.max) + resentBytes;
}

/** The least that a sender that detects loss by time may believe to be in the network (rfc8985/6.2/5). */
export function unovertakenBytes({ phase, recover, resent }: Reading, { ledger }: Scene): number {
  let bytes = 0;
  for (const piece of ledger.pieces.slice(ledger.head)) {
    const span: Range = [Math.max(piece.left, ledger.una), piece.right];
    const isWrittenOff = phase === 'timeout' && piece.left < recover && bytesWithin(resent, ...span) === 0;
    if (!isWrittenOff && !isOvertaken(ledger, piece) && !covers(ledger.sacked, ...span))
      bytes += unsackedBytes(ledger, ...span);
  }
  return bytes;
}
