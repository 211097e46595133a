import { expect, test } from 'vitest';
import { Fingerprint } from '../../../properties/search/mutants/fingerprint.js';
import { play, subjectOf } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';

/** What the scenario settles, what an earlier event said, and what is only for people. */
const UNHASHED = /^(open\..*|write\.bytes|send\.id|fate\.(seq|length)|fault\.note|\w+\.type)$/;

function hashOf(event) {
  const fingerprint = new Fingerprint();
  fingerprint.take(event);
  return fingerprint.hash;
}

/** Each copy of `value` that differs in one field, with that field's path. */
function changesOf(value, path) {
  if (value === undefined) return [];
  if (typeof value !== 'object') return [[path, typeof value === 'boolean' ? !value : value + 1]];
  return Object.entries(value).flatMap(([key, field]) =>
    changesOf(field, `${path}.${key}`).map(([place, changed]) => [
      place,
      Object.assign(structuredClone(value), { [key]: changed }),
    ]),
  );
}

test.each([
  ['sack-recovery+eifel', '', ['send.tsval', 'ack.sack.0.1']],
  [
    'sctp-eifel+nr-sack',
    'message 400\nstreams 2\n',
    ['send.chunks.1.tsn', 'deliver.chunk.tsn', 'window.association.paths.0.cwnd'],
  ],
])('every field of a trace of %s counts in its fingerprint', (profile, settings, among) => {
  const scenario = parseScenario(
    `ackspec scenario 1\n${settings}write 12000\nlose segment 3\nduplicate segment 5 times 1\n`,
  );
  const seen = new Set();
  const missed = new Set();
  const failure = play(subjectOf(profile, 'compiled'), scenario, (event) => {
    for (const [path, changed] of changesOf(event, event.type)) {
      seen.add(path);
      if (!UNHASHED.test(path) && hashOf(changed) === hashOf(event)) missed.add(path);
    }
  });
  expect([failure, ...missed]).toEqual([undefined]);
  expect([...seen]).toEqual(expect.arrayContaining(among));
});
