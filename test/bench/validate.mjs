// `validate` on generated captures, and on the file that CAPTURE names.
// It needs tshark, tcptrace, and 1.1 GB in the temporary folder.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { writeManyFlows, writeOneFlow } from './big-captures.mjs';
import { best, ourCommand, row, timed } from './measure.mjs';

const REPEATS = 3;
const OURS = ourCommand('validate');
const PEERS = {
  tshark: ['tshark', ['-n', '-q', '-z', 'io,stat,0,tcp.analysis.retransmission', '-r']],
  tcptrace: ['tcptrace', ['-n', '-l']],
};
const ALL = [OURS, ...Object.values(PEERS)];

function timesOn(path, units, commands) {
  const options = { stdio: ['ignore', 'ignore', 'pipe'] };
  const runs = commands.map(([command, args]) => () => ({
    ...timed(command, [...args, path], options),
    units,
  }));
  return best(runs, REPEATS);
}

/** Writes a capture, and times each command on it. */
function onCapture(write, sizes, commands = [OURS]) {
  const folder = mkdtempSync(join(tmpdir(), 'ackspec-bench-'));
  const path = join(folder, 'capture.pcap');
  try {
    return timesOn(path, write(path, ...sizes), commands);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const besidePeers = (size, [own, ...peers]) =>
  Object.keys(PEERS).map((name, at) => row('`validate`', size, own, name, peers[at]));

export const VALIDATE_BENCHMARKS = {
  validate() {
    const times = onCapture(writeManyFlows, [1e6], ALL);
    const [large] = onCapture(writeManyFlows, [1e7]);
    return [
      ...besidePeers('1 M simulated packets', times),
      row('`validate`', '10 M simulated packets', large, '1 M', times[0]),
    ];
  },
  capture() {
    const path = process.env.CAPTURE;
    return path === undefined ? [] : besidePeers(basename(path), timesOn(path, 1, ALL));
  },
  'validate-window'() {
    const [[small], [large]] = [100, 1e5].map((window) => onCapture(writeOneFlow, [1e6, window]));
    return [row('`validate`, one flow', 'a window of 100,000', large, 'a window of 100', small)];
  },
};
