import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { assertSender, replaySender, testSender } from '../../../../cli/index.js';
import { scratchFolder } from '../../../support/cli.js';
import { senderOf } from '../../../support/senders/sender.js';

const newIn = ({ results }) => results.filter(({ verdict, known }) => verdict === 'violated' && !known);

function fileOf(text) {
  const path = join(scratchFolder(), 'tcp.baseline');
  writeFileSync(path, text);
  return path;
}

const PEER_DATA = `ackspec baseline 1
# Ours.

# Decided in 2019.
departure retransmit-has-cause/no-cause
clause rfc5681/2/duplicate-ack
after fast-retransmit, peer-data
scenario write 2000; peer-data segment 1 times 3
reason Our peers
reason never send.
`;

test('an update accepts what it finds, and the baseline holds on other seeds', async () => {
  const baseline = join(scratchFolder(), 'new/tcp.baseline');
  const sender = senderOf({}, 'no-backoff');
  await assertSender(sender, { baseline, updateBaseline: true, seed: 1, runs: 80 });
  const text = readFileSync(baseline, 'utf8');
  expect(text).toMatch(/^departure timer-backoff\/no-doubling\nclause rfc6298\/5.5\nafter timeout/m);
  for (const seed of [2, 3]) await assertSender(sender, { baseline, seed, runs: 25, strict: true });
  await expect(assertSender(sender, { seed: 2, runs: 25 })).rejects.toThrow(/no-doubling/);
});

test('a known departure is reported with its reason, and fails nothing', async () => {
  const report = await testSender({
    sender: senderOf({}, 'counts-peer-data'),
    baseline: fileOf(PEER_DATA),
    seed: 1,
    runs: 3,
  });
  expect(report).toMatchObject({ ok: true, gone: [] });
  expect(report.results).toContainEqual(
    expect.objectContaining({
      verdict: 'violated',
      kind: 'no-cause',
      known: true,
      reason: 'Our peers never send.',
    }),
  );
});

test('another bug with the same property, kind and clause still fails', async () => {
  const options = { sender: senderOf({}, 'counts-window-updates'), baseline: fileOf(PEER_DATA) };
  const report = await replaySender(
    'ackspec scenario 1\nwrite 2000\nupdate-window segment 1 times 3',
    options,
  );
  expect(report.ok).toBe(false);
  expect(newIn(report)).toMatchObject([
    { kind: 'no-cause', clause: 'rfc5681/2/duplicate-ack', after: ['fast-retransmit', 'window-update'] },
  ]);
});

test('a bug does not hide behind a departure that every connection starts with', async () => {
  const baseline = fileOf(
    'ackspec baseline 1\ndeparture growth-bounded/initial-window\nclause rfc5681/3.1/initial-window\nscenario write 1000',
  );
  const text = 'ackspec scenario 1\nwrite 1000\nstall ack 1 for 5s';
  const play = (fault) => replaySender(text, { sender: senderOf({ firstWindow: 16 }, fault), baseline });
  expect((await play(null)).ok).toBe(true);
  expect(newIn(await play('no-backoff'))).toMatchObject([{ kind: 'no-doubling' }]);
});

test('a departure that has gone is reported, and an update drops it alone', async () => {
  const baseline = fileOf(PEER_DATA);
  const options = { baseline, seed: 1, runs: 2 };
  expect(await testSender({ ...options, sender: senderOf() })).toMatchObject({
    ok: true,
    gone: [{ kind: 'no-cause' }],
  });
  await testSender({
    ...options,
    sender: senderOf({}, 'counts-peer-data'),
    updateBaseline: true,
    network: [],
  });
  expect(readFileSync(baseline, 'utf8')).toContain(PEER_DATA);
  await testSender({ ...options, sender: senderOf(), updateBaseline: true });
  expect(readFileSync(baseline, 'utf8')).toBe('ackspec baseline 1\n# Ours.\n');
});

test('a sender that cannot be judged leaves the baseline as it was', async () => {
  const baseline = fileOf(PEER_DATA);
  const sender = ({ type }) => (type === 'open' ? {} : JSON.parse('{'));
  expect((await testSender({ sender, baseline, updateBaseline: true, runs: 1 })).ok).toBe(false);
  expect(readFileSync(baseline, 'utf8')).toBe(PEER_DATA);
});

describe('the file', () => {
  const read = (text) => testSender({ sender: senderOf(), baseline: fileOf(text), seed: 1, runs: 1 });

  test('reads the same with a BOM, CRLF, other case and other spacing', async () => {
    const odd = `\uFEFF${PEER_DATA.replace(/^(depa|cl|af).*/gm, (line) => line.toUpperCase())
      .replaceAll(' ', ' \t')
      .replaceAll('\n', '\r\n')}`;
    expect((await read(odd)).gone).toEqual((await read(PEER_DATA)).gone);
  });

  test.each([
    ['ackspec baseline 1', 'notes', /a baseline starts with/],
    ['baseline 1', 'baseline 2', /reads "ackspec baseline 1"/],
    ['after fast-retransmit', 'after fast-retransmt', /line 7: unknown condition .* "fast-retransmit"/],
    ['2/duplicate-ack', '2/duplicate-akc', /line 6: unknown clause/],
    ['scenario write', 'scenario rite', /line 8: in its scenario: /],
    ['clause ', '# clause ', /line 5: this departure has no "clause"/],
    ['reason Our', 'raeson Our', /line 9: unknown keyword "raeson"/],
  ])('is refused with %j made %j', async (from, to, message) => {
    await expect(read(PEER_DATA.replace(from, to))).rejects.toThrow(message);
  });
});

test('two new causes of a known way of failing are reported apart', async () => {
  const inner = senderOf({}, 'counts-window-updates');
  const sender = (message) => inner({ ...message, length: undefined });
  const baseline = fileOf(PEER_DATA.replace('fast-retransmit, peer-data', 'wrap, reneging'));
  const { results } = await testSender({ sender, baseline, seed: 1, runs: 200, network: [] });
  const causes = results.filter(({ kind }) => kind === 'no-cause').flatMap(({ after }) => after);
  expect(causes).toEqual(expect.arrayContaining(['peer-data', 'window-update']));
});
