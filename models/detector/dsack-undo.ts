import { falseUndo, type Limit, LOST, NEEDLESS } from '../../spec/limit.js';
import { NO_BLOCKS } from '../../spec/packet.js';
import { seqAdd } from '../../spec/sequence.js';
import type { SenderWorld } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { duplicateReports, HISTORY_VARIABLES } from './duplicate-reports.js';
import { LOST_RETRANSMISSION } from './limits.js';

const statechart = duplicateReports<SenderWorld>({
  id: 'dsack-undo',
  events: { ack: 'ack', resent: 'retransmitted' },
  reports: ({ ack }) => (ack.dsack === undefined ? NO_BLOCKS : [ack.dsack]),
  acksWereLost: ({ tcb, ack }) =>
    ack.scoreboardWasEmpty && ack.dsack?.[0] === seqAdd(tcb.sndUna, -ack.ackedBytes),
  resent: ({ tcb }) => [[tcb.lastSentSeq, seqAdd(tcb.lastSentSeq, tcb.lastSentLength)]],
  declareSpurious: ({ host }, beganWithTimeout) =>
    host.signal(beganWithTimeout ? 'lateSpuriousTimeout' : 'lateSpuriousFastRetransmit'),
});

export const dsackUndo: Machine = {
  id: 'dsack-undo',
  role: 'detector',
  summary: 'A recovery was spurious if every retransmission in it is reported as a duplicate (RFC 3708).',
  statechart,
  variables: HISTORY_VARIABLES,
  brings: ['eifel-response', 'reorder-response'],
  setting: ['sack-recovery'],
  needs: ['sack', 'dsack'],
  laws: { detection: ['dsack'] },
  limits: [
    falseUndo({
      network: [LOST, 'duplicate'],
      clause: 'rfc3708/3/A.4',
      why: 'If the network first duplicates a retransmission, its DSACK looks just like that of a needless one.',
    }),
    {
      property: 'no-masked-loss',
      kind: 'undone',
      cause: 'misled-detector',
      network: ['loss', 'duplicate', ['reorder', 'spike', 'ack-loss', 'ack-reorder', 'corrupt']],
      isRare: true,
      clause: 'rfc3708/3/A.4',
      why: 'After a needless timeout, a copy made by the network can stand in for the report on a segment that was really lost.',
    },
    {
      property: 'no-masked-loss',
      kind: 'undone',
      cause: 'misled-detector',
      network: ['loss', ['ack-loss', 'ack-reorder', 'renege', 'lying-receiver']],
      isRare: true,
      clause: 'rfc3708/3/A.1',
      why: "If the original's ACK is lost, late, divided or held back, the timeout's one DSACK undoes it before the lost rest is resent.",
    },
    {
      ...LOST_RETRANSMISSION,
      network: ['loss', 'duplicate'],
      isRare: true,
      clause: 'rfc3708/3/A.4',
      why: 'A late copy of the original gives the DSACK that the lost retransmission never caused.',
    },
    {
      property: 'spurious-detected',
      kind: 'lost-report',
      network: ['spike', 'ack-loss'],
      clause: 'rfc3708/3/B.2',
      why: 'Each duplicate is reported once, so one lost DSACK leaves the reduction standing.',
    },
    ...['f-rto', 'f-rto-sack'].map(
      (detector): Limit => ({
        property: 'no-masked-loss',
        kind: 'undone',
        cause: 'misled-detector',
        network: ['loss', NEEDLESS],
        alongside: [detector],
        clause: 'rfc3708/3/B.1',
        why: 'F-RTO resends one segment alone, so one DSACK undoes the timeout, though others of that flight are lost.',
      }),
    ),
  ],
  fluid: {},
};
