import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { replaySender, testSender } from '../../../../cli/index.js';
import { ackspec } from '../../../support/cli.js';
import { senderOf } from '../../../support/senders/sender.js';
import { ticking } from '../../../support/senders/ticking.js';
import { receiverStack, stackOf } from '../../../support/senders/whole-stack.js';

const scenario = (lines) => `ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`;
const violatedIn = ({ results }) => results.filter(({ verdict }) => verdict === 'violated');

describe('the window scale', () => {
  const LARGE = scenario('mss 8000; window 1000001; write 4000000');
  const play = (style) => replaySender(LARGE, { sender: stackOf(senderOf(), style), packets: true });

  test('carries a megabyte, to the nearest unit', async () => {
    expect(await play({})).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/played as 1000000/)],
    });
  });

  test('is not used with a stack that declines it', async () => {
    expect(await play({ hasScale: false })).toMatchObject({
      ok: true,
      warnings: [expect.stringMatching(/as 65535/)],
    });
  });

  test('shows a stack that misreads it', async () => {
    const text = scenario('mss 8000; window 100000; write 900000');
    const report = await replaySender(text, {
      sender: stackOf(senderOf(), { readsScale: false }),
      packets: true,
    });
    expect(violatedIn(report)).toMatchObject([{ kind: 'beyond-window' }]);
  });
});

test.each([
  [null, true, []],
  ['no-cwr', true, ['no-cwr']],
  ['no-cwr', false, []],
])(
  'ECN in real headers: the fault %s, where the handshake agrees is %s, shows %j',
  async (fault, hasEcn, kinds) => {
    const sender = stackOf(senderOf({ ecn: hasEcn, shows: false }, fault), { hasEcn });
    const text = scenario('options ecn; write 20000; mark segment 2');
    const report = await replaySender(text, {
      sender,
      packets: true,
      profile: hasEcn ? 'newreno+ecn' : 'newreno',
    });
    expect(violatedIn(report).map(({ kind }) => kind)).toEqual(kinds);
    expect(report.results.some(({ property, exercised }) => property === 'ecn-flags' && exercised > 0)).toBe(
      hasEcn,
    );
  },
);

describe('a receiver', () => {
  const options = (fault) => ({
    sender: receiverStack(fault),
    packets: true,
    role: 'receiver',
    seed: 1,
    runs: 60,
  });

  test('that is correct exercises every property, and breaks none', async () => {
    const { results } = await testSender(options(null));
    expect(results.map(({ verdict }) => verdict)).toEqual(['holds', 'holds', 'holds']);
  });

  test.each([
    ['acks-over-holes', 'rfc9293/3.8/deliver'],
    ['delays-duplicates', 'rfc5681/4.2/out-of-order'],
    ['delays-for-long', 'rfc5681/4.2/max-delay'],
    ['echoes-latest', 'rfc7323/4.3/2'],
    ['sacks-segment-alone', 'rfc2018/4/first-block'],
    ['dsacks-whole-segment', 'rfc2883/4/3'],
  ])('that %s breaks %s, in a scenario that replays', async (fault, clause) => {
    const { counterexample } = violatedIn(await testSender(options(fault))).find(
      (each) => each.clause === clause,
    );
    expect(counterexample.match(/^send /gm).length).toBeLessThanOrEqual(3);
    expect(violatedIn(await replaySender(counterexample, options(fault)))).not.toEqual([]);
    expect(violatedIn(await replaySender(counterexample, options(null)))).toEqual([]);
  });

  test('needs packets', async () => {
    await expect(testSender({ sender: senderOf(), role: 'receiver' })).rejects.toThrow(
      /--packets or --linux/,
    );
  });
});

test('a sender that runs its idle ticks ahead is judged the same, in far fewer messages', async () => {
  const text = scenario('write 9000; write 9000 at 20s; lose segment 9; lose retransmission 1-2');
  const play = async (runsAhead) => {
    const inner = ticking(senderOf({}, 'no-backoff'), 10_000);
    let messages = 0;
    const sender = (message) => {
      messages++;
      let answer = inner(message);
      while (runsAhead && !answer.send?.length && answer.wake < message.until)
        answer = { ...inner({ type: 'timer', now: answer.wake }), at: answer.wake };
      return answer;
    };
    return [(await replaySender(text, { sender })).results, messages];
  };
  const [[slow, many], [quick, few]] = [await play(false), await play(true)];
  expect(quick).toEqual(slow);
  expect(few).toBeLessThan(many / 10);
});

test.each([
  ['write 24000; lose ack 3-4; lose segment 20', []],
  ['write 1200; lose segment 1; lose retransmission 1', ['rfc9260/6.3.3/E2']],
])('the SCTP of werift, on "%s", breaks %j', (lines, clauses) => {
  const module = join(import.meta.dirname, '../../../stacks/werift-sctp.mjs');
  const words = ['replay', '-', '--module', module, '--packets', '--profile', 'sctp', '--json'];
  const { stdout } = ackspec(words, scenario(`mss 1200; seq 4294967290; ${lines}`));
  expect(violatedIn(JSON.parse(stdout)).map(({ clause }) => clause)).toEqual(clauses);
});
