import { expect, test } from 'vitest';
import { runBatch } from '../../../properties/search/batch.js';
import { replay } from '../../../properties/search/replay.js';
import { subjectOf } from '../../../properties/search/trial.js';
import { isWithin } from '../../../spec/limit.js';
import { parseNetwork } from '../../../spec/network-classes.js';

// The limits that the sources state themselves. The search is told the network, and nothing else.
const STATED = [
  ['a forged echo undoes a genuine loss', 'eifel', 'loss,lying-receiver', 'no-false-undo/genuine-loss'],
  [
    'a neighbour gives the timestamp away',
    'eifel-safe',
    'loss,lying-receiver',
    'no-false-undo/guessed-timestamp',
  ],
  ['a lost flight of ACKs looks spurious', 'eifel[asDrafted=true]', 'ack-loss', 'no-false-undo/lost-acks'],
  [
    'a forgotten echo undoes a genuine loss',
    'eifel-flag',
    'loss,lying-receiver',
    'no-false-undo/genuine-loss',
  ],
  [
    'a lost needless retransmission costs nothing',
    'eifel',
    'loss,spike',
    'no-masked-loss/lost-retransmission',
  ],
  [
    'a lost needless retransmission costs nothing',
    'f-rto',
    'loss,spike',
    'no-masked-loss/lost-retransmission',
  ],
  ['loss with reordering is undone', 'f-rto', 'loss,reorder', 'no-false-undo/genuine-loss'],
  ['one lost DSACK, and nothing is undone', 'dsack-undo', 'ack-loss,spike', 'spurious-detected/lost-report'],
  [
    'a copy passes for a needless retransmission',
    'dsack-undo',
    'loss,duplicate',
    'no-false-undo/genuine-loss',
  ],
  ['several losses cost several reductions', 'reno', 'loss', 'one-reduction-per-flight/same-flight'],
  ['lost ACKs hide a real loss', 'ack-heuristic', 'loss,ack-loss', 'small-advance-means-loss/lost-acks'],
  ['bundling masks a loss', 'sctp-eifel[coverAck=false]', 'loss,spike', 'no-false-undo/bundled'],
  ['the window of a dead path grows', 'sctp', 'loss,spike', 'growth-earned/overgrowth'],
];

test.each(STATED)('search finds that %s, in %s', (_, profile, classes, way) => {
  const subject = subjectOf(profile);
  const network = parseNetwork(classes);
  const [property, kind] = way.split('/');
  const index = subject.profile.limits.findIndex(
    (limit) => limit.property === property && limit.kind === kind && isWithin(limit, network),
  );
  const { catches } = runBatch(subject, { network, seed: 1, runs: 5000, wanted: [index], stopsAt: 'limits' });
  expect(catches.map(({ limit }) => limit)).toEqual([index]);
  expect(replay(catches[0].counterexample).results).toContainEqual(
    expect.objectContaining({ property, kind, verdict: 'limit' }),
  );
});
