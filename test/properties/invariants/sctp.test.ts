import { expect, test } from 'vitest';
import { resolveProfile } from '../../../models/profile.js';
import { limitOf } from '../../../properties/invariants/limits.js';
import { SCTP_PROPERTIES } from '../../../properties/invariants/sctp/index.js';
import { runBatch } from '../../../properties/search/batch.js';
import { replay } from '../../../properties/search/replay.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

const textOf = (lines) => `ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`;
const broken = (subject, lines) =>
  tryScenario(subject, parseScenario(textOf(lines)))
    .findings.filter((finding) => !limitOf(finding, subject.profile.limits))
    .map(({ property, kind }) => `${property}/${kind}`);

const never = () => false;
const always = () => true;
const nothing = () => {};
const action = (name, body) => ({ actions: { [name]: body } });
const guard = (name, body) => ({ guards: { [name]: body } });

const LOSS = 'write 16000; lose segment 6';
const SPIKE = 'write 10000; stall segment 5 for 1200ms';
const BUNDLE = 'write 300; write 300 at 1ms; stall segment 1 for 1100ms; lose segment 2';
const STREAMS = 'streams 2; write 8000; lose segment 1; renege segment 5';

const FAULTS = [
  ['no-false-undo/genuine-loss', 'sctp-eifel', guard('echoesRetransmission', never), LOSS],
  ['no-false-undo/bundled', 'sctp-eifel', guard('isCoverAck', always), BUNDLE],
  ['no-masked-loss/too-shallow', 'sctp-window', action('halve', nothing), LOSS],
  ['spurious-detected/not-restored', 'sctp-eifel', action('declareSpurious', nothing), SPIKE],
  [
    'undo-bounded/too-much',
    'sctp-response',
    action('restoreWindow', ({ tcb, host }) => host.setWindow(tcb.paths[0], 99_000, 2 ** 30)),
    SPIKE,
  ],
  [
    'cwnd-conservation/after-timeout',
    'sctp-window',
    action('allowOnePacket', nothing),
    'write 300; write 300 at 1050ms; lose segment 1',
  ],
  [
    'packets-well-made/early-probe',
    'sctp',
    action('waitOneRto', ({ host }) => host.startTimer(1000)),
    'window 2000; write 4000; pause-reading segment 1 for 2s',
  ],
  [
    'window-bounds/beyond-window',
    'sctp',
    action('waitOneRto', ({ host }) => [1, 2].map(() => host.sendProbe())),
    'window 2000; write 6000; pause-reading segment 1 for 2s',
  ],
  ['window-used/stagnant', 'sctp-window', action('slowStart', nothing), 'write 60000'],
  [
    'idle-restart/not-restarted',
    'sctp-window',
    action('waitOneRto', nothing),
    'write 30000; write 9000 at 9s',
  ],
  [
    'retransmit-has-cause/not-resent',
    'sctp',
    action('fastRetransmit', nothing),
    'write 30000; lose segment 12',
  ],
  ['growth-bounded/slow-start', 'sctp-window', guard('maySlowStart', always), 'write 1000'],
  ['growth-bounded/avoidance', 'sctp-window', guard('earnedStep', always), 'ssthresh 2000; write 9000'],
  [
    'one-reduction-per-flight/same-flight',
    'sctp',
    guard('reachesExitPoint', always),
    'write 30000; lose segment 10; lose segment 12',
  ],
  [
    'retransmit-has-cause/no-cause',
    'sctp',
    action('countBelowHtna', ({ sack, host }) => [1, 2].map(() => host.countMisses(sack.htna))),
    LOSS,
  ],
  [
    'timer-backoff/no-doubling',
    'sctp-timer',
    action('doubleRto', nothing),
    'write 1000; lose segment 1; lose retransmission 1',
  ],
  ['eventual-delivery/stalled', 'sctp-timer', action('expire', nothing), 'write 1000; lose segment 1'],
  [
    'wrap-invariance/differs',
    'sctp',
    guard('reachesExitPoint', ({ tcb }) => tcb.sndUna >= tcb.recoveryPoint),
    'seq 4294967285; write 30000; lose segment 10; lose segment 12',
  ],
  ['growth-taken/too-slow', 'sctp-window', action('slowStart', nothing), 'write 9000'],
  [
    'idle-window-decays/wrong-decay',
    'sctp-window',
    action('saveAndDecay', ({ path, host }) => host.setWindow(path, 4064, path.ssthresh)),
    'write 30000',
  ],
  [
    'paths-chosen/wrong-path',
    'sctp-timer',
    action('countError', ({ path, host }) => host.setActive(path, false)),
    'paths 2; write 1000; write 1000 at 2s; lose path 1',
  ],
  [
    'rto-follows-samples/timer',
    'sctp-timer',
    action('computeRto', nothing),
    'rtt 400ms; write 5000; lose segment 5',
  ],
  [
    'freed-never-needed/too-soon',
    'nr-sack',
    action('freeNrBlocks', ({ sack, host }) => host.free(sack.packet.sack)),
    STREAMS,
  ],
  [
    'nr-never-reneged/reneged',
    'nr-sack-receiver',
    action('reportDeliverable', ({ tcb, host }) =>
      host.setNonRenegable({ blocks: tcb.queued, isAll: false }),
    ),
    STREAMS,
  ],
  ['sack-is-true/duplicate', 'sctp-receiver', action('reportDuplicate', nothing), SPIKE],
  ['sack-in-time/gap', 'sctp-receiver', guard('meetsGap', never), `ack-delay 200ms; ${LOSS}`],
  ['streams-in-order/out-of-turn', 'sctp-receiver', guard('isInTurn', always), LOSS],
];

