import { expect, test } from 'vitest';
import {
  DESERVED_CASES,
  detectorProfiles,
  NEEDLESS_CASES,
  showingOf,
} from '../../docs/generate/detector-trials.js';
import { detectorFiles } from '../../docs/generate/detectors.js';

const ids = detectorProfiles().map(({ id }) => id);

test('the page has every machine that can undo, and none that only reads duplicate ACKs', () => {
  expect(ids).toEqual(
    expect.arrayContaining(['eifel', 'eifel-flag', 'f-rto', 'dsack-undo', 'linux-2-4-undo']),
  );
  expect(ids).not.toContain('ack-heuristic');
  const page = detectorFiles().get('docs/detectors.md');
  for (const id of ids) expect(page).toContain(`| [\`${id}\`]`);
});

// A flight of 16 stalls. Going back resends all of it, and DSACK waits for the 16 originals and the 16 copies.
test.each([
  ['eifel', 1, 1],
  ['eifel-flag', 1, 1],
  ['f-rto', 2, 1],
  ['dsack-undo', 32, 16],
  ['sctp-eifel', 1, 1],
  ['sctp-duptsn', 32, 16],
  ['newreno', undefined, 16],
  ['std-proxy', undefined, 1],
  ['lpd', undefined, 0],
])('after a spike %s undoes at ACK %s, with %d needless copies', (id, acks, copies) => {
  const { undo, needlessCopies } = showingOf(id, NEEDLESS_CASES.spike);
  expect([undo?.acks, needlessCopies]).toEqual([acks, copies]);
});

test.each([
  ['f-rto', 'spike at the tail'],
  ['f-rto', 'reordering'],
  ['dsack-undo', 'spike of two timeouts'],
])('%s cannot tell in the case "%s"', (id, name) => {
  expect(showingOf(id, NEEDLESS_CASES[name]).undo).toBeNull();
});

test.each([
  ['eifel', ['forged echo']],
  ['eifel[asDrafted=true]', ['forged echo', 'lost flight of ACKs']],
  ['eifel-safe', ['coarse clock']],
  ['eifel-flag', ['forged echo', 'lost ACK of the copy']],
  ['f-rto', ['overtaken flight']],
  ['dsack-undo', ['duplicated copy']],
])('%s is fooled just by %j', (id, names) => {
  const fooling = Object.keys(DESERVED_CASES).filter(
    (name) => showingOf(id, DESERVED_CASES[name]).undo !== null,
  );
  expect(fooling).toEqual(names);
});

const WATCHES_LAST_SEGMENT = 'ts2-slid[form=max]';

test('a detector that watches the last segment alone misses a spike', () => {
  expect(showingOf(WATCHES_LAST_SEGMENT, NEEDLESS_CASES.spike).undo).toBeNull();
});

test.each(ids.filter((id) => id !== WATCHES_LAST_SEGMENT))(
  '%s undoes a spike, and not a plain loss',
  (id) => {
    expect(showingOf(id, NEEDLESS_CASES.spike).undo).not.toBeNull();
    expect(showingOf(id, DESERVED_CASES['plain loss']).undo).toBeNull();
  },
);
