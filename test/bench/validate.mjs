// `validate` on generated captures. It needs tshark, tcptrace, and 1.1 GB in the temporary folder.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeManyFlows, writeOneFlow } from './big-captures.mjs';
import { best, ourCommand, row, timed } from './measure.mjs';

const REPEATS = 3;
const OURS = ourCommand('validate');
const PEERS = {
  tshark: ['tshark', ['-n', '-q', '-z', 'io,stat,0,tcp.analysis.retransmission', '-r']],
  tcptrace: ['tcptrace', ['-n', '-l']],
};

/** Writes a capture, and times each command on it. */
function onCapture(write, sizes, commands = [OURS]) {
  const folder = mkdtempSync(join(tmpdir(), 'ackspec-bench-'));
  const path = join(folder, 'capture.pcap');
  try {
    const units = write(path, ...sizes);
    const options = { stdio: ['ignore', 'ignore', 'pipe'] };
    const runs = commands.map(([command, args]) => () => ({
      ...timed(command, [...args, path], options),
      units,
    }));
    return best(runs, REPEATS);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const VALIDATE_BENCHMARKS = {
  validate() {
    const [own, ...peers] = onCapture(writeManyFlows, [1e6], [OURS, ...Object.values(PEERS)]);
    const [large] = onCapture(writeManyFlows, [1e7]);
    return [
      ...Object.keys(PEERS).map((name, at) => row('`validate`', '1 M packets', own, name, peers[at])),
      row('`validate`', '10 M packets', large, '1 M packets', own),
    ];
  },
  'validate-window'() {
    const [[small], [large]] = [100, 1e5].map((window) => onCapture(writeOneFlow, [1e6, window]));
    return [row('`validate`, one flow', 'a window of 100,000', large, 'a window of 100', small)];
  },
};
