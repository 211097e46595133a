import { describe, expect, test } from 'vitest';
import { assertSender, replaySender, testSender } from '../../../../cli/index.js';
import { ALL_CLASSES } from '../../../../spec/network-classes.js';
import { modelSender } from '../../../support/senders/model.js';
import { senderOf } from '../../../support/senders/sender.js';
import { STYLES } from '../../../support/senders/style.js';
import { ticking } from '../../../support/senders/ticking.js';

const scenario = (...lines) => ['ackspec scenario 1', ...lines].join('\n');
const run = (sender, options = {}) => testSender({ sender, seed: 1, runs: 10, ...options });
const adding = (fields, sender) => (message) => ({ ...sender(message), ...fields });
const violatedIn = ({ results }) => results.filter(({ verdict }) => verdict === 'violated');
const unjudgedIn = ({ results }) => results.filter(({ kind }) => kind === 'unjudged');
const deliveryIn = ({ results }) => results.find(({ property }) => property === 'eventual-delivery');

describe('a sender that ticks', () => {
  test.each([
    [1000, false],
    [10_000, false],
    [10_000, true],
    [500_000, false],
  ])('every %i us passes with all its runs judged; resting: %s', async (periodUs, rests) => {
    const report = await run(ticking(senderOf(), periodUs, { rests }));
    expect(report).toMatchObject({ ok: true, scenarios: 10, cutShort: 0, showsWindow: true });
    expect(deliveryIn(report)).toMatchObject({ verdict: 'holds', exercised: 10 });
  });

  test.each([10_000, 500_000])(
    'every %i us fails if it never sends, or never times out',
    async (periodUs) => {
      for (const dead of [() => ({}), adding({ wake: null }, senderOf())]) {
        const report = await run(ticking(dead, periodUs));
        expect(report.ok).toBe(false);
        expect(deliveryIn(report)).toMatchObject({ verdict: 'violated', kind: 'stalled' });
      }
    },
  );

  test('is still heard once all is acknowledged', async () => {
    const inner = senderOf({ shows: false });
    const forgetful = (message) =>
      message.now < 1e6 ? { ...inner(message), wake: 1e6 } : { send: [{ seq: 0, length: 1000 }] };
    const report = await replaySender(scenario('write 1000'), { sender: ticking(forgetful, 10_000) });
    expect(violatedIn(report)).toMatchObject([{ kind: 'acknowledged' }]);
  });

  test.each([
    [100e6, true],
    [10e6, false],
  ])('and gives up after %i us passes: %s', async (patienceUs, ok) => {
    const inner = senderOf({ shows: false });
    const sender = ticking((message) => (message.now < patienceUs ? inner(message) : {}), 100_000);
    expect((await replaySender(scenario('write 1000', 'lose ack 1-13'), { sender })).ok).toBe(ok);
  });

  test('without letting time pass is refused, though it has delivered everything', async () => {
    const inner = senderOf();
    const sender = (message) => {
      const answer = inner(message);
      return { ...answer, wake: answer.wake ?? (message.type === 'open' ? null : message.now) };
    };
    await expect(replaySender(scenario('write 1000'), { sender })).rejects.toThrow(/has not moved past/);
  });
});

describe('a run that is cut short', () => {
  test('counts for nothing, and fails the test', async () => {
    const report = await run(({ now }) => ({ wake: now + 1 }), { runs: 1 });
    expect(report).toMatchObject({ ok: false, scenarios: 0, cutShort: 1 });
    expect(report.results.filter(({ verdict }) => verdict !== 'inconclusive')).toEqual([]);
    expect(deliveryIn(report).reason).toMatch(/cut short: the sender was woken/);
  });

  test('fails the test among runs that end', async () => {
    const inner = senderOf();
    let [connections, isSpinning] = [0, false];
    const sender = (message) => {
      if (message.type === 'open') isSpinning = ++connections > 14;
      return isSpinning
        ? { ...(message.type === 'open' && inner(message)), wake: message.now + 1 }
        : inner(message);
    };
    const report = await run(sender);
    expect(report.scenarios).toBeGreaterThan(0);
    expect(report.ok).toBe(false);
    expect(unjudgedIn(report)).toMatchObject([{ property: 'eventual-delivery' }]);
  });

  test('is not the end of an RTO with no cap, which is waited for', async () => {
    const text = scenario('write 1000', 'lose segment 1', 'lose retransmission 1-11');
    const report = await replaySender(text, { sender: senderOf({ maxRtoUs: Infinity }) });
    expect(deliveryIn(report)).toMatchObject({ verdict: 'holds', exercised: 1 });
  });

  test('is not the end of the longest scenario', async () => {
    const report = await replaySender(scenario('write 20000000'), { sender: senderOf() });
    expect(deliveryIn(report)).toMatchObject({ verdict: 'holds', exercised: 1 });
  });
});

