import { setup } from 'xstate';
import { LATE } from '../../spec/limit.js';
import { SECOND_US } from '../../spec/units.js';
import { type SenderWorld, senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';

const parameters = { slowStartGain: 2, gain: 1.2, burstSegments: 2 };
type Settings = typeof parameters;

function pace({ tcb, host, parameters }: SenderWorld<Settings>, gain: number): void {
  host.setPacingRate((gain * tcb.cwnd * SECOND_US) / tcb.srttUs, parameters.burstSegments * tcb.smss);
}

const logic = senderLogicWith<Settings>()({
  context: {},
  guards: {
    // A coarse timestamp clock can measure a round trip as nothing.
    knowsNoRoundTrip: ({ tcb }) => tcb.srttUs === 0,
    belowSsthresh: ({ tcb }) => tcb.cwnd < tcb.ssthresh,
  },
  actions: {
    paceSlowStart: (world) => pace(world, world.parameters.slowStartGain),
    paceAvoidance: (world) => pace(world, world.parameters.gain),
  },
});

const statechart = setup(logic).createMachine({
  id: 'pacing',
  context: {},
  initial: 'unpaced',
  states: {
    unpaced: { description: 'No round trip is known, so the window leaves in a burst.' },
    slowStart: { description: 'The pace keeps ahead of a window that doubles.' },
    avoidance: { description: 'The window leaves in a little less than a round trip.' },
  },
  on: {
    output: [
      { guard: 'knowsNoRoundTrip', meta: cite('rfc9002/7.7/burst') },
      {
        guard: 'belowSsthresh',
        actions: 'paceSlowStart',
        target: '.slowStart',
        meta: cite('rfc9002/7.7/rate'),
      },
      {
        actions: 'paceAvoidance',
        target: '.avoidance',
        meta: cite('rfc9002/7.7/rate', 'rfc9002/7.7/bucket'),
      },
    ],
  },
});

export const pacing: Machine = {
  id: 'pacing',
  role: 'add-on',
  summary: 'Spreads each window over its round trip (RFC 9002, 7.7, with the gains of Linux).',
  statechart,
  parameters,
  ranges: {
    slowStartGain: { least: 1, most: 1000 },
    gain: { least: 1, most: 1000 },
    burstSegments: countFrom(1),
  },
  laws: ({ slowStartGain, gain, burstSegments }: Settings) => ({
    pacingGain: Math.max(slowStartGain, gain),
    burstSegments,
  }),
  properties: ['pace-kept'],
  limits: [
    {
      property: 'eventual-delivery',
      kind: 'stalled',
      network: [LATE],
      isRare: true,
      clause: 'rfc9002/7.7/rate',
      why: 'After a long outage an echo can time a round trip of most of an hour, and the pace then holds the next segment back for over ten minutes.',
    },
  ],
  fluid: { refused: 'it removes bursts, which fluid does not have' },
};
