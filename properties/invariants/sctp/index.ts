import type { ClauseId } from '../../../spec/clauses/index.js';
import type { Property } from '../property.js';
import { SHARED_PROPERTIES } from '../shared.js';

const AGGRESSIVE = 'rfc9260/7.2/no-more-aggressive';

/** By shared property and way of failing, the clause that says the same of SCTP. Its sources demand nothing else. */
export const SCTP_CLAUSES: Readonly<Record<string, Readonly<Record<string, ClauseId>>>> = {
  'no-false-undo': {
    'genuine-loss': AGGRESSIVE,
    bundled: 'sctp-eifel/4/3',
    'lost-acks': 'sctp-eifel/4/5',
    unreported: 'rfc3708/3/B.2',
  },
  'undo-bounded': {
    'nothing-taken': 'sctp-eifel/5/save',
    'too-much': 'sctp-eifel/5/restore',
    'despite-ece': 'rfc4015/3.1/9-ece',
  },
  'timer-backoff': {
    'no-doubling': 'rfc9260/6.3.3/E2',
    'ambiguous-sample': 'rfc9260/6.3.1/C5',
    'under-floor': 'rfc9260/6.3.1/C6',
    'under-estimate': 'rfc9260/6.3.1/C3',
    'too-early': 'rfc9260/6.3.2/R3',
    late: 'rfc9260/6.3.2/R1',
  },
  'one-reduction-per-flight': {
    'same-flight': 'rfc9260/7.2.4/no-second-cut',
    'no-signal': 'rfc9260/7.2.4/no-second-cut',
  },
  'no-masked-loss': {
    unanswered: AGGRESSIVE,
    'second-window': AGGRESSIVE,
    undone: AGGRESSIVE,
    'lost-retransmission': AGGRESSIVE,
    'too-shallow': 'rfc9260/7.2.3/halve',
    'no-loss-window': 'rfc9260/6.3.3/E1',
  },
  'spurious-detected': {
    'not-restored': 'sctp-eifel/5/restore',
    'go-back-n': 'sctp-eifel/5/resume',
    'despite-copies': 'rfc3708/3/A.4',
    'lost-report': 'rfc3708/3/B.2',
  },
  'growth-bounded': {
    'initial-window': 'rfc9260/7.2.1/initial',
    'without-ack': 'rfc9260/7.2.1/slow-start',
    'slow-start': 'rfc9260/7.2.1/slow-start',
    avoidance: 'rfc9260/7.2.2/step',
  },
  'retransmit-has-cause': {
    'no-cause': 'rfc9260/7.2.4/1',
    acknowledged: 'rfc9260/7.2.4/1',
    reported: 'rfc9260/7.2.4/third-miss',
    twice: 'rfc9260/7.2.4/5',
    htna: 'rfc9260/7.2.4/htna',
    'not-resent': 'rfc9260/7.2.4/3',
    'left-to-timer': 'rfc9260/7.2.4/3',
  },
  'window-bounds': {
    'beyond-window': 'rfc9260/6.1/A',
    'never-written': 'rfc9260/6/deliver',
    'not-finite': 'rfc9260/6.1/B',
  },
  'cwnd-conservation': {
    'over-cwnd': 'rfc9260/6.1/B',
    'headers-uncounted': 'rfc9260/7.2/chunk-size',
    'after-timeout': 'rfc9260/7.2.1/one-packet',
    'over-inflated': 'rfc9260/7.2.4/2',
  },
  'window-used': { fell: 'rfc9260/7.2.1/apportion', stagnant: 'rfc9260/7.2.1/apportion' },
  'idle-restart': { 'not-restarted': 'rfc9260/7.2.1/idle' },
  'eventual-delivery': {
    stalled: 'rfc9260/6/deliver',
    crashed: 'rfc9260/6/deliver',
    unprobed: 'rfc9260/6.1/probe',
  },
};

/** Those that hold for each path by itself. They need its timer, since a capture cannot tell which one ran out. */
export const BY_PATH: readonly string[] = [
  'undo-bounded',
  'timer-backoff',
  'one-reduction-per-flight',
  'no-masked-loss',
  'growth-bounded',
  'cwnd-conservation',
  'window-used',
  'idle-restart',
];

function forSctp(property: Property): Property[] {
  const { id, needs } = property;
  if (id === 'wrap-invariance') return [property];
  const clauses = [...new Set(Object.values(SCTP_CLAUSES[id] ?? {}))];
  const needsTimers = BY_PATH.includes(id) || id === 'retransmit-has-cause';
  return clauses.length === 0
    ? []
    : [{ ...property, clauses, needs: needsTimers ? [...new Set([...needs, 'timers' as const])] : needs }];
}

/** The shared properties, with SCTP's clauses. */
export const SCTP_PROPERTIES: readonly Property[] = SHARED_PROPERTIES.flatMap(forSctp);