describe('the window of RFC 5681', () => {
  const greedy = (fields) => adding(fields, senderOf({ firstWindow: 60, claims: false, shows: false }));
  const BULK = scenario('write 40000');

  test.each([
    {},
    { implement: ['newreno'] },
    { implements: null },
    { implements: ['rto'] },
    { implements: ['receiver'] },
    { implements: ['limited-transmit'] },
    { implements: ['fast-timeout'] },
  ])('is demanded of a sender that answers %j', async (fields) => {
    expect(violatedIn(await replaySender(BULK, { sender: greedy(fields) }))).toMatchObject([
      { clause: 'rfc5681/3.1/initial-window', reason: expect.stringContaining('"implements": ["cubic"]') },
    ]);
  });

  test('is not demanded of one that says "implements": [], or claims another', async () => {
    expect((await replaySender(BULK, { sender: greedy({ implements: [] }) })).ok).toBe(true);
    expect((await run(modelSender('cubic', { claims: false }))).ok).toBe(false);
    expect((await run(modelSender('cubic'))).ok).toBe(true);
  });

  test.each(['reno', 'newreno', 'sack', 'f-rto', 'eifel with sack', 'dsack undo'])(
    'is kept by %s, which claims nothing',
    async (name) => {
      for (const shows of [true, false])
        expect(violatedIn(await run(senderOf({ ...STYLES[name], shows, claims: false })))).toEqual([]);
    },
  );

  test('a misspelt field is pointed out', async () => {
    const { warnings } = await replaySender(BULK, { sender: greedy({ Implement: [] }) });
    expect(warnings).toEqual([expect.stringMatching(/"Implement"; did you mean "implements"/)]);
  });
});

describe('what is asked for and cannot be judged', () => {
  const declining = (fields = {}) => {
    const inner = senderOf({ shows: false });
    return adding({ sack: false, timestamps: false, ...fields }, (message) =>
      inner(message.type === 'open' ? { ...message, sack: false, timestamps: false } : message),
    );
  };

  test.each([
    [{ profile: 'sack-recovery' }, {}, 'sack-recovery', /needs SACK, which the sender declines/],
    [{ profile: 'newreno+eifel' }, {}, 'eifel', /needs timestamps/],
    [{ profile: 'receiver' }, {}, 'receiver', /a live test judges the sender/],
    [{ profile: 'westwood-br' }, {}, 'westwood-br', /needs cwnd and ssthresh/],
    [{ profile: 'f-rto', network: ['loss'] }, {}, 'f-rto', /no run called for an undo/],
    [{ profile: 'fast-timeout' }, {}, 'fast-timeout', /none of its rules/],
    [{}, { implements: ['newreno', 'eifel'] }, 'eifel', /which the sender declines/],
    [{ network: ALL_CLASSES, runs: 1 }, {}, 'spike', /no such fault struck/],
  ])('fails the test: %j, %j', async (options, fields, property, reason) => {
    const report = await run(declining(fields), options);
    expect(report.ok).toBe(false);
    expect(violatedIn(report)).toEqual([]);
    expect(unjudgedIn(report)).toContainEqual(
      expect.objectContaining({ property, verdict: 'inconclusive', reason: expect.stringMatching(reason) }),
    );
  });

  test('is no breach to assertSender', async () => {
    await expect(assertSender(declining(), { profile: 'eifel', runs: 1 })).rejects.toThrow(
      /could not be judged[\s\S]*needs timestamps/,
    );
  });

  test('fails a replay under a profile, and is a warning for a claim that one scenario makes moot', async () => {
    const sender = adding({ implements: ['newreno', 'eifel'] }, senderOf());
    const text = scenario('write 1000');
    expect(await replaySender(text, { sender })).toMatchObject({ ok: true, warnings: [expect.any(String)] });
    expect((await replaySender(text, { sender, profile: 'eifel' })).ok).toBe(false);
  });

  test.each([
    [{ runs: 0 }, /runs: "0" is not a whole number/],
    [{ runs: Number.NaN }, /runs/],
    [{ seed: 0.5 }, /seed/],
    [{ timeoutMs: 0 }, /timeoutMs/],
    [{ network: ['los'] }, /did you mean "loss"/],
    [{ profile: 'vegas[alpha=2]' }, /cannot hold a sender to "alpha" of vegas/],
    [{ sender: adding({ implements: ['rto[maxRtoUs=4000000]'] }, senderOf()) }, /"maxRtoUs" of rto/],
    [{ sender: undefined, linux: true, packets: true }, /--packets is for --exec and --module/],
  ])('is refused: %j', async (options, message) => {
    await expect(run(senderOf(), options)).rejects.toThrow(message);
  });

  test.each([
    ['ssthresh 4000', /"ssthresh 4000" cannot be played/],
    ['echo-congestion ack 1', /carries no ECN-Echo/],
    ['profile std-proxy', /std-proxy cannot be played/],
  ])('is refused in a scenario: %s', async (line, message) => {
    await expect(replaySender(scenario(line, 'write 1000'), { sender: senderOf() })).rejects.toThrow(message);
  });

  test('half a window is named as the cause', async () => {
    const report = await run(adding({ ssthresh: undefined }, senderOf()), { runs: 1 });
    expect(report).toMatchObject({
      showsWindow: false,
      warnings: [expect.stringMatching(/without "ssthresh"/)],
    });
  });
});

test('a counterexample that does not replay is put down to a sender that is not deterministic', async () => {
  let [connections, sender] = [0, senderOf()];
  const moody = (message) => {
    if (message.type === 'open') sender = senderOf({ firstWindow: ++connections % 2 ? 60 : 0 });
    return sender(message);
  };
  const report = await run(moody);
  expect(report.ok).toBe(false);
  expect(violatedIn(report)[0].reason).toMatch(/not deterministic/);
  expect(violatedIn(await run(senderOf({ firstWindow: 60 })))[0].reason).toBeUndefined();
});

test('the wrap does not hold for a sender that differs from itself', async () => {
  let [timerScale, sender] = [1, senderOf()];
  const jittery = (message) => {
    if (message.type === 'open') sender = senderOf({ timerScale: ++timerScale });
    return sender(message);
  };
  const report = await replaySender(scenario('seq 4294967000', 'write 2000', 'lose segment 2'), {
    sender: jittery,
  });
  expect(report.ok).toBe(true);
  expect(report.results).toContainEqual(
    expect.objectContaining({ property: 'wrap-invariance', verdict: 'inconclusive' }),
  );
});
