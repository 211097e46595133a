import { falseUndo, LOST } from '../../spec/limit.js';
import { segmentAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { EIFEL_VARIABLES, eifelStatechart } from './eifel.js';
import { EIFEL_LIMITS } from './limits.js';

export const eifelSafe: Machine = {
  id: 'eifel-safe',
  role: 'detector',
  summary:
    "Eifel for a receiver that may lie: the echo must be the original's own timestamp (RFC 3522, 3.4).",
  statechart: eifelStatechart({
    id: 'eifel-safe',
    step2: 'rfc3522/3.4/2',
    step4: 'rfc3522/3.4/4',
    retransmitTs: (tcb) => segmentAt(tcb, tcb.sndUna)?.firstTsval ?? tcb.tsval,
    echoesOriginal: (tsecr, retransmitTs) => tsecr === retransmitTs,
  }),
  variables: EIFEL_VARIABLES,
  brings: ['eifel-response', 'reorder-response'],
  needs: ['timestamps'],
  clashes: { eifel: 'they are two variants of one algorithm' },
  laws: { detection: ['original-echo'] },
  limits: [
    falseUndo(
      {
        network: [LOST, 'lying-receiver'],
        clause: 'rfc3522/3.4/guess',
        why: "A neighbour sent in the same clock tick gives the lost segment's timestamp away.",
      },
      'guessed-timestamp',
    ),
    falseUndo(
      {
        network: [LOST],
        clause: 'rfc3522/3.4/4',
        why: "If the clock has not ticked before the retransmission, even its honest echo equals the original's timestamp.",
      },
      'same-tick',
    ),
    ...EIFEL_LIMITS,
  ],
  fluid: {},
};
