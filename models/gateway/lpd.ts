import { setup } from 'xstate';
import { deadlineAtUsOf, staleTreatmentOf } from '../../spec/lifetime.js';
import type { Limit, Needed } from '../../spec/limit.js';
import type { Segment } from '../../spec/packet.js';
import { gatewayLogic } from '../host/gateway.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const logic = gatewayLogic({
  context: {},
  guards: {
    wouldArriveStale: ({ tcb }) => tcb.nowUs + tcb.transitUs > deadlineAtUsOf(tcb.segment as Segment),
    asksForDiscard: ({ tcb }) => staleTreatmentOf(tcb.segment as Segment) === 'discard',
    asksForHeader: ({ tcb }) => staleTreatmentOf(tcb.segment as Segment) === 'truncate',
  },
  actions: { discard: ({ host }) => host.discard(), truncate: ({ host }) => host.truncate() },
});

const statechart = setup(logic).createMachine({
  id: 'lpd',
  context: {},
  initial: 'forwarding',
  states: {
    forwarding: {
      description: 'Packets that can arrive in time go on.',
      on: { data: { guard: 'wouldArriveStale', target: 'stale', meta: cite('lpd/II.A/discard') } },
    },
    stale: {
      description: 'The packet says what is to be done with it.',
      always: [
        {
          guard: 'asksForDiscard',
          actions: 'discard',
          target: 'forwarding',
          meta: cite('lpd/II.A/discard', 'lpd/A/stale-treatment'),
        },
        {
          guard: 'asksForHeader',
          actions: 'truncate',
          target: 'forwarding',
          meta: cite('lpd/IV.C/headercasting'),
        },
        { target: 'forwarding', meta: cite('lpd/A/stale-treatment') },
      ],
    },
  },
});

/** The false undo that this detector makes of any loss, given that further fault. */
function undoneDiscard(detector: string, fault: Needed, kind = 'genuine-loss'): Limit {
  return {
    property: 'no-false-undo',
    kind,
    cause: 'misled-detector',
    network: ['spike', fault],
    alongside: [detector],
    isRare: true,
    clause: 'lpd/II.A/discard',
    why: 'The gateway turns a spike into a loss, and the detector can be wrong about that as about any other.',
  };
}

export const lpd: Machine = {
  id: 'lpd',
  role: 'gateway',
  summary: 'The last router drops a packet that would outlive its lifetime, or sends only its header (LPD).',
  statechart,
  brings: ['lpd-sender'],
  setting: ['sack-recovery'],
  properties: ['discards-just-the-stale'],
  limits: [
    {
      property: 'discards-just-the-stale',
      kind: 'stale-delivered',
      network: ['reorder'],
      clause: 'lpd/II.A/discard',
      why: 'The router cannot know of a delay beyond its own link.',
    },
    {
      property: 'spurious-detected',
      kind: 'lost-report',
      network: ['spike'],
      alongside: ['dsack-undo'],
      clause: 'rfc3708/3/B.2',
      why: 'A copy that the gateway discards brings no DSACK, so nothing is undone.',
    },
    {
      property: 'no-false-undo',
      kind: 'genuine-loss',
      cause: 'misled-detector',
      network: ['spike', ['lying-receiver', 'ack-loss', 'ack-reorder']],
      alongside: ['eifel-flag'],
      clause: 'eifel-draft/5/verify',
      why: 'The gateway turns a spike into a loss, which a missing echo then undoes.',
    },
    undoneDiscard('eifel', 'lying-receiver'),
    undoneDiscard('eifel-safe', 'lying-receiver', 'guessed-timestamp'),
    undoneDiscard('f-rto', ['reorder', 'lying-receiver']),
    undoneDiscard('f-rto-sack', ['reorder', 'lying-receiver']),
    undoneDiscard('dsack-undo', 'duplicate'),
    undoneDiscard('linux-2-4-undo', ['lying-receiver', 'duplicate']),
    undoneDiscard('linux-2-4-undo', 'duplicate', 'counted-dsacks'),
  ],
  clashes: {
    'std-proxy': 'each decides which copies cross the link after a stall',
  },
};
