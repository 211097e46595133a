import { type Limit, LOST, NEEDLESS, type Needed } from '../../spec/limit.js';

type Grounds = Pick<Limit, 'network' | 'clause' | 'why'>;

/** An undo that overlooks a lost chunk which shared its retransmission with a late one. */
function bundled(grounds: Grounds & Pick<Limit, 'isRare'>): Limit {
  return { ...grounds, cause: 'misled-detector', property: 'no-false-undo', kind: 'bundled' };
}

/** Evidence that can be false: mostly about the first chunk, and now and then about another. */
function misled(grounds: Grounds): Limit[] {
  const rare = { ...grounds, isRare: true };
  return [
    { ...grounds, cause: 'misled-detector', property: 'no-false-undo', kind: 'genuine-loss' },
    bundled(rare),
    { ...rare, property: 'no-masked-loss', cause: 'misled-detector', kind: 'undone' },
  ];
}

export const DUPTSN_LIMITS: readonly Limit[] = [
  {
    property: 'spurious-detected',
    kind: 'lost-report',
    network: ['spike', 'ack-loss'],
    isRare: true,
    clause: 'rfc3708/3/B.2',
    why: 'Each duplicate is reported once, so one lost SACK leaves the reduction standing.',
  },
  {
    property: 'spurious-detected',
    kind: 'lost-report',
    network: ['spike'],
    isRare: true,
    clause: 'rfc3708/3/B.2',
    why: 'A SACK that one on the other path has overtaken is discarded, and its report with it.',
  },
  ...misled({
    network: [LOST, 'duplicate'],
    clause: 'rfc3708/3/A.4',
    why: 'If the network first duplicates a retransmission, its report looks just like that of a needless one.',
  }),
  {
    property: 'no-masked-loss',
    cause: 'misled-detector',
    kind: 'lost-retransmission',
    network: ['loss', 'duplicate'],
    isRare: true,
    clause: 'rfc3708/3/A.4',
    why: 'A late copy of the original gives the report that the lost retransmission never caused.',
  },
];

const LOST_RETRANSMISSION: Limit = {
  property: 'no-masked-loss',
  cause: 'misled-detector',
  kind: 'lost-retransmission',
  network: ['loss', NEEDLESS],
  clause: 'sctp-eifel/4/6',
  why: 'No SACK shows the loss of a needless retransmission, so after the undo that congestion goes unanswered.',
};

const OVERTAKEN: Needed = [
  'reorder',
  'spike',
  'ack-loss',
  'ack-reorder',
  'duplicate',
  'lying-receiver',
  'renege',
];

const FORGED_ECHO = misled({
  network: [LOST, 'lying-receiver'],
  clause: 'sctp-eifel/4/4',
  why: 'A receiver that echoes an older timestamp has a real loss undone.',
});

const UNECHOED_REPAIR: Limit = {
  property: 'no-masked-loss',
  cause: 'misled-detector',
  kind: 'undone',
  network: ['loss', OVERTAKEN],
  clause: 'sctp-eifel/4/3',
  why: 'A lost chunk that is repaired out of order leaves no echo, so a late original below it still brings the undo.',
};

const LOWER_DUPLICATE: Limit = {
  property: 'no-false-undo',
  kind: 'lost-acks',
  cause: 'misled-detector',
  network: ['ack-loss'],
  isRare: true,
  clause: 'sctp-eifel/4/5',
  why: 'If the timer last resent a chunk below MaxRetransmit, the cover ACK reports only that one, and lost ACKs pass for a spike.',
};

const BIT_LIMITS = misled({
  network: [LOST, ['ack-loss', 'ack-reorder', 'spike', 'lying-receiver']],
  clause: 'sctp-eifel/4/4-bit',
  why: 'One SACK alone has the bit. If it is lost or overtaken, the next passes for the SACK of an original.',
});

const UNCOVERED_LIMITS: readonly Limit[] = [
  bundled({
    network: [LOST, NEEDLESS],
    clause: 'sctp-eifel/4/3',
    why: "TCP's Eifel decides on the SACK of the first chunk, though a chunk that was resent with it was really lost.",
  }),
  {
    property: 'no-masked-loss',
    cause: 'misled-detector',
    kind: 'undone',
    network: ['loss', OVERTAKEN],
    isRare: true,
    clause: 'sctp-eifel/4/3',
    why: 'The verdict is on the first chunk alone, so the undo also covers a lost one that was resent after it.',
  },
];

/** The limits of Eifel on SCTP, by its variant. */
export function sctpEifelLimits({ variant, coverAck }: { variant: string; coverAck: boolean }): Limit[] {
  return [
    ...(!coverAck ? UNCOVERED_LIMITS : variant === 'bit' ? [] : [UNECHOED_REPAIR]),
    LOST_RETRANSMISSION,
    LOWER_DUPLICATE,
    ...(variant === 'bit' ? BIT_LIMITS : FORGED_ECHO),
  ];
}
