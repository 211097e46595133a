import { unsackedBytes } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { countedDuplicates, isGoodNews } from '../ledger/notices.js';
import { pipeBytes } from '../ledger/pipe.js';
import type { Step } from '../ledger/step.js';
import type { Terms } from '../property.js';

/** What a sender's window is held against, and the most that this may be. */
export interface Load {
  readonly bytes: number;
  readonly mostBytes: number;
  readonly isPipe: boolean;
  /** The way of failing that an excess is, where the transport tells several apart. */
  readonly kind?: string;
}

/** The cwnd that it may send by. A hidden one may have taken whole segments early, from bytes counted before. */
function cwndOf(ledger: Readonly<Ledger>, { laws, latitude }: Terms): number {
  const { mostCwnd, mostSsthresh, phase } = ledger;
  if (ledger.knows.window && !(latitude.isForeign && phase === 'fast')) return ledger.cwnd;
  if (ledger.basis === 'deflation') return mostCwnd + ledger.mss;
  if (phase !== 'fast') return mostCwnd + (mostCwnd > mostSsthresh ? 2 * ledger.mss : 0);
  const isAtSsthresh =
    laws.accounting === 'pipe' &&
    !laws.reducesGradually &&
    laws.modelDecrease === null &&
    !latitude.anyRecovery;
  return isAtSsthresh ? mostSsthresh : mostCwnd;
}

/** rfc3042/2/two-segments, and rfc3042/2/new-sack for a sender that uses SACK. */
export function limitedTransmitBytes(ledger: Readonly<Ledger>, step: Readonly<Step>, terms: Terms): number {
  const { laws, latitude } = terms;
  const { mostDupAcks, mss } = ledger;
  if (ledger.phase === 'fast' || (mostDupAcks === 0 && ledger.sackDupAcks === 0 && !step.isDuplicate))
    return 0;
  if (latitude.anyRecovery) return Math.max(2 * Math.sign(mostDupAcks), mostDupAcks) * mss;
  if (latitude.isForeign) {
    const duplicates = laws.accounting === 'pipe' ? ledger.sackDupAcks : mostDupAcks;
    return duplicates > 0 ? laws.limitedTransmitSegments * mss : 0;
  }
  const isNews = step.isDuplicate && (!ledger.sack || step.sackedBytes > 0 || isGoodNews(step, laws));
  const isEarly = countedDuplicates(ledger, laws) <= laws.limitedTransmitSegments;
  return isNews && isEarly ? laws.limitedTransmitSegments * mss : 0;
}

/** The load with all of this step's sends in the network, and the data up to `right` outstanding. */
export function loadOf(ledger: Readonly<Ledger>, step: Readonly<Step>, right: number, terms: Terms): Load {
  const { laws } = terms;
  const { phase, una } = ledger;
  const cwnd = cwndOf(ledger, terms);
  const countsPipe = laws.accounting === 'pipe';
  if (phase === 'fast' && countsPipe)
    return { bytes: pipeBytes(ledger, laws, step.timeUs), mostBytes: cwnd, isPipe: true };

  const skipsSacked = phase === 'timeout' && terms.latitude.isForeign;
  const span = skipsSacked ? unsackedBytes(ledger, una, right) : right - una;
  const mostBytes = cwnd + limitedTransmitBytes(ledger, step, terms);
  const isByPipe = countsPipe && (span > mostBytes || ledger.sackedBytes > 0);
  const pipe = isByPipe ? pipeBytes(ledger, laws, step.timeUs) : span;
  return isByPipe && cwnd - pipe > mostBytes - span
    ? { bytes: pipe, mostBytes: cwnd, isPipe: true }
    : { bytes: span, mostBytes, isPipe: false };
}

/** How much more could go. */
export function roomBytes(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  right: number,
  terms: Terms,
): number {
  const { bytes, mostBytes } = loadOf(ledger, step, right, terms);
  return mostBytes - bytes;
}
