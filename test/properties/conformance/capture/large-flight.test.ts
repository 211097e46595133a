import { describe, expect, test } from 'vitest';
import { diagnose } from '../../../support/captures/dialogue.js';

describe('in flights of thousands of segments', () => {
  // The handshake's window is not scaled, so the first flight is small. Frames 1 to 3 are the handshake.
  const twoFlights = '0 > 0-3\n100 < 3\n100 > 3-3003\n200 < 3003\n200 > 3003-6003';
  const options = { scale: 6 };

  test('a hole is told by the second flight, and not by the first', async () => {
    const { found, expected } = await diagnose(
      `${twoFlights}
       300 < 4000
       301 < 4000 sack 4001-4002
       302 < 4000 sack 4001-4003
       303 < 4000 sack 4001-4004
       303 > 4000 = duplicate-acks needed hole
       304 < 4000 sack 4001-6003
       403 < 6003
       403 > 4000 = unknown spurious already-acked`,
      options,
    );
    expect(found).toEqual(expected);
  });

  test('the judge is told of the whole flight', async () => {
    const violated = async (last) => {
      const { flow } = await diagnose(`${twoFlights}\n201 > 6003-${last}`, options);
      return flow.results
        .filter(({ verdict }) => verdict === 'violated')
        .map(({ clause, frame }) => [clause, frame]);
    };
    // 60,000 << 6 bytes are 3,840 segments, from 3003 on. Five frames hold no data.
    expect(await violated(6843)).toEqual([]);
    expect(await violated(6844)).toEqual([['rfc9293/3.8.6/window', 6844 + 5]]);
  });
});
