// werift-sctp's sender in this process, on a virtual clock, against the adversary and SCTP's properties.
import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { SCTP } from 'werift-sctp';
import { ScenarioNetwork } from '../../dist/models/network/scenario/network.js';
import { limitOf } from '../../dist/properties/invariants/limits.js';
import { SCTP_PROPERTIES } from '../../dist/properties/invariants/sctp/index.js';
import { SctpJudge } from '../../dist/properties/invariants/sctp/judge.js';
import { arbitraryFor } from '../../dist/properties/search/hunt.js';
import { resultsOf } from '../../dist/properties/search/results.js';
import { simplerScenarios } from '../../dist/properties/search/shrink.js';
import { subjectOf } from '../../dist/properties/search/trial.js';
import { ALL_CLASSES } from '../../dist/spec/network-classes.js';
import { formatScenario } from '../../dist/spec/scenario/format.js';
import { encodeSctp } from '../../dist/spec/wire/encode-sctp.js';
import { decodeSctp } from '../../dist/spec/wire/sctp.js';

/** The payload of its largest chunk, which cannot be set. */
const MSS = 1200;
const PORT = 5000;
const BINARY_PPID = 53;

/** RFC 9260 asks nothing of a sender whose peer lies. */
const HONEST = ALL_CLASSES.filter((name) => name !== 'lying-receiver');

const { profile, crews } = subjectOf('sctp');
const properties = SCTP_PROPERTIES.filter(({ id }) => id !== 'wrap-invariance');

/** Stands in for the global clock and timers until `release`. */
function takeClock() {
  const real = { setTimeout, clearTimeout, now: Date.now };
  const timers = new Set();
  const clock = {
    nowUs: 0,
    next: () => [...timers].reduce((first, timer) => (first?.atUs <= timer.atUs ? first : timer), undefined),
    fire(timer = clock.next()) {
      timers.delete(timer);
      timer.run();
    },
    release() {
      Object.assign(globalThis, { setTimeout: real.setTimeout, clearTimeout: real.clearTimeout });
      Date.now = real.now;
    },
  };
  globalThis.setTimeout = (run, ms) => {
    const timer = { run, atUs: clock.nowUs + Math.round(1000 * ms) };
    timers.add(timer);
    return timer;
  };
  globalThis.clearTimeout = (timer) => timers.delete(timer);
  Date.now = () => clock.nowUs / 1000;
  return clock;
}

/** A second werift answers the handshake, and then leaves the association to our receiver. */
async function connect({ seq, window }) {
  const due = [];
  const near = { send: async (bytes) => due.push(() => far.onData(bytes)), close() {} };
  const far = { send: async (bytes) => due.push(() => near.onData(bytes)), close() {} };
  const [stack, server] = [SCTP.client(near, PORT), SCTP.server(far, PORT)];
  const beforeFirst = (seq - 1) >>> 0;
  Object.assign(stack, { localTsn: seq, lastSackedTsn: beforeFirst, advancedPeerAckTsn: beforeFirst });
  server.advertisedRwnd = window;
  await server.start(PORT);
  await stack.start(PORT);
  for (const deliver of due) {
    deliver();
    await settle();
  }
  if (stack.state !== 'connected') throw new Error('werift-sctp did not connect');
  for (const each of [stack, server]) each.heartbeatCancel();
  return { stack, near };
}

/** Returns a function that gives the stack's window, and the reductions since it was last called. */
function watchWindow(stack) {
  let { ssthresh } = stack;
  let fromCwnds = [];
  Object.defineProperty(stack, 'ssthresh', {
    get: () => ssthresh,
    set(bytes) {
      fromCwnds.push(stack.cwnd);
      ssthresh = bytes;
    },
  });
  return () => {
    const now = { cwnd: stack.cwnd, ssthresh };
    const changes = fromCwnds.map((fromCwnd) => ({ path: 0, fromCwnd, ...now }));
    fromCwnds = [];
    return {
      paths: [now],
      changes,
      queuedBytes: stack.sentQueue.reduce((sum, each) => sum + each.bookSize, 0),
    };
  };
}

