import { type Limit, NEEDLESS } from '../../spec/limit.js';

/** What the adversary finds in BBR. */
export const BBR_LIMITS: readonly Limit[] = [
  {
    property: 'spurious-detected',
    kind: 'not-restored',
    network: [NEEDLESS],
    alongside: ['eifel-response'],
    clause: 'bbr/5.5.11.2/undo',
    why: 'An undo gives cwnd back only within the model. A spike of five seconds has also outdated the least round trip, so ProbeRTT begins on the same ACK.',
  },
  {
    property: 'undo-bounded',
    kind: 'despite-ece',
    network: [NEEDLESS],
    alongside: ['eifel-response'],
    clause: 'bbr/3.7/ecn',
    why: 'The draft gives BBR no response to ECN, so it restores cwnd whatever the ACK echoes.',
  },
];
