import { describe, expect, test } from 'vitest';
import { record } from '../../../../properties/search/replay.js';
import { Score } from '../../../bench/score.mjs';
import { scoreRecorded } from '../../../bench/score-recorded.mjs';
import { diagnose } from '../../../support/captures/dialogue.js';

async function outcomesOf(dialogue: string): Promise<string[]> {
  const { flow } = await diagnose(dialogue);
  return flow.retransmissions.map(({ outcome }: { outcome: string }) => outcome);
}

describe('on a path of 100 ms, a hole makes a retransmission needed only if it fills in its turn', () => {
  test.each([
    [4, 105, 'needed'],
    [4, 180, 'unknown'],
    [2, 105, 'needed'],
    // With only one segment behind the hole, the ACK still cannot have been a delayed one.
    [2, 300, 'unknown'],
  ])('with %i segments and an answer after %i ms, it is %s', async (segments, afterMs, outcome) => {
    const dialogue = `
      0   > 0-${segments}
      100 < 0 sack 1-${segments}
      130 > 0
      ${130 + afterMs} < ${segments}`;
    expect(await outcomesOf(dialogue)).toEqual([outcome]);
  });
});

test('when a stall ends, the ACK of an original shows no hole at a probe that was lost', async () => {
  const dialogue = `
    0   > 0-5
    100 < 1
    400 > 4
    600 > 1
    700 < 2
    701 < 3
    702 < 4
    703 < 5`;
  expect(await outcomesOf(dialogue)).toEqual(['unknown', 'unknown']);
});

test.each([
  ['a lost ACK', 'write 1000\nlose ack 1', 'unknown, has a twin'],
  [
    'a late original whose ACK is lost',
    'options dsack\nwrite 4000\ndelay segment 1 by 2s\nlose ack 5',
    'wrong, has a twin',
  ],
])('recorded sends are enough to find the twin of %s', async (_, lines, count) => {
  const { trace, scenario } = record(`ackspec scenario 1\n${lines}`);
  const score = new Score();
  await scoreRecorded(score, 'run', scenario, trace);
  expect(score.counts).toMatchObject({ spurious: 1, [count]: 1, wrong: 0 });
});
