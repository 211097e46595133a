import { describe, expect, test } from 'vitest';
import { diagnose, ONE_LOSS } from '../../../support/captures/dialogue.js';

async function violations(dialogue, options) {
  const { flow } = await diagnose(dialogue, options);
  expect(flow.results.some(({ verdict }) => verdict !== 'inconclusive')).toBe(true);
  return flow.results
    .filter(({ verdict }) => verdict === 'violated')
    .map(({ clause, frame }) => `${clause} at ${frame}`);
}

/** Calm flights of eight segments, which end at the time and the segment that are returned. */
function calm(flights) {
  const lines = Array.from(
    { length: flights },
    (_, at) => `${100 * at} > ${8 * at}-${8 * at + 8}\n${100 * at + 100} < ${8 * at + 8}`,
  );
  return [lines.join('\n'), 100 * flights, 8 * flights];
}

describe.each([1, 2, 7])('any sender, after %i calm flights', (flights) => {
  const [before, time, at] = calm(flights);
  const frame = 3 + 9 * flights;

  test('must keep to the receive window', async () => {
    expect(await violations(`${before}\n${time} > ${at}-${at + 60}`)).toEqual([]);
    expect(await violations(`${before}\n${time} > ${at}-${at + 60}\n${time + 1} > ${at + 60}`)).toEqual([
      `rfc9293/3.8.6/window at ${frame + 61}`,
    ]);
  });

  test('must have a cause to retransmit', async () => {
    const flight = `${before}\n${time} > ${at}-${at + 8}\n${time + 100} < ${at + 1}`;
    expect(await violations(`${flight}\n${time + 100} > ${at + 1}`)).toEqual([
      `rfc5681/2/duplicate-ack at ${frame + 10}`,
    ]);
    const sacked = `${flight}\n${time + 100} < ${at + 1} sack ${at + 2}-${at + 3}`;
    expect(await violations(`${sacked}\n${time + 100} > ${at + 1}`)).toEqual([]);
  });

  test('must back off', async () => {
    const timeouts = (...delays) =>
      [before, `${time} > ${at}-${at + 2}`, ...delays.map((ms) => `${time + ms} > ${at}`)].join('\n');
    expect(await violations(timeouts(300, 900, 2100, 4500))).toEqual([]);
    expect(await violations(timeouts(300, 600, 900, 1200))).toEqual([`rfc6298/5.5 at ${frame + 5}`]);
  });
});

test('a flow that never calms down is still judged', async () => {
  const stuck = Array.from({ length: 1100 }, (_, at) => `${100 + at / 100} < 0`).join('\n');
  expect(await violations(`0 > 0-2\n${stuck}\n200 > 2-61`)).toEqual(['rfc9293/3.8.6/window at 1164']);
});

describe('without SACK', () => {
  const twoDuplicates = (time, at) =>
    `${time} > ${at}-${at + 8}\n${time + 101} < ${at}\n${time + 102} < ${at}\n${time + 102} > ${at}`;

  const asLinux = { sack: false, profile: 'linux' };

  test('two duplicate ACKs are a cause for some senders, but not for Linux', async () => {
    expect(await violations(twoDuplicates(0, 0), { sack: false })).toEqual([]);
    expect(await violations(twoDuplicates(0, 0), asLinux)).toEqual(['rfc5681/2/duplicate-ack at 14']);
  });

  test('unless more duplicates than segments have come, after which Linux lowers its threshold', async () => {
    const surplus = '0 > 0\n100 < 0\n101 < 0\n102 < 1';
    expect(await violations(`${surplus}\n${twoDuplicates(200, 1)}`, asLinux)).toEqual([]);
  });
});

describe('a profile forbids more', () => {
  test.each([
    ['ten segments at the start', ONE_LOSS, 'sack-recovery', 'rfc5681/3.1/initial-window at 8'],
    ['a timeout under a second', '0 > 0-2\n300 > 0\n400 < 2', 'newreno', 'rfc6298/2.4 at 6'],
    [
      'a retransmission after one duplicate ACK',
      '0 > 0-4\n100 < 0 sack 1-2\n100 > 0',
      'sack-recovery',
      'rfc5681/2/duplicate-ack at 9',
    ],
  ])('%s', async (_, dialogue, profile, violation) => {
    expect(await violations(dialogue)).toEqual([]);
    expect(await violations(dialogue, { profile: 'linux' })).toEqual([]);
    expect(await violations(dialogue, { profile })).toEqual([violation]);
  });

  test('but lets Linux grow by what one ACK both acknowledges and SACKs', async () => {
    const answer = (segments) =>
      violations(`0 > 0-10\n100 < 1 sack 2-4\n100 > 10-${10 + segments}`, { profile: 'linux' });
    // cwnd is 13 with 7 in flight, and a tail probe or the start of a recovery may go beyond it.
    expect([await answer(7), await answer(11)]).toEqual([[], [expect.stringMatching(/ at 2[1-4]$/)]]);
  });

  test('and a should fails only with --strict', async () => {
    const isOk = async (strict) =>
      (await diagnose('0 > 0-2\n300 > 0', { profile: 'newreno', strict })).report.ok;
    expect([await isOk(false), await isOk(true)]).toEqual([true, false]);
  });
});
