// `validate` on generated captures, and on the file that CAPTURE names.
// It needs tshark, tcptrace, and 2 GB in the temporary folder.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { writeManyFlows, writeOneFlow } from './big-captures.mjs';
import { inTurns, ourCommand, row } from './measure.mjs';

const REPEATS = 2;
const PEERS = {
  tshark: ['tshark', '-n', '-q', '-z', 'io,stat,0,tcp.analysis.retransmission', '-r'],
  tcptrace: ['tcptrace', '-n', '-l'],
};

const ours = (path) => ({ command: ourCommand('validate', path) });

/** Writes a capture for each of `writers`, and gives `work` their paths and sizes. */
async function withCaptures(writers, work) {
  const folder = mkdtempSync(join(tmpdir(), 'ackspec-bench-'));
  try {
    const paths = writers.map((_, at) => join(folder, `${at}.pcap`));
    return await work(writers.map((write, at) => ({ path: paths[at], units: write(paths[at]) })));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function besidePeers(size, path) {
  const jobs = Object.values(PEERS).map((command) => ({ command: [...command, path] }));
  const [own, ...peers] = await inTurns([ours(path), ...jobs], REPEATS);
  return Object.keys(PEERS).map((name, at) => row('`validate`', size, own, name, peers[at]));
}

/** The peer of a large capture is a small one. */
async function scaling(work, smallName, largeName, captures) {
  const costs = await inTurns(
    captures.map(({ path }) => ours(path)),
    REPEATS,
  );
  const [small, large] = costs.map((cost, at) => ({ ...cost, units: captures[at].units }));
  return row(work, largeName, large, smallName, small);
}

export const VALIDATE_BENCHMARKS = {
  validate: () =>
    withCaptures(
      [1e6, 1e7].map((packets) => (path) => writeManyFlows(path, packets)),
      async (captures) => [
        ...(await besidePeers('1 M simulated packets', captures[0].path)),
        await scaling('`validate`', '1 M', '10 M simulated packets', captures),
      ],
    ),
  capture() {
    const path = process.env.CAPTURE;
    return path === undefined ? [] : besidePeers(basename(path), path);
  },
  'validate-window': () =>
    withCaptures(
      [100, 1e5].map((window) => (path) => writeOneFlow(path, 1e7, window)),
      async (captures) => [
        await scaling(
          '`validate`, 10 M packets of one flow',
          'a window of 100',
          'a window of 100,000',
          captures,
        ),
      ],
    ),
};
