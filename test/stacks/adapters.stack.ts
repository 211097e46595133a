import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { replaySender, testSender } from '../../cli/index.js';
import { ROOT, scenarioOf, violatedIn } from './departures.js';

const STACKS = {
  lwip: {
    appears: ['reno'],
    departures: [
      ['half-of-cwnd', 'too-shallow', 'rfc5681/3.1/eq4'],
      ['lwip-second-timeout', 'second-timeout', 'rfc5681/3.1/hold-ssthresh'],
      ['lost-backoff', 'ambiguous-sample', 'rfc6298/3/karn'],
      ['lwip-window-of-bad-ack', 'beyond-window', 'rfc9293/3.8.6/window'],
      ['lwip-recovery-outlasts-timeout', 'slow-start', 'rfc5681/3.1/slow-start'],
      ['no-restart', 'not-restarted', 'rfc5681/4.1/restart'],
    ],
  },
  gvisor: {
    appears: ['newreno', 'rack'],
    departures: [
      ['stretch-ack', 'over-cwnd', 'rfc5681/2/window'],
      ['gvisor-old-window', 'beyond-window', 'rfc9293/3.8.6/window'],
      ['gvisor-pipe', 'over-pipe', 'rfc8985/9.3/cwnd'],
      ['lost-backoff', 'ambiguous-sample', 'rfc6298/3/karn'],
      ['gvisor-holes-wait', 'left-to-timer', 'rfc8985/6.2/5'],
      ['gvisor-no-window', 'early', 'rfc8985/6.2/4'],
      ['gvisor-old-probe', 'old-data', 'rfc8985/7.3/new-data'],
    ],
  },
};

describe.each(Object.entries(STACKS))('%s', (name, { appears, departures }) => {
  const target = { exec: JSON.stringify(join(ROOT, 'dist/stacks', name)), packets: true, timeoutMs: 120_000 };

  test.each(departures)('%s shows %s', async (scenario, kind, clause) => {
    expect(violatedIn(await replaySender(scenarioOf(scenario), target))).toContainEqual(
      expect.objectContaining({ kind, clause }),
    );
  });

  test('a search finds no kind of departure that the manual lacks', async () => {
    const report = await testSender({ ...target, seed: 1, runs: 200 });
    expect(report).toMatchObject({ scenarios: 200, appears });
    const known = departures.map(([, kind]) => kind);
    expect(violatedIn(report).filter(({ kind }) => !known.includes(kind))).toEqual([]);
  });
});