test.each(FAULTS)('%s catches a fault in %s', (way, id, fault, lines) => {
  expect(broken(subjectOf(id), lines)).toEqual([]);
  expect(broken(seeded(id, id, fault), lines)).toContain(way);
});

test('every property of SCTP is seen to fail', () => {
  const own = resolveProfile('sctp-eifel+nr-sack').properties;
  // RFC 9260 itself breaks growth-earned, as the search shows below.
  const covered = new Set([...FAULTS.map(([way]) => way.split('/')[0]), 'growth-earned']);
  expect([...covered].sort()).toEqual([...SCTP_PROPERTIES.map(({ id }) => id), ...own].sort());
});

/** The counterexample that the search finds, unaided, for a declared limit. */
function found(profile, property, kind) {
  const subject = subjectOf(profile);
  const index = subject.profile.limits.findIndex(
    (limit) => limit.property === property && limit.kind === kind && !limit.isRare,
  );
  const { catches } = runBatch(subject, {
    network: ['loss', 'spike'],
    seed: 1,
    runs: 3000,
    wanted: [index],
    stopsAt: 'limits',
  });
  expect(catches.map(({ limit }) => limit)).toEqual([index]);
  return catches[0].counterexample;
}

test("the search finds that TCP's Eifel masks a loss in a bundle, and the cover ACK closes that", () => {
  const counterexample = found('sctp-eifel[coverAck=false]', 'no-false-undo', 'bundled');
  const { results } = replay(counterexample, { profile: 'sctp-eifel' });
  expect(results.find(({ property }) => property === 'no-false-undo').verdict).toBe('holds');
});

test('the search finds the overgrowth of a dead alternate path', () => {
  expect(found('sctp', 'growth-earned', 'overgrowth')).toContain('paths 2');
});

test.each([
  ['profile sctp+eifel; write 1', '"eifel" clashes with "sctp": one is for TCP, and the other for SCTP'],
  ['paths 2; write 1', '"paths" is for an SCTP profile'],
  ['options nr-sack; write 1', '"nr-sack" is for an SCTP profile'],
  ['profile sctp; send 0-9', '"send" lines are for a TCP profile'],
  ['profile sctp; message 1001; write 1', 'fragmentation is not modelled'],
  ['profile sctp; unordered 2; write 1', '2 streams cannot be unordered, as there are 1'],
  ['profile sctp; write 1; lose path 2', 'there is no path 2'],
  ['profile sctp; paths 2; write 1; lose path 1-2', 'nothing could ever arrive'],
  ['profile sctp; message 1; write 100000', 'over the limit'],
])('"%s" is refused', (lines, cause) => {
  expect(() => replay(textOf(lines))).toThrow(cause);
});
