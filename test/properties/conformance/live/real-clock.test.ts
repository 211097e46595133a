import { expect, test } from 'vitest';
import { segmentLine } from '../../../../properties/conformance/live/answer.js';
import { Health } from '../../../../properties/conformance/live/failure.js';
import { inProcess } from '../../../../properties/conformance/live/in-process.js';
import { Runner } from '../../../../properties/conformance/live/runner.js';
import { repeats } from '../../../../properties/conformance/live/shrink.js';
import { parseScenario } from '../../../../spec/scenario/parse.js';
import { senderOf } from '../../../support/senders/sender.js';

const SMALL_WINDOW = parseScenario('ackspec scenario 1\nwindow 1000\nwrite 2000');

/** A target whose nth connection is late, or has the fault, as the two tests say. */
function runnerOf(isLate, isFaulty) {
  let [connections, sender] = [0, senderOf()];
  const each = (message) => {
    if (message.type === 'open') sender = senderOf({}, isFaulty(++connections) ? 'ignores-window' : null);
    return sender(message);
  };
  const clock = { listen: async (untilUs) => untilUs, isLate: () => isLate(connections) };
  const line = { ...segmentLine(inProcess('mock', each, new Health(1000))), clock };
  return new Runner({ lines: [line], isRealTime: true }, { role: 'sender', departures: [] });
}

test('a run whose path was late is not judged, but run again', async () => {
  const isEarly = (connection) => connection <= 2;
  const runner = runnerOf(isEarly, isEarly);
  expect((await runner.run(SMALL_WINDOW)).findings).toEqual([]);
  expect(runner.lateRuns).toBe(2);
});

test.each([
  [2, false],
  [3, true],
])('a finding in the first %i runs stands: %s', async (faulty, stands) => {
  const runner = runnerOf(
    () => false,
    (connection) => connection <= faulty,
  );
  const run = await runner.run(SMALL_WINDOW);
  expect(await repeats(runner, { run, finding: run.findings[0] })).toBe(stands);
});
