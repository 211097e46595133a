import { expect, test } from 'vitest';
import { machineOf } from '../../../models/profile.js';
import { runBatch } from '../../../properties/search/batch.js';
import { Campaign } from '../../../properties/search/campaign.js';
import { check } from '../../../properties/search/check.js';
import { replay } from '../../../properties/search/replay.js';
import { subjectOf } from '../../../properties/search/trial.js';

async function falseUndos(profile, network, runs = 3000) {
  const { results } = await check({ profiles: [profile], network, runs, seed: 1 });
  return results.filter(({ property }) => property === 'no-false-undo');
}

test('loss with reordering fools F-RTO, in a few lines that replay', async () => {
  const [result] = await falseUndos('f-rto', ['loss', 'spike', 'reorder'], 6000);
  expect(result.verdict).toBe('limit');
  expect(result.counterexample.trim().split('\n').length).toBeLessThanOrEqual(8);
  expect(replay(result.counterexample).results).toContainEqual(
    expect.objectContaining({ property: 'no-false-undo', verdict: 'limit' }),
  );
});

test('loss alone does not', async () => {
  expect(await falseUndos('f-rto', ['loss'])).toMatchObject([{ verdict: 'holds' }]);
});

test('a forged echo fools Eifel, and the safe variant only with the very timestamp of the lost segment', async () => {
  const network = ['loss', 'lying-receiver'];
  const [plain] = await falseUndos('eifel', network);
  expect(plain.counterexample).toContain('forge-echo');
  const safe = await falseUndos('eifel-safe', network);
  expect(safe.map(({ kind, verdict }) => `${kind} ${verdict}`).sort()).toEqual([
    'guessed-timestamp limit',
    'same-tick limit',
  ]);
});

test('a declared limit that the search does not find is reported', () => {
  const limit = {
    property: 'timer-backoff',
    kind: 'no-doubling',
    network: [],
    clause: 'rfc6298/5.5',
    why: 'Untrue.',
  };
  const machine = { ...machineOf('limited-transmit'), id: 'mine', limits: [limit] };
  const campaign = new Campaign(subjectOf('mine', 'compiled', { machines: [machine] }), 1, null, true);
  for (const plan of campaign.planLimits())
    campaign.absorb(runBatch(campaign.subject, { ...plan, runs: 100 }));
  expect(campaign.results(true).at(-1)).toMatchObject({ verdict: 'unexercised', kind: 'no-doubling' });
});
