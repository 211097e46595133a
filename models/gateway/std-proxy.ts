import { setup } from 'xstate';
import { LATE, LOST } from '../../spec/limit.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { context, logic, parameters } from './std-proxy-logic.js';

const statechart = setup(logic).createMachine({
  id: 'std-proxy',
  context,
  initial: 'noFlow',
  states: {
    noFlow: {
      on: {
        data: {
          actions: ['startTracking', 'trackData'],
          target: 'normal',
          meta: cite('std-proxy/III/track'),
        },
        dropped: { actions: 'startTracking', target: 'normal', meta: cite('std-proxy/III/track') },
      },
    },
    normal: {
      description: 'The proxy watches, and learns the gap between ACKs.',
      on: {
        data: {
          guard: 'isUnanticipated',
          actions: ['noteTimeout', 'pass'],
          target: 'timedOut',
          meta: cite('std-proxy/III.A/timeout'),
        },
        ack: {
          actions: ['sampleByN', 'trackAck'],
          meta: cite('std-proxy/III.C/eq1', 'std-proxy/III.C/no-samples'),
        },
      },
    },
    timedOut: {
      description: 'The sender has timed out, and no new ACK has come since.',
      on: {
        data: { guard: 'isUnanticipated', actions: 'pass', meta: cite('std-proxy/III.A/timeout') },
        ack: {
          guard: 'isNewAck',
          actions: ['trackAck', 'startT'],
          target: 'timing',
          meta: cite('std-proxy/III.B/first-ack', 'std-proxy/III.C/gain'),
        },
      },
    },
    timing: {
      description: 'An ACK of the original is soon followed by another; one of the retransmission is not.',
      on: {
        data: [
          {
            guard: 'comesRoundAgain',
            actions: ['noteTimeout', 'pass'],
            target: 'timedOut',
            meta: cite('std-proxy/III.A/timeout'),
          },
          { guard: 'isUnanticipated', actions: 'keepUntilVerdict', meta: cite('std-proxy/III.B/buffer') },
        ],
        ack: {
          guard: 'isNewAck',
          actions: ['stopT', 'sampleByS', 'trackAck', 'noteSpurious', 'removeAcked'],
          target: 'filtering',
          meta: cite('std-proxy/III.B/spurious'),
        },
        timer: { actions: 'releaseKept', target: 'genuine', meta: cite('std-proxy/III.B/genuine') },
      },
    },
    genuine: {
      description: 'The sender goes back, and needs to.',
      on: {
        data: [
          {
            guard: 'comesRoundAgain',
            actions: ['noteTimeout', 'pass'],
            target: 'timedOut',
            meta: cite('std-proxy/III.A/timeout'),
          },
          { guard: 'isUnanticipated', actions: 'pass', meta: cite('std-proxy/III.B/genuine') },
        ],
      },
      always: { guard: 'isFullyAcked', target: 'normal', meta: cite('std-proxy/III.B/genuine') },
    },
    filtering: {
      description: 'The timeout was spurious, so its retransmissions stay off the wireless link.',
      on: {
        data: [
          {
            guard: 'comesRoundAgain',
            actions: ['noteTimeout', 'pass'],
            target: 'timedOut',
            meta: cite('std-proxy/III.B/local'),
          },
          { guard: 'wasOutstanding', actions: 'keep', meta: cite('std-proxy/III.B/buffer') },
        ],
        ack: {
          actions: ['sampleByS', 'trackAck', 'removeAcked'],
          meta: cite('std-proxy/III.B/remove', 'std-proxy/III.C/eq2'),
        },
      },
      always: [
        { guard: 'isFullyAcked', target: 'removingDuplicates', meta: cite('std-proxy/III.D/remove') },
        { guard: 'keptIsAskedFor', actions: 'resendLocally', meta: cite('std-proxy/III.B/local') },
      ],
    },
    removingDuplicates: {
      description:
        'The retransmissions that did pass now draw duplicates, which must not start a fast retransmit.',
      on: {
        data: {
          guard: 'isUnanticipated',
          actions: ['noteTimeout', 'pass'],
          target: 'timedOut',
          meta: cite('std-proxy/III.A/timeout'),
        },
        ack: [
          { guard: 'isDuplicateAck', actions: 'removeDuplicate', meta: cite('std-proxy/III.D/remove') },
          { guard: 'isNewAck', actions: 'trackAck', target: 'normal', meta: cite('std-proxy/III.D/remove') },
        ],
      },
      always: { guard: 'allCopiesAnswered', target: 'normal', meta: cite('std-proxy/III.D/remove') },
    },
  },
  on: {
    data: { actions: 'trackData', meta: cite('std-proxy/III/track') },
    ack: { actions: 'trackAck', meta: cite('std-proxy/III/track') },
  },
});

