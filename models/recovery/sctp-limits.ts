import { type Limit, LOST } from '../../spec/limit.js';
import { ALL_CLASSES } from '../../spec/network-classes.js';

const OVERGROWTH = {
  property: 'growth-earned',
  kind: 'overgrowth',
  clause: 'sctp-eifel/4/overgrowth',
} as const;

export const SCTP_LIMITS: readonly Limit[] = [
  {
    ...OVERGROWTH,
    network: [LOST, 'spike'],
    why: 'After a needless timeout, SACKs for the originals grow the window of a dead alternate path.',
  },
  {
    ...OVERGROWTH,
    network: [LOST],
    isRare: true,
    why: 'A timeout resends chunks that are still on their way, and their SACKs grow the window of a path that lost the copies.',
  },
  {
    ...OVERGROWTH,
    kind: 'dead-primary',
    network: [LOST],
    isRare: true,
    why: 'When the timeouts take a chunk back to a primary that loses it, a late SACK for the other copy grows its window.',
  },
  {
    property: 'no-masked-loss',
    kind: 'second-window',
    network: ['loss'],
    clause: 'rfc9260/7.2.4/no-second-cut',
    why: 'Fast Recovery forbids any reduction, even for a loss of data that was sent after it began, or on another path.',
  },
  {
    property: 'one-reduction-per-flight',
    kind: 'same-flight',
    cause: 'timeout',
    network: [['reorder', ...ALL_CLASSES]],
    clause: 'rfc9260/7.2.4/2',
    why: "SCTP has nothing like NewReno's `recover`, so SACKs of older chunks fast retransmit what a timeout has just resent.",
  },
];
