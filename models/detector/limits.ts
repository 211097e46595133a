import { ANY_FAULT, falseUndo, type Limit, LOST, NEEDLESS } from '../../spec/limit.js';

// The limits that several detectors share.

/** An undo that comes before the retransmission's own fate is known. */
export const LOST_RETRANSMISSION: Limit = {
  property: 'no-masked-loss',
  kind: 'lost-retransmission',
  cause: 'misled-detector',
  network: ['loss', NEEDLESS],
  clause: 'rfc5682/2.2/lost-retransmission',
  why: 'No ACK shows the loss of a needless retransmission, so after the undo that congestion goes unanswered.',
};

/** It takes a recovery that resends several segments at once. */
export const UNDO_AFTER_VERDICT: Limit = {
  property: 'no-masked-loss',
  kind: 'earlier-reduction',
  cause: 'misled-detector',
  network: ['loss', NEEDLESS],
  isRare: true,
  clause: 'rfc4015/3.1/0',
  why: 'A verdict on the first segment ends a recovery that also held a real loss. If a needless timeout follows, its undo restores the whole flight.',
};

export const EIFEL_LIMITS: readonly Limit[] = [
  LOST_RETRANSMISSION,
  {
    ...LOST_RETRANSMISSION,
    network: ['loss'],
    isRare: true,
    why: "The duplicates that a sender's own needless copies draw can start a recovery too. If its retransmission is lost, no ACK shows that.",
  },
  {
    property: 'no-masked-loss',
    kind: 'undone',
    cause: 'misled-detector',
    network: ['loss', NEEDLESS],
    clause: 'rfc3522/3.2/6',
    why: 'The verdict is on the first segment alone, so the undo also covers a lost one that was resent beside it.',
  },
  {
    property: 'no-masked-loss',
    kind: 'second-window',
    cause: 'misled-detector',
    network: ['loss', NEEDLESS],
    isRare: true,
    clause: 'rfc3522/3.2/once',
    why: 'A segment that is sent after one reduction is lost, and a timeout then pays for it. The undo of that timeout leaves it unpaid.',
  },
];

export const F_RTO_LIMITS: readonly Limit[] = [
  falseUndo({
    network: [LOST, ['reorder', 'lying-receiver']],
    clause: 'rfc5682/2.1/3b',
    why: 'If the retransmission of a lost segment overtakes the delayed rest, two ACKs advance just as after a spike.',
  }),
  falseUndo({
    network: [LOST, 'renege', 'duplicate'],
    isRare: true,
    clause: 'rfc5682/2.1/3b',
    why: 'A late copy of a segment that the receiver had dropped advances the ACK, just as a delayed original does.',
  }),
  {
    property: 'no-masked-loss',
    kind: 'undone',
    cause: 'misled-detector',
    network: ['loss', ['reorder', 'lying-receiver']],
    isRare: true,
    clause: 'rfc5682/2.1/3b',
    why: 'The same false undo covers a lost segment whose first byte a window probe had carried.',
  },
  falseUndo({
    network: ['corrupt'],
    alongside: ['caiad'],
    isRare: true,
    clause: 'rfc5682/2.1/3b',
    why: 'A late report of damage has a second segment resent during the test, and the ACK of that copy passes for that of an original.',
  }),
  LOST_RETRANSMISSION,
  {
    property: 'no-masked-loss',
    kind: 'second-window',
    cause: 'next-window',
    network: ['loss'],
    clause: 'rfc5682/2.1/3a',
    why: 'If the new segments that test the timeout are lost, going back resends them with no further reduction.',
  },
];

export const EIFEL_FLAG_LIMITS: readonly Limit[] = [
  ...EIFEL_LIMITS,
  falseUndo({
    network: [LOST, 'lying-receiver'],
    clause: 'eifel-draft/5/verify',
    why: 'A receiver that forgets the echo causes a false undo, which stands until an ACK passes `sent_high`.',
  }),
  falseUndo({
    network: [LOST, ['ack-loss', 'ack-reorder']],
    clause: 'eifel-draft/2.1.3/detect',
    why: 'One ACK alone carries the echo. If it is lost, the next can pass for the ACK of an original.',
  }),
  {
    property: 'no-masked-loss',
    kind: 'earlier-reduction',
    cause: 'misled-detector',
    network: ['loss', ['lying-receiver', 'ack-loss', 'ack-reorder']],
    isRare: true,
    clause: 'eifel-draft/3/twice',
    why: 'A missing echo also undoes a real fast retransmit that a timeout has followed.',
  },
  {
    property: 'one-reduction-per-flight',
    kind: 'no-signal',
    network: [NEEDLESS, ANY_FAULT],
    clause: 'eifel-draft/5/verify',
    why: 'The guard against broken receivers takes an undo back with no new sign of congestion; even a right one, if the echo is lost or late.',
  },
];
