import { ABSENT } from '../../../../spec/wire/tcp.js';
import type { Opening } from '../diagnosis/time-split.js';
import { ETHERNET_MSS, type Peer } from './peer.js';

export const DEFAULT_MSS = 536;
export const TIMESTAMP_BYTES = 12;
const LEAST_MSS = 48;

/** The data in a full segment, by what the SYNs offered. */
export function segmentBytes(sender: Peer, receiver: Peer, hasTimestamps: boolean): number {
  const offered = receiver.mss !== ABSENT ? receiver.mss : receiver.hasOffer ? DEFAULT_MSS : ETHERNET_MSS;
  const mss = sender.mss === ABSENT ? offered : Math.min(offered, sender.mss);
  return Math.max(mss - (hasTimestamps ? TIMESTAMP_BYTES : 0), LEAST_MSS);
}

/** How the handshake went, as the sender met it. Its first data came at `dataUs`. */
export function openingOf(sender: Peer, receiver: Peer, toSenderUs: number, dataUs: number): Opening {
  const isFirst = sender.syns > 0 && (receiver.syns === 0 || sender.firstSynFrame < receiver.firstSynFrame);
  const [first, second] = isFirst ? [sender, receiver] : [receiver, sender];
  const last = second.syns > 1 && second.synTimeUs > first.synTimeUs ? second : first;
  return {
    timeUs: first.firstSynUs,
    frame: first.firstSynFrame,
    repeatUs: last.synTimeUs,
    repeatFrame: last.synFrame,
    doneUs: Math.min(first.firstAckUs + (isFirst ? 0 : toSenderUs), dataUs),
  };
}
