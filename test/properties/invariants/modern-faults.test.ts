import { expect, test } from 'vitest';
import { runBatch } from '../../../properties/search/batch.js';
import { seeded } from '../../support/faults.js';

const nothing = () => undefined;
const without = (action) => ({ actions: { [action]: nothing } });
const fixed = (guard, value) => ({ guards: { [guard]: () => value } });

// What must be found, the profile, the machine, the fault, and the network.
const FAULTS = [
  ['prr-bound', 'prr', 'prr', without('countSent'), ['loss']],
  ['rack-timing', 'rack', 'rack', without('detectLossAndArmTimer'), ['loss']],
  ['tail-probe', 'tlp', 'tlp', fixed('hasNewData', false), ['spike']],
  [
    'cubic-curve',
    'cubic',
    'cubic',
    { actions: { followEstimate: ({ tcb, host }) => host.setCwnd(tcb.cwnd + 2 * tcb.smss) } },
    ['loss'],
  ],
  ['early-threshold', 'early-retransmit', 'early-retransmit', without('lowerThreshold'), ['loss']],
  ['forward-ack', 'fack', 'fack', fixed('firstIsLost', false), ['loss']],
  ['rate-halving', 'linux-2-4', 'linux-2-4', without('halveRate'), ['loss']],
  [
    'learnt-threshold',
    'linux-reordering',
    'linux-reordering',
    { actions: { remember: ({ host }) => host.setDupThresh(9) } },
    ['loss'],
  ],
  ['ncr-patience', 'tcp-ncr', 'tcp-ncr', without('setDupThresh'), ['loss']],
  // A DSACK undo that takes any one report for all of them, as that of a probe.
  ['no-false-undo', 'tlp+dsack-undo+rack', 'dsack-undo', fixed('someUnreported', false), ['loss', 'spike']],
];

test.each(FAULTS)(
  '%s is violated in %s, with a fault in %s',
  (property, profile, machine, fault, network) => {
    const subject = seeded(profile, machine, fault);
    const alone = { ...subject, properties: subject.properties.filter(({ id }) => id === property) };
    const { catches } = runBatch(alone, { network, seed: 1, runs: 3000, wanted: [], stopsAt: 'violation' });
    expect(catches.map(({ finding }) => finding.property)).toContain(property);
  },
);
