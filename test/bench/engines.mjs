// The packet and fluid engines. The rows with ns-2 need Debian's ns2.
import { best, ourCommand, row, timed } from './measure.mjs';
import { experimentOf, nsArguments } from './ns2.mjs';

const REPEATS = 2;

const counted = (run) => ({ ...run, units: JSON.parse(run.stdout).packetsSent });
const ours = (experiment) => () =>
  counted(
    timed(...ourCommand('simulate', '-', '--json'), { input: JSON.stringify({ version: 1, ...experiment }) }),
  );

function besideNs2() {
  return [1000, 10_000].map((durationS) => {
    const path = { rateBps: 1e7, rttMs: 100, bufferPackets: 120, loss: 0, durationS };
    const each = { ...path, profile: 'newreno', flows: 1, ssthreshSegments: 60, initialWindow: 2 };
    const [peer, own] = best(
      [() => counted(timed('ns', nsArguments(each, 1))), ours(experimentOf(each))],
      REPEATS,
    );
    return row('packet engine, one flow', `${(own.units / 1e6).toFixed(1)} M packets`, own, 'ns-2', peer);
  });
}

/** About ten million packets, whatever the size of the pipe. */
function pipe(count, window, profile = 'newreno') {
  const packets = count * window;
  const rate = `${packets * 83_200}bps`;
  return { flows: [{ profile, count }], rate, ssthresh: window, duration: `${1e6 / packets}s` };
}

/** The same pipe in ns-2. */
function theirs({ rate, ssthresh, duration }) {
  const path = { rateBps: Number.parseInt(rate, 10), rttMs: 100, bufferPackets: ssthresh, loss: 0 };
  const flow = { profile: 'newreno', flows: 1, ssthreshSegments: ssthresh, initialWindow: 4 };
  return () =>
    counted(timed('ns', nsArguments({ ...path, ...flow, durationS: Number.parseFloat(duration) }, 1)));
}

/** The peer of a large pipe is the same engine on a small one. */
function scaling(work, [smallName, small], [largeName, large]) {
  const [peer, own] = best([small, large], REPEATS);
  return row(work, largeName, own, smallName, peer);
}

function windows() {
  const engines = [
    ['packet engine, `newreno`', ours, 'newreno'],
    ['packet engine, `linux`', ours, 'linux'],
    ['ns-2, for comparison', theirs, 'newreno'],
  ];
  return engines.map(([work, engine, profile]) =>
    scaling(
      work,
      ['a window of 100', engine(pipe(1, 100, profile))],
      ['a window of 100,000', engine(pipe(1, 100_000, profile))],
    ),
  );
}

function fluid() {
  const experiment = { engine: 'fluid', flows: [{ profile: 'newreno', count: 100 }], rate: '100Mbps' };
  return [100, 1000].map((seconds) => {
    const [own] = best([ours({ ...experiment, duration: `${seconds}s` })], REPEATS);
    return row('fluid engine, 100 flows', `${seconds} s`, own);
  });
}

export const ENGINE_BENCHMARKS = {
  ns2: besideNs2,
  window: windows,
  flows: () => [
    scaling('packet engine', ['10 flows', ours(pipe(10, 20))], ['1,000 flows', ours(pipe(1000, 20))]),
  ],
  fluid,
};
