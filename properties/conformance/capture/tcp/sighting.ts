import { seqDiff, seqReaches } from '../../../../spec/sequence.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { ABSENT } from '../../../../spec/wire/tcp.js';
import type { FlowNames } from '../flow-report.js';
import type { Vantage } from '../report.js';

/** What tells one flow in two captures, and where each was taken. Neither clock's offset enters. */
export interface Sighting {
  readonly names: FlowNames;
  readonly seq: number;
  readonly bytes: number;
  /** The first sequence number of the other direction, if its SYN was seen. */
  readonly receiverIsn: number;
  /** The first timestamp on its data, and its sender's newest. */
  readonly tsvals: readonly [number, number] | undefined;
  readonly hasCutOptions: boolean;
  readonly hasResends: boolean;
  readonly vantage: Vantage;
  /** The shortest time in which the receiver answered; infinite if it was not heard. */
  readonly toReceiverUs: number;
  /** Of the sender's packets. */
  readonly hopLimit: number;
}

/** Where a second capture saw a flow, as against the first. */
export type Place = 'receiver' | 'upstream' | 'midway' | 'same';

/** Two captures at one place differ by less than this in how soon the receiver answers. */
const NEARER = 0.8;
const ORDER = { sender: 0, between: 1, receiver: 2 };

/** Positive if the second capture is nearer to the receiver, negative if it is further, and 0 if nothing shows either. */
function lead(first: Sighting, second: Sighting): number {
  if (first.vantage !== 'unknown' && second.vantage !== 'unknown' && second.vantage !== 'between')
    return ORDER[second.vantage] - ORDER[first.vantage];
  if (first.hopLimit !== second.hopLimit) return first.hopLimit - second.hopLimit;
  if (Number.isFinite(first.toReceiverUs + second.toReceiverUs)) {
    if (second.toReceiverUs < NEARER * first.toReceiverUs) return 1;
    return first.toReceiverUs < NEARER * second.toReceiverUs ? -1 : 0;
  }
  // One of them holds the data alone, so the other's place decides.
  if (first.vantage === 'sender' || second.vantage === 'receiver') return 1;
  return second.vantage === 'sender' || first.vantage === 'receiver' ? -1 : 0;
}

export function placeOf(first: Sighting, second: Sighting): Place {
  const ahead = lead(first, second);
  if (ahead <= 0) return ahead < 0 ? 'upstream' : 'same';
  // What passes there can still be lost.
  return second.vantage === 'between' && second.toReceiverUs >= MILLISECOND_US ? 'midway' : 'receiver';
}

/** Finds another capture's flows among `sightings`. An address translator changes the names, but not the first byte. */
export function finderOf(sightings: readonly Sighting[]): (flow: Sighting) => Sighting | undefined {
  const routeOf = ({ names }: Sighting): string => `${names.sender} ${names.receiver}`;
  const bySeq = new Map(sightings.map((each) => [each.seq, each]));
  const byRoute = new Map<string, Sighting[]>();
  for (const each of sightings) byRoute.set(routeOf(each), [...(byRoute.get(routeOf(each)) ?? []), each]);
  return (flow) =>
    [...(byRoute.get(routeOf(flow)) ?? []), bySeq.get(flow.seq)].find(
      (each) => each && isSameFlow(flow, each),
    );
}

/** Some stacks start every run from the same ports and sequence number, so all else that is known must agree too. */
function isSameFlow(a: Sighting, b: Sighting): boolean {
  const offset = seqDiff(b.seq, a.seq);
  if (offset >= a.bytes || -offset >= b.bytes) return false;
  if (a.receiverIsn !== b.receiverIsn && a.receiverIsn !== ABSENT && b.receiverIsn !== ABSENT) return false;
  if (a.tsvals === undefined || b.tsvals === undefined)
    return a.tsvals === b.tsvals || a.hasCutOptions || b.hasCutOptions;
  return seqReaches(a.tsvals[1], b.tsvals[0]) && seqReaches(b.tsvals[1], a.tsvals[0]);
}
