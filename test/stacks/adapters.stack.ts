import { join } from 'node:path';
import { expect, test } from 'vitest';
import { assertSender } from '../../cli/index.js';

const ROOT = join(import.meta.dirname, '../..');
const built = (name) => ({ exec: JSON.stringify(join(ROOT, 'dist/stacks', name)) });
const SCTP = { profile: 'sctp' };
const RECEIVER = { role: 'receiver' };
const USUAL = { packets: true, strict: true, seed: 2, runs: 200, timeoutMs: 120_000 };

test.each([
  ['lwip', built('lwip')],
  ['lwip-receiver', { ...built('lwip'), ...RECEIVER }],
  ['slirp', built('slirp')],
  ['slirp-receiver', { ...built('slirp'), ...RECEIVER }],
  ['gvisor', built('gvisor')],
  ['usrsctp', { ...built('usrsctp'), ...SCTP }],
])('%s shows every departure of its baseline, and no other', async (name, target) => {
  const baseline = join(ROOT, `docs/examples/stacks/${name}.baseline`);
  const { gone, results } = await assertSender({ ...USUAL, ...target, baseline });
  expect(gone).toEqual([]);
  expect(results.filter(({ known, reason }) => known && !reason)).toEqual([]);
});

test.each([
  ["gVisor's receiver", { ...built('gvisor'), ...RECEIVER }],
  ['the Rust template', { ...built('rust'), runs: 30 }],
])('%s needs no baseline', (_, target) => assertSender({ ...USUAL, ...target }));

// A module's thread is started from the build.
test('werift shows every departure of its baseline, and no other', async () => {
  const { assertSender } = await import(join(ROOT, 'dist/cli/index.js'));
  const [module, baseline] = ['test/stacks/werift-sctp.mjs', 'docs/examples/stacks/werift.baseline'].map(
    (path) => join(ROOT, path),
  );
  expect((await assertSender({ ...USUAL, ...SCTP, module, baseline, runs: 60 })).gone).toEqual([]);
});
