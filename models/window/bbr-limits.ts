import { type Limit, NEEDLESS } from '../../spec/limit.js';

/** What the adversary finds in BBR. */
export const BBR_LIMITS: readonly Limit[] = [
  {
    property: 'undo-bounded',
    kind: 'despite-ece',
    network: [NEEDLESS],
    alongside: ['eifel-response'],
    clause: 'bbr/3.7/ecn',
    why: 'The draft gives BBR no response to ECN, so it restores cwnd whatever the ACK echoes.',
  },
];
