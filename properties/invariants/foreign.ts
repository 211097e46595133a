import type { Evidence, Laws } from '../../spec/laws.js';
import { BASE_LAWS, mergeLaws } from '../../spec/laws.js';
import type { Cause, Limit } from '../../spec/limit.js';
import type { Latitude } from './latitude.js';

// What the standards leave to every sender, whether or not it says so.

/** RFC 6928, RFC 3465's largest L, RFC 3042, and the new segments of RFC 5682. */
const MOST = {
  initialSegments: 10,
  slowStartSegments: 2,
  limitedTransmitSegments: 2,
  timeoutProbeSegments: 2,
};

function evidenceOf(
  { evidence, recoversWholeFlight }: Laws,
  { anyRecovery }: Latitude,
  hasSack: boolean,
): Evidence[] {
  const byDuplicates: Evidence[] = ['duplicate-acks', 'small-flight'];
  if (recoversWholeFlight || anyRecovery) byDuplicates.push('partial-ack');
  if (!hasSack) return byDuplicates;
  if (anyRecovery) return [...byDuplicates, 'probe', 'sack', 'small-flight-any-sack', 'time'];
  if (evidence.includes('time')) return [...byDuplicates, 'probe'];
  return [
    ...byDuplicates,
    'probe',
    'sack',
    ...(evidence.includes('sack') ? ['overtaken-copy' as const] : []),
  ];
}

/** The laws that a sender claims, widened by what any sender may do on such a connection. */
export function withAllowances(laws: Laws, latitude: Latitude, hasSack: boolean): Laws {
  const { slowStartSegmentsPerAck, cubicC } = laws;
  return mergeLaws(
    laws,
    {
      initialWindowSegments: Math.max(MOST.initialSegments, laws.initialWindowSegments ?? 0),
      // RFC 9438 recommends HyStart++, which has no such limit for a sender that paces.
      slowStartSegmentsPerAck:
        cubicC !== null || slowStartSegmentsPerAck === null
          ? null
          : Math.max(MOST.slowStartSegments, slowStartSegmentsPerAck),
      limitedTransmitSegments: MOST.limitedTransmitSegments,
      timeoutProbeSegments: MOST.timeoutProbeSegments,
      maxRtoUs: BASE_LAWS.maxRtoUs,
      evidence: evidenceOf(laws, latitude, hasSack),
      undo: laws.undo.includes('revalidate') ? ['restore'] : ['revalidate', 'restore', 'provisional'],
    },
    // Bulk Repeat keeps its window over a timeout that it takes for an error (westwood-br/III.C/keep).
    laws.evidence.includes('bulk') ? { lossWindowSegments: Number.POSITIVE_INFINITY } : {},
    latitude.anyRecovery ? { accounting: hasSack ? 'pipe' : 'inflation', recoversWholeFlight: true } : {},
  );
}

function limit(way: string, cause: Cause | undefined, clause: Limit['clause'], why: string): Limit {
  const [property = '', kind = ''] = way.split('/');
  return { property, kind, network: [], clause, why, ...(cause !== undefined && { cause }) };
}

const MISLED =
  'The ACKs met the conditions of the detector, which cannot tell them from those of a needless retransmission.';

/** The known flaws of the published algorithms that a sender may run without claiming them. */
export function limitsOfAllowances(laws: Laws, { anyRecovery }: Latitude): Limit[] {
  // RFC 8985, 9.3 asks for a second reduction only where there is no PRR.
  const mustCutAgain = laws.evidence.includes('time') && !laws.reducesGradually && !anyRecovery;
  const second = 'A loss during a recovery can be repaired by that recovery.';
  return [
    ...['genuine-loss', 'same-tick', 'guessed-timestamp'].map((kind) =>
      limit(`no-false-undo/${kind}`, 'misled-detector', 'rfc5681/4.3/first-loss', MISLED),
    ),
    ...['undone', 'lost-retransmission', 'earlier-reduction', 'second-window'].map((kind) =>
      limit(`no-masked-loss/${kind}`, 'misled-detector', 'rfc5681/4.3/first-loss', MISLED),
    ),
    limit(
      'no-masked-loss/second-window',
      mustCutAgain ? 'next-window' : undefined,
      'rfc6675/4/next-seg-1',
      second,
    ),
    limit(
      'no-masked-loss/probe-excused',
      undefined,
      'rfc8985/7.4.2/no-loss',
      'Any bare duplicate passes for the ACK of the second copy.',
    ),
    limit('window-bounds/cwnd-floor', 'undo', 'rfc4015/3.1/9', 'Step 9 has no floor.'),
    ...(anyRecovery || !laws.recoversWholeFlight
      ? [
          limit(
            'one-reduction-per-flight/same-flight',
            undefined,
            'rfc5681/3.2/6',
            "Reno's recovery ends at the first new ACK.",
          ),
        ]
      : []),
  ];
}
