import { seqBefore } from '../../spec/sequence.js';
import type { Machine } from '../machine/definition.js';
import { lostEdge } from './scoreboard.js';
import { SCOREBOARD_VARIABLES, scoreboardRecovery } from './scoreboard-recovery.js';

const statechart = scoreboardRecovery({
  id: 'sack-recovery',
  startClauses: ['rfc6675/5/2', 'rfc6675/4/is-lost'],
  pipeClause: 'rfc6675/4/set-pipe',
  hasLastResorts: true,
  needsFullRoom: true,
  firstIsLost: (tcb) => seqBefore(tcb.sndUna, lostEdge(tcb)),
  lostEdge,
});

export const sackRecovery: Machine = {
  id: 'sack-recovery',
  role: 'recovery',
  summary: 'Loss recovery by the SACK scoreboard (RFC 6675).',
  statechart,
  variables: SCOREBOARD_VARIABLES,
  needs: ['sack'],
  laws: { evidence: ['sack'], accounting: 'pipe', recoversWholeFlight: true },
  limits: [
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss'],
      clause: 'rfc5681/4.3/two-signals',
      why: 'NextSeg also repairs data that was sent during the recovery, so a loss in the next window can go without its reduction.',
    },
  ],
  fluid: {},
};
