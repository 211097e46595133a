import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../../models/network/simulate.js';
import { resolveProfile } from '../../../models/profile.js';
import { checkPerformance, replayPerformance } from '../../../properties/performance/check.js';
import { SHORT_TIMER } from '../../../properties/performance/claims/trials.js';
import { PERFORMANCE } from '../../../properties/performance/properties.js';
import { parseExperiment } from '../../../spec/experiment/plan.js';
import { seeded } from '../../support/faults.js';

/** Reno with a faulty window. */
const faulty = (actions) => seeded('reno', 'reno-window', { actions }).profile;
const resultOf = (profile, property) => checkPerformance(profile, 1, 1, [property])[0];

const NEVER_BACK_OFF = {
  halveSsthresh: ({ tcb, host }) => host.setSsthresh(tcb.cwnd),
  setLossWindow: () => {},
};

test('NewReno has every performance property', () => {
  const results = checkPerformance(resolveProfile('newreno'), 2, 1);
  expect(results.map(({ property, verdict }) => [property, verdict])).toEqual(
    Object.keys(PERFORMANCE).map((id) => [id, 'holds']),
  );
});

test('a sender that never backs off is unfriendly, and its counterexample replays', () => {
  const greedy = faulty(NEVER_BACK_OFF);
  const { verdict, level, counterexample } = resultOf(greedy, 'friendly-to-newreno');
  expect([verdict, level]).toEqual(['violated', 'must']);
  const experiment = parseExperiment(counterexample);
  const find = (name) => (name === greedy.id ? greedy : resolveProfile(name));
  expect(replayPerformance(experiment, find).verdict).toBe('violated');
  expect(replayPerformance(experiment).verdict).toBe('holds');
});

test('it is unfriendly at every deep queue, so no seed lets it pass', () => {
  const greedy = faulty(NEVER_BACK_OFF);
  const { otherExperiments, judge } = PERFORMANCE['friendly-to-newreno'];
  const run = (each) =>
    simulate(each, { profileOf: (name) => (name === 'reno' ? greedy : resolveProfile(name)) });
  const drawn = fc.sample(otherExperiments('reno'), { numRuns: 60, seed: 1 });
  const networks = [...new Map(drawn.map((each) => [each.seed, each])).values()];
  expect(networks.map((each) => judge(each, run))).toEqual(
    Array(6).fill(expect.stringMatching(/^NewReno got/)),
  );
});

test("Bulk Repeat is unfriendly on its paper's own path, without errors", () => {
  const flows = ['westwood-br', 'newreno'].map((id) => ({ profile: id + SHORT_TIMER }));
  const path = { rate: '11Mbps', rtt: '70ms', mss: 960, buffer: 70, ssthresh: 70, duration: '30s' };
  expect(replayPerformance({ property: 'friendly-to-newreno', flows, ...path }).verdict).toBe('limit');
});

const fixedWindow = (bytesOf) => {
  const hold = ({ tcb, host }) => host.setCwnd(bytesOf(tcb));
  return { addAckedBytes: hold, addSegmentPerWindow: hold };
};

/** Takes the whole path if it starts on an empty one, and stays small if it meets a queue. */
function growWhileNoQueue({ tcb, host }) {
  if (tcb.srttUs < 1.25 * (tcb.smss === 1000 ? 100_000 : 170_000)) host.setCwnd(tcb.cwnd + tcb.smss);
}

test.each([
  ['bdp-buffer-fills-link', 'never grows', fixedWindow((tcb) => 4 * tcb.smss)],
  ['rtt-bias', 'holds a rate', fixedWindow((tcb) => Math.ceil(tcb.srttUs / 25_000) * tcb.smss)],
  [
    'fair-share',
    'keeps what it first finds',
    { addAckedBytes: growWhileNoQueue, addSegmentPerWindow: () => {} },
  ],
])('%s fails for a window that %s', (property, _, actions) => {
  expect(resultOf(faulty(actions), property).verdict).toBe('violated');
});

test.each([
  ['goodput-within-capacity', (outcome) => ({ ...outcome, goodputBps: 1.01 * outcome.goodputBps })],
  ['packets-conserved', (outcome) => ({ ...outcome, ledger: { ...outcome.ledger, inNetwork: 0 } })],
])('%s fails for an engine that miscounts', (property, miscount) => {
  const experiment = { flows: [{ profile: 'newreno' }], rate: '2Mbps', rtt: '10ms', receiveWindow: 4 };
  expect(PERFORMANCE[property].judge(experiment, simulate)).toBeUndefined();
  expect(PERFORMANCE[property].judge(experiment, (each) => miscount(simulate(each)))).toBeDefined();
});

test('goodput-falls-with-loss fails for an engine that ignores the loss', () => {
  const experiment = { flows: [{ profile: 'newreno' }], rate: '1Mbps', loss: '0.5%' };
  const { judge } = PERFORMANCE['goodput-falls-with-loss'];
  expect(judge(experiment, simulate)).toBeUndefined();
  expect(judge(experiment, (each) => simulate({ ...each, loss: 0 }))).toMatch(/at ten times that/);
});

test('a declared miss is a limit, with its reason', () => {
  const [result] = checkPerformance(resolveProfile('rack'), 100, 1, ['bdp-buffer-fills-link']);
  expect(result).toMatchObject({ verdict: 'limit', reason: expect.stringContaining('reordering timer') });
});
