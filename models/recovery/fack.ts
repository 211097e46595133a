import { seqMax } from '../../spec/sequence.js';
import type { Machine } from '../machine/definition.js';
import { SECOND_WINDOW } from './limits.js';
import { forwardAckShowsLoss, forwardLostEdge } from './scoreboard.js';
import { SCOREBOARD_VARIABLES, scoreboardRecovery } from './scoreboard-recovery.js';

const statechart = scoreboardRecovery({
  id: 'fack',
  startClauses: ['tail-loss-probe-study/2.4/fack', 'linux-reordering/4.1.2/no-fack'],
  pipeClause: 'linux-reordering/3.1.7/awnd',
  hasLastResorts: false,
  needsFullRoom: false,
  firstIsLost: forwardAckShowsLoss,
  // What has been resent was lost, whatever the threshold says by now.
  lostEdge: (tcb, highRxt) => seqMax(forwardLostEdge(tcb), highRxt),
});

export const fack: Machine = {
  id: 'fack',
  role: 'recovery',
  summary: 'Takes every hole below the forward-most SACK for lost (Mathis and Mahdavi).',
  statechart,
  variables: SCOREBOARD_VARIABLES,
  needs: ['sack'],
  limits: [SECOND_WINDOW],
  properties: ['forward-ack'],
  laws: { evidence: ['sack', 'forward-ack'], accounting: 'pipe', recoversWholeFlight: true },
  fluid: {},
};
