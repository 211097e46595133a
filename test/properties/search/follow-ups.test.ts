import { expect, test } from 'vitest';
import { converse } from '../../../properties/conformance/live/converse.js';
import { testSender } from '../../../properties/conformance/live/test-sender.js';
import { landmarksOf } from '../../../properties/search/landmarks.js';
import { parsePrelude } from '../../../spec/scenario/parse.js';
import { senderOf } from '../../support/senders/sender.js';

async function landmarksIn(lines) {
  const sender = senderOf();
  const { trace } = await converse({ ask: async (message) => sender(message) }, parsePrelude(lines));
  return Object.fromEntries(
    [...landmarksOf(trace).byKind].map(([kind, { target, number }]) => [kind, `${target} ${number}`]),
  );
}

test('the packets of a recovery are named as rules count them', async () => {
  expect(await landmarksIn('write 8000; lose segment 2; lose segment 7')).toMatchObject({
    'segment behind a loss': 'segment 4',
    'third duplicate': 'ack 4',
    'retransmission on an ACK': 'retransmission 1',
    'last segment of a write': 'segment 8',
  });
});

test('the ACK that reopens a window is found', async () => {
  const found = await landmarksIn('window 2000; write 4000; pause-reading segment 1 for 500ms');
  expect(found['update of a zero window']).toBe('ack 3');
});

test('a search loses that ACK, and so finds a sender that never probes', async () => {
  const { results } = await testSender({ sender: senderOf({}, 'no-window-probe'), seed: 1, runs: 100 });
  expect(results.map(({ kind }) => kind)).toContain('unprobed');
});
