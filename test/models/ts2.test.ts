import { expect, test } from 'vitest';
import { runBatch } from '../../properties/search/batch.js';
import { mutants } from '../../properties/search/mutants/mutants.js';
import { record, replay } from '../../properties/search/replay.js';
import { subjectOf } from '../../properties/search/trial.js';
import { borderTs } from '../../spec/ts2.js';

const traceOf = (profile, lines) =>
  record(['ackspec scenario 1', `profile ${profile}`, ...lines].join('\n')).trace;

const failuresOf = (lines) =>
  replay(`ackspec scenario 1\nprofile ${lines.replaceAll('; ', '\n')}\n`)
    .results.filter(({ kind }) => kind !== undefined)
    .map(({ verdict, property, kind }) => `${verdict} ${property}/${kind}`);

test('the border lies halfway, across the wrap too', () => {
  expect(borderTs(100, 300)).toBe(200);
  expect(borderTs(2 ** 32 - 100, 300)).toBe(100);
});

test("appendix F.1: the segment that RFC 1323's PAWS would drop behind a fast retransmit is taken", () => {
  const trace = traceOf('ts2', ['write 12000', 'lose segment 5', 'delay segment 12 by 150ms']);
  const fates = trace.filter(({ type }) => type === 'fate');
  const arrivalOf = (seq) => fates.findIndex((each) => each.seq === seq && each.fate === 'delivered');
  expect(arrivalOf(4000)).toBeLessThan(arrivalOf(11_000));
  expect(fates.map(({ fate }) => fate)).not.toContain('expired');
});

test.each([
  ['ts2', [], true],
  ['ts2[answer=ts1]', [], false],
  ['ts2', ['options sack'], false],
])('%s with %j negotiates TS2: %s', (profile, lines, isOn) => {
  const ack = traceOf(profile, [...lines, 'write 1000']).find(({ type }) => type === 'ack');
  expect(ack.options?.ts2 === true).toBe(isOn);
});

test.each([
  'ts2; write 2000; spoof-echo ack 2-41 from future',
  'ts2; window 2000; write 3000; stall ack 2 for 1s; pause-reading segment 1 for 3s',
  'ts2-slid; options sack timestamps; write 3000; delay segment 1 by 200ms; delay ack 1 by 1.2s; renege segment 1',
  'ts2-slid+sack-recovery; write 6000; delay segment 1-3 by 900ms; lose ack 6-7; peer-data segment 4 times 3',
  'ts2-slid[form=small]+sack-recovery; ssthresh 3000; write 12000; renege segment 6; delay segment 6 by 10ms',
  'ts2-slid+tcp-acc; write 6000; delay segment 1-2 by 1s; lose retransmission 1-2',
  'ts2-slid+tlp; write 3000; write 1000 at 2.31s; stall ack 1 for 1s; stall ack 3 for 4s; delay ack 1 by 1s',
  'ts2-slid+linux-reordering; write 15000; delay segment 10 by 10ms; renege segment 10',
  'ts2-dli+f-rto-sack; write 9000; delay segment 5 by 1s; stall ack 3 for 1s; echo-congestion ack 4',
  'ts2-dli+ts2-slid; write 11000; delay segment 6 by 1s; delay segment 5 by 100ms; stall ack 8 for 3s',
  'ts2-dli+ts2-slid; mss 4000; ack-delay 200ms; write 120000; delay segment 4 by 2s; lose retransmission 4; delay segment 25-27 by 100ms; delay segment 23-24 by 200ms; renege segment 23; renege retransmission 1',
  'ts2-slid+f-rto; write 5000; stall ack 1 for 1s',
  'ts2-dli+f-rto; write 5000; stall ack 1 for 1s; delay segment 2-3 by 1s',
  'ts2-dli+prr; write 3000; lose segment 1-2',
  'ts2-dli+prr; write 14000; lose segment 6',
  'ts2-dli+eifel-flag; gap 100us; write 30000; delay segment 13-15 by 1ms',
  'ts2+dupack-withholding; write 2000; lose segment 1',
  'ts2+std-proxy; write 2000; stall ack 1 for 1s',
  'ts2+lpd; write 1000; stall segment 1 for 1s',
])('nothing fails in %s', (lines) => {
  expect(failuresOf(lines)).toEqual([]);
});

test.each([
  ['limit no-masked-loss/second-window', 'ts2-dli+f-rto; write 6000; lose segment 1-5'],
  ['limit no-false-undo/wrapped-echo', 'ts2-slid; write 2000; lose segment 1; lose ack 2-40'],
  ['limit pasa-tells-spoofs/discarded-after-silence', 'ts2-slid; write 2000; lose segment 1; lose ack 2-40'],
  [
    'limit proxy-keeps-only-copies/kept-needed',
    'ts2-slid+std-proxy; write 4000; delay segment 3-4 by 2s; stall ack 2 for 3s',
  ],
  [
    'limit one-reduction-per-flight/same-flight',
    'ts2+dupack-withholding; write 6000; delay segment 1-6 by 4s; stall retransmission 1 for 1s',
  ],
  [
    'limit no-false-undo/genuine-loss',
    'ts2-slid[form=sack,clearsWholeHole=true]+sack-recovery; write 4000; lose segment 1; delay segment 2 by 1s',
  ],
  [
    'limit one-reduction-per-flight/same-flight',
    'reno+ts2-slid; ack-delay 200ms; write 13000; lose segment 7-10; duplicate ack 11 times 3; lose retransmission 1; stall ack 4 for 7s',
  ],
])('%s arises in %s, and nothing is violated', (failure, lines) => {
  const failures = failuresOf(lines);
  expect(failures).toContain(failure);
  expect(failures.filter((each) => each.startsWith('violated'))).toEqual([]);
});

test('6.2.2: after a stall of over a minute, PAWS takes every new segment for one from the future', () => {
  const lines = 'ts2; write 1000; write 1000 at 71s; stall segment 1 for 70s; lose retransmission 1-6';
  expect(failuresOf(lines)).toContain('violated eventual-delivery/stalled');
});

test.each(['una', 'nxt', 'max'])(
  'the %s form of DLI never infers a loss before the conceptual algorithm',
  (form) => {
    const result = runBatch(subjectOf(`ts2-dli[form=${form}]`), {
      network: null,
      seed: 1,
      runs: 200,
      wanted: [],
    });
    expect(result.catches).toEqual([]);
  },
);

test.each([
  ['pasa-tells-spoofs', 'ts2/ts2.arriving.failsPasa/removed'],
  ['paws-tells-age', 'ts2-receiver/any.arriving.failsPaws/removed'],
  ['least-echo', 'ts2-receiver/slip/keeps-latest'],
  ['undo-by-una-border', 'ts2-slid/any.ack/removed'],
  ['retransmit-has-cause', 'ts2-dli/slip/counts-ots'],
  ['echoes-find-loss', 'ts2-dli/inferring.always.hasLoss/removed'],
  ['ts2-stays-off', 'ts2/negotiating.open.lacksOtsOk/removed'],
  ['undo-before-border', 'ts2-slid/slip/border-at-probe'],
])('%s kills %s', async (property, id) => {
  const report = await mutants({ machines: [id.split('/')[0]], only: id });
  expect(report.mutants).toMatchObject([{ id, killedBy: property }]);
});
