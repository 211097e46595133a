import { setup } from 'xstate';
import type { Limit } from '../../spec/limit.js';
import { UNDO_AFTER_VERDICT } from '../detector/limits.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { MARKS_VARIABLES } from './marked-loss.js';
import { rackLogic } from './rack-logic.js';
import { RACK_CONTEXT } from './rack-steps.js';

const statechart = setup(rackLogic).createMachine({
  id: 'rack',
  context: RACK_CONTEXT,
  initial: 'open',
  states: {
    open: {
      description: 'No segment is marked lost.',
      on: {
        ack: {
          actions: ['noteDelivered', 'detectLossAndArmTimer'],
          target: 'judging',
          meta: cite(
            'rfc8985/6.2/1',
            'rfc8985/6.2/2',
            'rfc8985/6.2/3',
            'rfc8985/6.2/4-dsack',
            'rfc8985/4/sack',
          ),
        },
        timer: {
          actions: ['rearmRto', 'detectLossAndArmTimer'],
          target: 'judging',
          meta: cite('rfc8985/6.2/5-timer'),
        },
      },
    },
    judging: {
      description: 'Step 5 has run outside recovery.',
      always: [
        {
          guard: 'hasLoss',
          actions: ['reduce', 'resendLost', 'reportPipe'],
          target: 'fastRecovery',
          meta: cite('rfc8985/6.2/5', 'rfc8985/9.2/not-6675'),
        },
        { actions: 'grow', target: 'open', meta: cite('rfc8985/6.2/4') },
      ],
    },
    fastRecovery: {
      description: 'cwnd is held against what is neither SACKed nor marked lost.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: ['noteDelivered', 'completeReduction', 'endRecovery', 'detectLossAndArmTimer'],
            target: 'judging',
            meta: cite('rfc8985/9.2/not-6675', 'rfc8985/6.2/4-dsack'),
          },
          {
            actions: ['noteDelivered', 'detectLossAndArmTimer'],
            target: 'judgingAgain',
            meta: cite('rfc8985/6.2/2-ambiguous', 'rfc8985/6.2/5'),
          },
        ],
      },
    },
    timeoutRecovery: {
      description: 'Slow start resends what is marked lost, and nothing else.',
      on: {
        retransmitted: { actions: ['recordResent', 'skipAhead'], meta: cite('rfc8985/6.3/timeout') },
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: ['noteDelivered', 'endRecovery', 'detectLossAndArmTimer'],
            target: 'judging',
            meta: cite('rfc8985/6.2/4-dsack'),
          },
          {
            actions: ['noteDelivered', 'detectLossAndArmTimer'],
            target: 'judgingAgain',
            meta: cite('rfc8985/6.2/5'),
          },
        ],
      },
    },
    judgingAgain: {
      description: 'Step 5 has run during a recovery: is this a new congestion signal?',
      always: [
        {
          guard: 'lostSinceFastRetransmit',
          actions: ['completeReduction', 'reduce', 'resendLost', 'reportPipe'],
          target: 'fastRecovery',
          meta: cite('rfc8985/9.3/lost-retransmission', 'rfc9937/6.4/complete'),
        },
        {
          guard: 'inFastRecovery',
          actions: 'reportPipe',
          target: 'fastRecovery',
          meta: cite('rfc8985/9.3/cwnd'),
        },
        {
          guard: 'lostSinceReduction',
          actions: ['reduce', 'resendLost', 'reportPipe'],
          target: 'fastRecovery',
          meta: cite('rfc8985/9.3/lost-retransmission'),
        },
        { actions: 'grow', target: 'timeoutRecovery', meta: cite('rfc8985/6.3/timeout') },
      ],
    },
    resumed: {
      description: 'The ACK in hand has called a recovery off, so it starts no other.',
      on: {
        ack: {
          actions: ['noteDelivered', 'grow', 'detectLossNext'],
          target: 'open',
          meta: cite('rfc8985/9.2/not-6675'),
        },
      },
    },
  },
  on: {
    sent: { actions: 'recordSent', meta: cite('rfc8985/6.1/transmit') },
    retransmitted: { actions: 'recordResent', meta: cite('rfc8985/6.1/transmit') },
    timer: {
      actions: ['rearmRto', 'detectLossAndArmTimer'],
      target: '.judgingAgain',
      meta: cite('rfc8985/6.2/5-timer'),
    },
    nextSegment: [
      { guard: 'roomForLost', actions: 'resendLost', meta: cite('rfc8985/9.3/cwnd') },
      { guard: 'roomForNew', actions: 'sendNew', meta: cite('rfc8985/9.2/not-6675') },
      { guard: 'inRecovery', meta: cite('rfc8985/9.3/cwnd') },
    ],
    timeout: {
      actions: 'markLossesOnTimeout',
      target: '.timeoutRecovery',
      meta: cite('rfc8985/6.3/timeout'),
    },
    resume: {
      actions: 'clearMarks',
      target: '.resumed',
      meta: cite('rfc4015/3.1/8', 'eifel-draft/3/resume'),
    },
  },
});

export const rack: Machine = {
  id: 'rack',
  role: 'recovery',
  summary: 'A segment is lost once a later one has arrived and enough time has passed (RFC 8985).',
  statechart,
  variables: {
    segments: 'The last transmission of each segment that is neither acknowledged nor SACKed.',
    xmitAtUs: 'When RACK.segment, the delivered segment that was sent last, was sent.',
    endSeq: 'The byte after RACK.segment.',
    rttUs: 'The round trip of the segment that was delivered last.',
    minRttUs: 'The least recent round trip.',
    minRttAtUs: 'When that was measured.',
    fack: 'The byte after the highest that was delivered.',
    reorderingSeen: 'Whether an original has ever arrived out of order.',
    reoWndMult: 'The reordering window, in quarters of min_RTT.',
    reoWndPersist: 'Recoveries left until that multiple is reset.',
    dsackRound: 'The end of the round trip in which a DSACK last raised the multiple.',
    ...MARKS_VARIABLES,
  },
  needs: ['sack'],
  limits: [
    ...['f-rto', 'f-rto-sack'].map(
      (detector): Limit => ({
        property: 'spurious-detected',
        kind: 'overtaken',
        network: ['spike'],
        alongside: [detector],
        clause: 'rfc8985/6.2/2-ambiguous',
        why: "Without a telling timestamp, the late ACK of the original passes for that of the timeout's retransmission. So all that was sent before it counts as overtaken, even after the undo.",
      }),
    ),
    { ...UNDO_AFTER_VERDICT, alongside: ['eifel', 'eifel-response'] },
  ],
  performanceLimits: {
    'bdp-buffer-fills-link':
      'The reordering timer can resend between two ACKs, into a queue that is still full. The lost retransmission then costs a second reduction.',
  },
  properties: ['rack-timing'],
  laws: { evidence: ['time'], accounting: 'pipe', recoversWholeFlight: true },
  fluid: {},
};
