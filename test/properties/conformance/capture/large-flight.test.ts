import { describe, expect, test } from 'vitest';
import { Bale } from '../../../../properties/conformance/capture/bale.js';
import { SentData } from '../../../../properties/conformance/capture/diagnosis/sent-data.js';
import { diagnose } from '../../../support/captures/dialogue.js';

const HIGH = 2 ** 32 - 1;

test('a bale gives back the events that it was given', () => {
  const ack = { type: 'ack', timeUs: 2 ** 40, frame: 3, ack: HIGH, window: 2 ** 30, sack: [], length: 5 };
  const events = [
    { type: 'send', timeUs: 0, frame: 1, id: 1, seq: HIGH, length: 1000, tsval: 0 },
    { type: 'send', timeUs: 1, id: 2, seq: 0, length: 1 },
    { type: 'timer', timeUs: 2, frame: 2 },
    ack,
    {
      ...ack,
      tsval: HIGH,
      tsecr: 0,
      sack: [
        [HIGH, 9],
        [20, 30],
      ],
    },
    { ...ack, options: { ece: true } },
  ];
  expect(new Bale(events).events()).toEqual(events);
});

test('a record that is used again does not pass for one sent long ago', () => {
  const sent = new SentData();
  const append = (order) =>
    sent.append({ left: order, right: order + 1, order, timeUs: 10 * order, sackedRun: 0 });
  for (let order = 1; order <= 2000; order++) append(order);
  for (let order = 2001; order <= 2005; order++) {
    sent.dropOldest();
    append(order);
  }
  expect([55, 60, 20_050].map((timeUs) => sent.lastOrderSentBy(timeUs))).toEqual([5, 6, 2005]);
});

describe('in flights of thousands of segments', () => {
  // The handshake's window is not scaled, so the first flight is small. Frames 1 to 3 are the handshake.
  const twoFlights = '0 > 0-3\n100 < 3\n100 > 3-3003\n200 < 3003\n200 > 3003-6003';
  const options = { scale: 6 };

  test('a hole is told by the second flight, and not by the first, whose records it uses again', async () => {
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

  test('the judge sees all that waited for it', async () => {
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
