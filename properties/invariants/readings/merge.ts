import { digestOf, isSameData } from '../../../spec/data.js';
import type { Account, DetectorEvidence, Episode } from '../ledger/account.js';
import type { Finding } from '../property.js';

/** One way to take all that a sender has done so far. */
export interface Reading {
  readonly account: Account;
  /** By property; null for one that is not judged. */
  readonly monitors: (object | null)[];
  readonly premises: number[];
  /** What the sender has broken if it is read this way, with the limits that it has met. */
  findings: readonly Finding[];
  /** How many of those are violations of a `must`, and how much all of them weigh against this reading. */
  musts: number;
  cost: number;
  /** For how many more steps a reading that has broken a `must` is kept, as the cause of what others break later. */
  stepsLeft: number;
  undos: number;
}

/** The fields in which readings mostly differ come first, since the rest is slow to compare. */
function isSameEvidence(a: DetectorEvidence, b: DetectorEvidence): boolean {
  if (a === b) return true;
  return (
    a.kind === b.kind &&
    a.una === b.una &&
    a.flight === b.flight &&
    a.unreported === b.unreported &&
    a.resentTsval === b.resentTsval &&
    a.test === b.test &&
    isSameData(a, b)
  );
}

function isSameEpisode(a: Episode | null, b: Episode | null): boolean {
  if (a === null || b === null || a.isUndone || b.isUndone)
    return (a?.isUndone ?? true) === (b?.isUndone ?? true);
  return (
    a.fast?.una === b.fast?.una && a.timeout?.una === b.timeout?.una && isSameEvidence(a.latest, b.latest)
  );
}

/** Whether the accounts of two readings differ in nothing but their bounds. */
function agree(one: Reading, other: Reading): boolean {
  const { account: a } = one;
  const { account: b } = other;
  return (
    a.phase === b.phase &&
    one.musts === other.musts &&
    a.goBackEdge === b.goBackEdge &&
    a.goBackLimit === b.goBackLimit &&
    a.reducedEdge < 0 === b.reducedEdge < 0 &&
    a.ecePoint === b.ecePoint &&
    a.forced?.left === b.forced?.left &&
    a.tailProbe?.right === b.tailProbe?.right &&
    (a.phase === 'open' || (a.resentEdge === b.resentEdge && a.resentBytes > 0 === b.resentBytes > 0)) &&
    isSameEpisode(a.episode, b.episode)
  );
}

const MOST = [
  'recoveryLimit',
  'unsettledEdge',
  'rescuedEdge',
  'recoveringAtUs',
  'mostCwnd',
  'mostSsthresh',
  'countedBytes',
  'usedBytes',
  'priorCwnd',
  'priorSsthresh',
  'priorFlight',
  'peakCwnd',
  'earnedEdge',
  'earnedResendBytes',
] as const;
const LEAST = ['recoveryPoint', 'reducedEdge', 'resentBytes', 'limitedBytes', 'signalAtUs'] as const;

function absorb(kept: Reading, twin: Reading): void {
  const { account } = kept;
  for (const name of MOST) account[name] = Math.max(account[name], twin.account[name]);
  for (const name of LEAST) account[name] = Math.min(account[name], twin.account[name]);
  if ((twin.account.forced?.sinceAtUs ?? 0) > (account.forced?.sinceAtUs ?? 0))
    account.forced = twin.account.forced;
  kept.stepsLeft = Math.max(kept.stepsLeft, twin.stepsLeft);
  kept.undos = Math.min(kept.undos, twin.undos);
}

/** Readings that differ only in their bounds become one, with the more generous of each. The cheapest comes first. */
export function merged(readings: Reading[]): Reading[] {
  if (readings.length < 2) return readings;
  const distinct: Reading[] = [];
  // Many readings agree but for one monitor. A digest for each spares comparing them all in pairs.
  const digests = new Map<Reading, number>();
  const digest = (reading: Reading): number => {
    const value = digests.get(reading) ?? digestOf(reading.monitors);
    digests.set(reading, value);
    return value;
  };
  const areTwins = (one: Reading, other: Reading): boolean =>
    agree(one, other) && digest(one) === digest(other) && isSameData(one.monitors, other.monitors);
  for (const reading of readings.sort((a, b) => a.cost - b.cost)) {
    const kept = distinct.find((each) => areTwins(each, reading));
    if (kept === undefined) distinct.push(reading);
    else absorb(kept, reading);
  }
  return distinct;
}
