import { expect, onTestFinished, test } from 'vitest';
import { PAPERS } from '../../properties/performance/claims/catalogue.js';
import { claims } from '../../properties/performance/claims/rerun.js';
import { ackspec } from '../support/cli.js';

test("the text leads with the paper's verdict, and has no total", () => {
  const { status, stdout } = ackspec(['claims', 'limited-transmit', '--strict']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^limited-transmit: reproduced\n/);
  expect(stdout).not.toMatch(/\d+ reproduced/);
});

test('a miss is a verdict, and fails only a strict run', () => {
  const miss = ['claims', 'tail-loss-probe-study/total-mobile', '--json'];
  const [plain, strict] = [ackspec(miss), ackspec([...miss, '--strict'])];
  expect([plain.status, strict.status]).toEqual([0, 1]);
  // One row is no verdict on its paper.
  expect(JSON.parse(strict.stdout)).toMatchObject({
    ok: false,
    papers: [],
    claims: [{ verdict: 'not-reproduced' }],
  });
});

test('a claim that shows nothing is not ok', async () => {
  const [claim] = PAPERS.find(({ id }) => id === 'limited-transmit').claims;
  const { baseline } = claim;
  onTestFinished(() => Object.assign(claim, { baseline }));
  claim.baseline = claim.subject;
  expect(await claims({ ids: [claim.id] })).toMatchObject({
    ok: false,
    papers: [{ verdict: 'not-reproduced' }],
  });
});

test('one name that is no claim refuses the whole run', () => {
  const { status, stdout, stderr } = ackspec(['claims', 'limited-transmit', 'caiad/table-2-0-reno']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^[^\n]*"caiad\/table-2-0-reno" is not a claim[^\n]*0\.82[^\n]*\n$/);
});

test.each([
  [{ ids: ['std-proxy/efficiency-8kb-70kbps'] }, /with no proxy/],
  [{ ids: ['rn-tcp/zzz'] }, /unknown claim "rn-tcp\/zzz"; choose from rn-tcp\/5-percent/],
  [{ ids: [''] }, /unknown claim ""; choose from ack-ambiguity, astart/],
  [{ ids: ['limited-transmit'], seeds: Number.NaN }, /^seeds: /],
  [{ ids: ['limited-transmit'], seed: 1.5 }, /^seed: /],
])('%j is refused with its cause', async (options, cause) => {
  await expect(claims(options)).rejects.toThrow(cause);
});