async function converse(scenario, clock, sink) {
  const { stack, near } = await connect(scenario);
  const { streams, unordered, messageBytes } = scenario;
  const network = new ScenarioNetwork(scenario, [], crews, sink);
  const look = watchWindow(stack);
  let messages = 0;
  near.send = async (bytes) => {
    const { byteOffset: start, length } = bytes;
    const { chunks } = decodeSctp({ view: new DataView(bytes.buffer), start, end: start + length, length });
    if (chunks.length > 0) network.send({ seq: chunks[0].tsn, length: chunks[0].length, path: 0, chunks });
  };
  for (;;) {
    const view = look();
    network.settle(clock.next()?.atUs ?? null, stack.cwnd, stack.ssthresh, undefined, view);
    const input = network.next();
    if (input === undefined) return;
    clock.nowUs = input.timeUs;
    if (input.type === 'timer') clock.fire();
    else if (input.type === 'ack') {
      const packet = { sourcePort: PORT, destinationPort: PORT, tag: stack.localVerificationTag, chunks: [] };
      near.onData(Buffer.from(encodeSctp({ ...packet, sack: input })));
    } else {
      for (let left = input.bytes; left > 0; left -= messageBytes ?? MSS) {
        const stream = messages++ % streams;
        const message = Buffer.alloc(Math.min(left, messageBytes ?? MSS));
        stack.send(stream, BINARY_PPID, message, { ordered: stream < streams - unordered });
      }
    }
    await settle();
  }
}

/** Plays one scenario, whose `mss` must be 1200, and returns its trace and its judge. */
export async function play(scenario) {
  const judge = new SctpJudge(properties, profile.laws);
  const trace = [];
  const clock = takeClock();
  try {
    await converse(scenario, clock, (event) => {
      trace.push(event);
      judge.take(event);
    });
  } finally {
    clock.release();
  }
  return { trace, findings: judge.findings, premises: judge.premises };
}

/** The scenario as werift can play it: on one path, with its size of chunk. */
function fitted(scenario) {
  const scaled = (bytes) => Math.ceil((bytes * MSS) / scenario.mss);
  return {
    ...scenario,
    mss: MSS,
    paths: 1,
    ssthresh: null,
    window: scaled(scenario.window),
    messageBytes: scenario.messageBytes && scaled(scenario.messageBytes),
    writes: scenario.writes.map((write) => ({ ...write, bytes: scaled(write.bytes) })),
    rules: scenario.rules.filter(({ target }) => target !== 'path'),
  };
}

async function shrunk(scenario, finding) {
  for (const simpler of simplerScenarios(scenario)) {
    if (simpler.mss !== MSS) continue;
    const { findings } = await play(simpler);
    const again = findings.find(
      ({ property, kind }) => property === finding.property && kind === finding.kind,
    );
    if (again !== undefined) return shrunk(simpler, again);
  }
  const limit = profile.limits.indexOf(limitOf(finding, profile.limits));
  return { finding, limit, counterexample: formatScenario(scenario) };
}

/** The results of a seeded search, as `check` gives them. */
export async function search({ runs, seed }) {
  const premises = properties.map(() => 0);
  const found = new Map();
  const drawn = fc.sample(arbitraryFor({ profile }, HONEST), { seed, numRuns: runs, unbiased: true });
  for (const scenario of drawn.map(fitted)) {
    const outcome = await play(scenario);
    for (const [index, count] of outcome.premises.entries()) premises[index] += count;
    for (const finding of outcome.findings) {
      const way = `${finding.property} ${finding.kind}`;
      if (!(found.get(way)?.[0].rules.length <= scenario.rules.length)) found.set(way, [scenario, finding]);
    }
  }
  const catches = [];
  for (const each of found.values()) catches.push(await shrunk(...each));
  return resultsOf({ profile: { ...profile, id: 'werift-sctp' }, properties }, { premises, catches }, null);
}
