import { describe, expect, test } from 'vitest';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { record } from '../../../../properties/search/replay.js';
import { traceToPackets, traceToPcap } from '../../../../spec/wire/trace-to-pcap.js';
import { truthOf } from '../../../bench/score.mjs';
import { sctpTruthOf } from '../../../bench/score-sctp.mjs';
import { scoreSimulations } from '../../../bench/score-simulations.mjs';

const PROFILES = ['newreno', 'dsack-undo', 'linux'];

// Each has enough runs for some dozens of spurious retransmissions.
test.each([
  ['spike', 8],
  ['loss,spike,ack-loss', 15],
  ['loss,ack-reorder', 60],
  ['loss,reorder', 25],
])(
  'with %s, most of the spurious retransmissions that have no twin are labelled, and none wrongly',
  async (network, runs) => {
    const { counts, faults } = await scoreSimulations({ network, profiles: PROFILES, runs, seed: 1 });
    const told = counts.spurious - counts['unknown, has a twin'] - counts['wrong, has a twin'];
    expect(faults).toEqual([]);
    expect(counts.missed).toBe(0);
    expect(counts['labelled spurious']).toBeGreaterThan(Math.max(0.85 * told, 10));
    expect(counts['labelled needed']).toBeGreaterThanOrEqual(0.4 * counts.needed);
  },
);

/** The capture of a scenario, and for each retransmission what it truly was and what it is labelled. */
async function run(lines) {
  const { trace, scenario } = record(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`);
  const capture = traceToPcap(trace, { rttUs: scenario.rttUs });
  const truth = trace[0].association ? sctpTruthOf(trace) : truthOf(trace, traceToPackets(trace));
  const [{ retransmissions }] = (await validate(capture)).flows;
  return {
    capture: Buffer.from(capture).toString('hex'),
    truth: [...truth.values()].map((isSpurious) => (isSpurious ? 'spurious' : 'needed')),
    labels: retransmissions.map(({ outcome }) => outcome),
  };
}

describe('two histories give the very same capture', () => {
  test.each([
    ['a lost segment, or a lost ACK', 'write 1000', 'lose segment 1', 'lose ack 1', 'unknown'],
    [
      'a lost segment, or a late one whose retransmission is lost',
      'write 4000',
      'lose segment 1',
      'delay segment 1 by 1s; lose retransmission 1',
      'needed',
    ],
    [
      'the same in SCTP',
      'profile sctp; write 1000',
      'lose segment 1',
      'delay segment 1 by 1s; lose retransmission 1',
      'needed',
    ],
    [
      'a lost segment, or a late one whose ACK is lost',
      'options dsack; write 4000',
      'lose segment 1',
      'delay segment 1 by 2s; lose ack 5',
      'needed',
    ],
    [
      'a lost segment, or a lost ACK and a receiver that echoes a duplicate without reporting it',
      'options sack timestamps; write 1000',
      'lose segment 1',
      'lose ack 1; echo-duplicates yes',
      'needed',
    ],
    [
      'a retransmission that the network repeats, or a late original',
      'options dsack; write 4000',
      'lose segment 1; repeat retransmission 1 after 100ms',
      'delay segment 1 by 1.1s',
      'spurious',
    ],
    [
      'a receiver that invents a duplicate ACK, or a needless copy',
      'write 1000',
      'lose segment 1; invent ack 1 times 1',
      'delay segment 1 by 1s',
      'spurious',
    ],
  ])('%s', async (_, shared, lossy, lossless, label) => {
    const [needed, spurious] = await Promise.all(
      [lossy, lossless].map((faults) => run(`gap 0ms; ${shared}; ${faults}`)),
    );
    expect(spurious.capture).toBe(needed.capture);
    expect([needed.truth, spurious.truth, needed.labels]).toEqual([['needed'], ['spurious'], [label]]);
  });
});

describe('the label is the truth where', () => {
  test.each([
    ['the original comes many flights later', 'window 4000; write 120000; delay segment 9 by 3s'],
    ['the ACK of the original comes after later ones', 'write 6000; delay ack 1-4 by 3s'],
    [
      'a go-back-N resends data that had drawn duplicate ACKs',
      'write 12000; lose segment 5-9; delay ack 2 by 1s',
    ],
  ])('%s', async (_, lines) => {
    const { truth, labels } = await run(lines);
    const spurious = (outcomes) => outcomes.map((outcome) => outcome === 'spurious');
    expect(truth).toContain('spurious');
    expect(spurious(labels)).toEqual(spurious(truth));
  });
});

test('a stray duplicate ACK that either of two originals may have drawn leaves both unknown', async () => {
  const { truth, labels } = await run('window 4000; write 120000; delay segment 9 by 3s; lose segment 20');
  expect([truth, labels]).toEqual([
    ['spurious', 'needed'],
    ['unknown', 'unknown'],
  ]);
});

test('a duplicate ACK after a silence is not blamed on the last retransmission', async () => {
  const { truth, labels } = await run(
    'options sack; ack-delay 40ms; write 6000; lose segment 4-6; delay retransmission 1-2 by 3.2s',
  );
  expect([truth.at(-1), labels.at(-1)]).toEqual(['needed', 'unknown']);
});

test('more duplicate ACKs than packets since an echoed copy come from late originals', async () => {
  const { truth, labels } = await run(
    'profile eifel; rtt 400ms; ssthresh 10000; ack-delay 200ms; write 21000; lose segment 10-12; ' +
      'delay segment 9-21 by 1.879s; lose retransmission 4',
  );
  expect([truth[2], labels[2]]).toEqual(['needed', 'unknown']);
});

describe('a hole does not make a retransmission needed where', () => {
  test.each([
    [
      'the next segment is known to have come late',
      'profile dsack-undo; ssthresh 3000; write 31000; delay segment 6-8 by 234ms; lose retransmission 1',
    ],
    [
      'a closed window is told twice',
      'window 4000; write 67000; delay segment 28 by 945ms; pause-reading segment 37 for 3s',
    ],
    [
      'copy after copy drew no answer',
      'options sack timestamps; echo-duplicates yes; write 1000; lose ack 1-3',
    ],
  ])('%s', async (_, lines) => {
    const { truth, labels } = await run(lines);
    expect(new Set(truth)).toEqual(new Set(['spurious']));
    expect(labels).not.toContain('needed');
  });
});
