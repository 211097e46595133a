import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { resolveProfile } from '../../models/profile.js';
import { testSender } from '../../properties/conformance/live/test-sender.js';
import { checkPerformance } from '../../properties/performance/check.js';
import { roughNetworks } from '../../properties/performance/networks.js';
import { falsify } from '../../properties/runtime/fast-check.js';
import { check } from '../../properties/search/check.js';
import { mutants } from '../../properties/search/mutants/mutants.js';
import { senderOf } from '../support/senders/sender.js';

afterEach(fc.resetConfigureGlobal);

function refuse() {
  throw new Error('a hook of the host project ran');
}

const HOSTS = {
  'cuts runs': { numRuns: 1, interruptAfterTimeLimit: 0, skipAllAfterTimeLimit: 0, maxSkipsPerRun: 0 },
  'draws otherwise': {
    seed: 9,
    randomType: 'mersenne',
    unbiased: true,
    baseSize: 'xsmall',
    endOnFailure: true,
  },
  'starts elsewhere': { path: '3', examples: [[0]], skipEqualValues: true },
  'has hooks': { beforeEach: refuse, asyncAfterEach: refuse, reporter: refuse },
} as const;

async function everyUse() {
  const networks: unknown[] = [];
  falsify(
    () => roughNetworks('reno'),
    (each) => networks.push(each) > 0,
    { seed: 1, numRuns: 20 },
  );
  return [
    networks,
    await check({ profiles: ['f-rto'], network: ['loss', 'reorder'], runs: 40, seed: 1 }),
    await mutants({ machines: ['limited-transmit'], only: 'removed', runs: 20, explain: true }),
    checkPerformance(resolveProfile('reno'), 1, 1, ['goodput-within-capacity']),
    await testSender({ sender: senderOf(), seed: 1, runs: 5 }),
  ];
}
const plain = await everyUse();

test.each(Object.entries(HOSTS))(
  'a project whose fast-check %s changes nothing, and keeps its settings',
  async (_, settings) => {
    fc.configureGlobal(settings as fc.GlobalParameters);
    expect(await everyUse()).toEqual(plain);
    expect(fc.readConfigureGlobal()).toEqual(settings);
  },
);
