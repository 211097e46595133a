import { expect, test } from 'vitest';
import { rowsOf } from '../../cli/report/rows.js';

test('an empty segment below SND.UNA, as Linux and gVisor probe a closed window, is no retransmission', () => {
  const trace = [
    { type: 'open', timeUs: 0, seq: 0, mss: 1000, window: 1000 },
    { type: 'send', timeUs: 0, id: 1, seq: 0, length: 1000 },
    { type: 'ack', timeUs: 1000, ack: 1000, window: 0, sack: [] },
    { type: 'send', timeUs: 2000, id: 2, seq: 999, length: 0 },
  ];
  expect(rowsOf(trace).at(-1).text).toBe('  > 999:999 probe');
});
