import { expect, test } from 'vitest';
import { resolveProfile } from '../../../models/profile.js';
import { runBatch } from '../../../properties/search/batch.js';
import { subjectOf } from '../../../properties/search/trial.js';
import { plainestNetwork } from '../../../spec/limit.js';
import { seeded } from '../../support/faults.js';

const nothing = () => undefined;
const without = (action) => ({ actions: { [action]: nothing } });
const always = (guard) => ({ guards: { [guard]: () => true } });
const ssthreshBy = (action, factor) => ({
  actions: {
    [action]: ({ tcb, host }) => host.setSsthresh(Math.max(2 * tcb.smss, Math.floor(factor * tcb.cwnd))),
  },
});

// The property, the machine, its fault, the network, and the profile if it is not the machine's own.
const FAULTS = [
  ['estimate-within-acks', 'westwood', ssthreshBy('ssthreshToEstimate', 100), 'loss'],
  ['loss-lowers-window', 'westwood', always('windowOverEstimate'), 'loss'],
  ['start-up-only-raises', 'astart', always('ssthreshBelowEstimate'), 'loss'],
  ['first-ssthresh-is-pipe', 'hoe', without('setSsthresh'), 'loss'],
  ['decrease-between-half-and-one', 'tcp-acc', ssthreshBy('compensateSsthresh', 0.25), 'loss'],
  ['corruption-spares-window', 'caiad', without('resendReported'), 'corrupt'],
  ['no-congestion-is-true', 'caiad-receiver', always('isNextExpected'), 'corrupt'],
  ['damage-is-reported', 'caiad-receiver', without('reportCorruption'), 'corrupt'],
  ['waits-out-reordering', 'rn-tcp', without('raiseThreshold'), 'reorder'],
  ['notice-covers-drops', 'epdn', without('insertRange'), 'loss'],
  ['plain-path-sets-no-bit', 'epdn', without('lowerTtlAlone'), 'reorder', 'epdn[plainHop=1]'],
];

/** These fail in one way only, and do so on the published algorithm. */
const LIMITS = [
  ['congestion-halves', 'tcp-acc'],
  ['no-bulk-after-reduction', 'westwood-br'],
  ['timeout-reduction-stands', 'astart'],
];

/** The subject with one property, so that the search stops at that one's failure. */
const only = (subject, id) => ({
  ...subject,
  properties: subject.properties.filter((each) => each.id === id),
});

test.each(FAULTS.map((row) => [row[0], row]))(
  '%s fails on a seeded fault',
  (property, [, id, fault, network, profile = id]) => {
    const subject = only(seeded(profile, id, fault), property);
    const { catches } = runBatch(subject, {
      network: [network],
      seed: 1,
      runs: 2000,
      wanted: [],
      stopsAt: 'violation',
    });
    expect(catches[0]).toMatchObject({ finding: { property }, limit: -1 });
  },
);

test.each(LIMITS)('%s fails on %s as it is published', (property, id) => {
  const subject = only(subjectOf(id), property);
  const limit = subject.profile.limits.findIndex((each) => each.property === property);
  const network = plainestNetwork(subject.profile.limits[limit]);
  const { catches } = runBatch(subject, { network, seed: 1, runs: 5000, wanted: [limit], stopsAt: 'limits' });
  expect(catches).toMatchObject([{ limit }]);
});

test('each property that these machines bring is shown failing', () => {
  const machines = [...FAULTS, ...LIMITS].map(([, id, , , profile = id]) => resolveProfile(profile));
  const own = machines.flatMap(({ properties }) => properties);
  const shown = [...FAULTS, ...LIMITS].map(([property]) => property);
  expect(new Set(own)).toEqual(new Set(shown));
});
