function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.imul(state ^ (state >>> 15), 0x85ebca6b) / 2 ** 32 + 0.5;
  };
}

/** Holds ranges of bytes, and reports them by RFC 2018, 2883 and 7323. */
function receiver() {
  const self = { next: 0, held: [], recent: undefined };
  self.take = (left, right, tsval) => {
    const old = [[0, self.next], ...self.held].find(([l, r]) => l < right && left < r);
    if (left <= self.next && !(((tsval - self.recent) | 0) < 0)) self.recent = tsval;
    const touching = self.held.filter(([l, r]) => l <= right && left <= r);
    const merged = [Math.min(left, ...touching.flat()), Math.max(right, ...touching.flat())];
    self.held = self.held.filter((block) => !touching.includes(block));
    if (merged[0] <= self.next) self.next = Math.max(self.next, merged[1]);
    else self.held.unshift(merged);
    return [...(old ? [[Math.max(left, old[0]), Math.min(right, old[1])]] : []), ...self.held].slice(0, 3);
  };
  return self;
}

/** One connection over a path that the seed chooses. Returns the dialogue, and the bytes written and delivered. */
export function transfer(sender, seed) {
  const random = generator(seed);
  const pick = (...values) => values[Math.floor(random() * values.length)];
  const [mss, seq] = [pick(100, 536, 1460, 4000), pick(0, 2 ** 32 - 5000)];
  const [delay, loss] = [pick(5000, 30_000, 30_000, 150_000, 400_000), pick(0.01, 0.03, 0.1)];
  const [reordering, stalls, mischief] = [pick(0, 0, 0.1), pick(0, 0.02), pick(0, 0, 0.03)];
  const [sack, timestamps] = [seed % 5 !== 4, random() < 0.6];
  const wire = (offset) => (seq + offset) >>> 0;
  const peer = receiver();
  const events = [];
  const dialogue = [];
  let [now, wake, written, window, stalledUntil] = [0, null, 0, 60 * mss, 0];

  const at = (time, run) => events.splice(events.findLastIndex((e) => e.time <= time) + 1, 0, { time, run });

  function carry(lossRate, run) {
    if (random() < stalls / 2) stalledUntil = now + pick(3, 8, 40) * delay;
    const late = random() < reordering ? Math.floor(random() * 2 * delay) : 0;
    if (random() >= lossRate) at(Math.max(now, stalledUntil) + delay + late, run);
  }

  function acknowledge(blocks, ack = peer.next, length = 0) {
    const message = { type: 'ack', ack: wire(ack), window, length, tsecr: peer.recent };
    if (sack) message.sack = blocks.map((block) => block.map(wire));
    carry(loss / 3, () => tell(message));
  }

  function arrive({ seq: first, length, tsval }) {
    const left = (first - seq) >>> 0;
    const trick = random() < mischief && pick('renege', 'shrink', 'shrink', 'divide', 'unsent', 'data');
    if (trick === 'renege') peer.held = [];
    if (trick === 'shrink') {
      window = pick(0, 0, mss / 2, 2 * mss);
      at(now + pick(4, 100) * delay, () => {
        window = 60 * mss;
        acknowledge([]);
      });
    }
    if (trick === 'divide' && left === peer.next && window > 0) acknowledge([], left + 1);
    if (trick === 'unsent') acknowledge([], written + mss);
    if (trick === 'data') acknowledge([], peer.next, 100);
    const right = Math.min(left + length, peer.next + window);
    acknowledge(left < right ? peer.take(left, right, tsval) : []);
  }

  function tell(message) {
    const answer = sender({ ...message, now });
    dialogue.push({ message: { ...message, now }, answer });
    wake = answer.wake;
    for (const segment of answer.send) carry(loss, () => arrive(segment));
  }

  for (let i = 0, time = 0; i < 6; i++, time += pick(2, 6, 20, 100) * delay) {
    const bytes = Math.floor(pick(0.3, 1, 3, 8, 20, 70) * mss);
    written += bytes;
    at(time, () => tell({ type: 'write', bytes }));
  }
  tell({ type: 'open', version: 1, mss, seq, window, sack, timestamps, tsval: 2 ** 32 - 300 });
  while ((events.length > 0 || wake !== null) && dialogue.length < 5000) {
    const event = wake === null || events[0]?.time <= wake ? events.shift() : undefined;
    now = event ? event.time : wake;
    if (event) event.run();
    else tell({ type: 'timer' });
  }
  return { dialogue, written, delivered: peer.next };
}
