import { describe, expect, test } from 'vitest';
import { FAULTS, modernSender, STYLES } from './modern/index.js';
import { transfer } from './modern/link.js';

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

const sent = (dialogue) =>
  dialogue.flatMap(({ message, answer }) => answer.send.map((s) => [message.now, s.seq, s.length])).join();

/** What each ACK releases when the first `lost` of 20 segments are lost: R, N for new data, or a dot. */
function recover(style, lost, lastAck) {
  const sender = modernSender({ ...style, initialWindow: 10 });
  const ack = (now, segments, sack) => sender({ type: 'ack', now, ack: segments * 1000, window: 1e6, sack });
  sender({ type: 'open', now: 0, mss: 1000, seq: 0, window: 1e6, sack: true, timestamps: false });
  sender({ type: 'write', now: 0, bytes: 1e6 });
  for (let i = 1; i <= 10; i++) ack(100_000, i);
  return seeds(lastAck - lost + 1)
    .map((i) => ack(200_000, 10, [[(10 + lost) * 1000, (11 + lost + i) * 1000]]).send)
    .map((send) => send.map(({ seq }) => (seq < 30_000 ? 'R' : 'N')).join('') || '.')
    .join(' ');
}

/** The first answer that breaks the driver protocol or the receive window. */
function firstBreach(dialogue) {
  const { seq, mss } = dialogue[0].message;
  let [una, max, written, window] = [0, 0, 0, dialogue[0].message.window];
  return dialogue.find(({ message, answer }) => {
    if (message.type === 'write') written += message.bytes;
    const ack = (message.ack - seq) >>> 0;
    if (message.type === 'ack' && una <= ack && ack <= max) [una, window] = [ack, message.window];
    const isSound = answer.send.every((segment) => {
      const left = (segment.seq - seq) >>> 0;
      const right = left + segment.length;
      const fits = right <= una + window || (window === 0 && left === una);
      const isInOrder = una <= left && left <= max && left < right && right <= written;
      max = Math.max(max, right);
      return fits && isInOrder && segment.length <= mss;
    });
    const numbers = [answer.cwnd, answer.ssthresh, (answer.wake ?? message.now) - message.now];
    return !isSound || !numbers.every((n) => Number.isInteger(n) && n >= 0);
  });
}

describe('modern senders', () => {
  test.each(Object.keys(STYLES))('%s delivers everything, within the receive window', (style) => {
    const sender = modernSender(style, { showsWindow: true });
    for (const seed of seeds(5)) {
      const { dialogue, written, delivered } = transfer(sender, seed);
      expect([delivered, dialogue.at(-1).answer.wake], `seed ${seed}`).toEqual([written, null]);
      expect(firstBreach(dialogue), `seed ${seed}`).toBeUndefined();
    }
  });

  const lawful = new Map();
  test.each(Object.keys(FAULTS))('%s changes what is sent', (fault) => {
    const { style } = FAULTS[fault];
    const sender = modernSender(style, { fault });
    const differs = (seed) => {
      const key = `${style} ${seed}`;
      if (!lawful.has(key)) lawful.set(key, transfer(modernSender(style), seed).dialogue);
      const departs = lawful
        .get(key)
        .some(({ message, answer }) => JSON.stringify(sender(message)) !== JSON.stringify(answer));
      return departs && sent(transfer(sender, seed).dialogue) !== sent(lawful.get(key));
    };
    expect(seeds(200).some(differs)).toBe(true);
  });

  test('recovery follows figures 1 and 2 of RFC 9937', () => {
    for (const style of [STYLES['sack-prr'], STYLES['rack-tlp-reno']]) {
      // At ACK 19 the figure sends with inflight at ssthresh, which the RFC's own steps do not.
      expect(recover({ ...style, countsPackets: true }, 1, 18)).toBe('N N R . N . N . N . N . N . N . N .');
      expect(recover(style, 15, 19)).toBe('N N R R R');
    }
    for (const style of [STYLES['sack-f-rto'], STYLES['rack-pipe']]) {
      expect(recover(style, 1, 19)).toBe('N N R . . . . . . . . . N N N N N N N');
      expect(recover(style, 15, 19)).toBe('N N RRRRRR R R');
    }
  });

  test('a peer without SACK gets NewReno', () => {
    const open = { type: 'open', now: 0, mss: 1000, seq: 0, window: 9000, sack: false, timestamps: false };
    expect(modernSender('by-the-book')(open).implements).toEqual([
      'newreno',
      'limited-transmit',
      'cubic',
      'rto',
    ]);
  });
});
