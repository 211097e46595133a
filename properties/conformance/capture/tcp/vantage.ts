import { MILLISECOND_US } from '../../../../spec/units.js';
import type { Vantage } from '../report.js';
import type { Peer } from './peer.js';

/** Whether the round trip to one end is as nothing beside that to the other. */
export function isNear(nearUs: number, farUs: number): boolean {
  return Number.isFinite(farUs) && farUs > 0 && nearUs <= farUs / (nearUs <= 2 * MILLISECOND_US ? 8 : 40);
}

/** No router has counted down from one of the usual hop limits. */
function isUnrouted({ hopLimit }: Peer): boolean {
  return hopLimit === 64 || hopLimit === 128 || hopLimit === 255;
}

/** The shortest known time for `peer` to answer a packet that passes the capture's place. */
export function answerUs(peer: Peer): number {
  return Math.min(peer.handshakeUs, peer.echoUs);
}

/** Where a flow was captured, by how soon each end answers; failing that, by the hop limits. */
export function vantageOf(sender: Peer, receiver: Peer, shortestAckUs: number): Vantage {
  const toSenderUs = answerUs(sender);
  const toReceiverUs = Math.min(answerUs(receiver), shortestAckUs);
  // Only a handshake shows that an end is far: any other answer may have been held back.
  const hasSenderLeg = Number.isFinite(sender.handshakeUs);
  const hasReceiverLeg = Number.isFinite(receiver.handshakeUs);
  if (hasReceiverLeg && isNear(toSenderUs, toReceiverUs)) return 'sender';
  if (hasSenderLeg && isNear(toReceiverUs, toSenderUs)) return 'receiver';
  if (hasSenderLeg && hasReceiverLeg)
    return toSenderUs + toReceiverUs < MILLISECOND_US ? 'unknown' : 'between';
  if (receiver.packets === 0) return 'unknown';
  if (isUnrouted(sender) !== isUnrouted(receiver)) return isUnrouted(sender) ? 'sender' : 'receiver';
  if (toSenderUs >= MILLISECOND_US && toReceiverUs < MILLISECOND_US && isNear(toReceiverUs, toSenderUs))
    return 'receiver';
  return toReceiverUs >= MILLISECOND_US && isNear(toSenderUs, toReceiverUs) ? 'sender' : 'unknown';
}