export const stdProxy: Machine = {
  id: 'std-proxy',
  role: 'gateway',
  summary:
    "A proxy tells a spurious timeout by the gap between ACKs, and keeps the sender's retransmissions back (STD).",
  statechart,
  variables: {
    maxSeqEnd: 'The end of the highest data that has passed.',
    ackedSeq: 'The highest ACK that has passed.',
    lastWindow: 'The window of the last ACK.',
    dupAcks: 'Duplicates of that ACK.',
    sawFastRetransmit: 'Whether they have had their retransmission.',
    timeoutMaxSeqEnd: '`maxSeqEnd` at the timeout, and again at the verdict.',
    resentEnd: 'The end of the latest retransmission.',
    passedCopies:
      'Retransmissions that were passed on since the timeout, and whose duplicate ACK is still to come.',
    kept: 'The retransmissions that are kept back.',
    lastAckAtUs: 'When the last ACK passed.',
    meanGapUs: 'The mean gap between ACKs.',
    hasFiltered: 'Whether a timeout has been found spurious.',
    wRttUs: 'The round trip from the proxy to the receiver.',
    timedEnd: 'The end of the segment that is being timed.',
    timedAtUs: 'When it passed.',
  },
  parameters,
  ranges: { gain: { above: 0, most: 1000 } },
  setting: ['reno'],
  properties: ['proxy-keeps-only-copies', 'proxy-filters-go-back'],
  preludes: [
    'write 60000; stall segment 13 for 1.2s',
    'write 60000; stall segment 13 for 1.2s; lose segment 20',
    'write 60000; stall segment 13 for 1.2s; lose segment 20; lose segment 20 copy 3',
    'write 40000; stall segment 13 for 3.2s; corrupt segment 13 copy 2; lose segment 29-40',
    'write 12000; write 6000 at 10s; stall segment 5 for 1.2s; stall segment 12 for 1.8s; corrupt segment 14-18',
  ],
  clashes: { caiad: 'the proxy takes each answer to a report of damage for a timeout, and keeps it back' },
  limits: [
    {
      property: 'spurious-detected',
      kind: 'lost-report',
      network: ['spike'],
      alongside: ['dsack-undo'],
      clause: 'rfc3708/3/B.2',
      why: 'The proxy keeps needless copies back, and removes the duplicate ACKs of those that pass. So no DSACK comes, and nothing is undone.',
    },
    {
      property: 'proxy-keeps-only-copies',
      kind: 'kept-needed',
      network: [LOST],
      clause: 'std-proxy/III.B/local',
      why: 'A kept retransmission goes on only after three duplicate ACKs. With fewer, a real loss costs another timeout.',
    },
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss', [...LATE, 'duplicate', 'lying-receiver']],
      clause: 'std-proxy/III.B/local',
      why: "The proxy's own copy can repair a retransmission that was lost, and the sender never learns of that loss.",
    },
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss'],
      isRare: true,
      clause: 'std-proxy/III.A/timeout',
      why: "The proxy takes any resend without three duplicates, such as RACK's, for a needless timeout. A copy that it then keeps can repair a later one that was lost, and the sender never learns of that loss.",
    },
  ],
};
