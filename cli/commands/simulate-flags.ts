import { Option } from 'commander';
import { at, InputError } from '../../spec/errors.js';
import type { Experiment, Sweep } from '../../spec/experiment/experiment.js';
import { parseDurationUs, parseRateBps, parseShare } from '../../spec/units.js';
import { counted, parsed, seedOption } from '../options.js';

/** The flags that are settings of an experiment, under the settings' own names. */
export type SettingFlags = Partial<Experiment> & { readonly flow?: readonly string[] };

const MOST = 1_000_000;

/** A flag that the experiment takes as it was typed, once `read` has accepted it. */
function written(flags: string, description: string, read: (text: string) => unknown): Option {
  return parsed(flags, description, (text) => {
    read(text);
    return text;
  });
}

function parseFlag(text: string): boolean {
  if (text === 'true' || text === 'false') return text === 'true';
  throw new InputError(`${JSON.stringify(text)} is neither true nor false`);
}

function parseSweep(text: string): Sweep {
  const [, parameter, list] = /^\s*([^=\s]+)\s*=(.+)$/.exec(text) ?? [];
  if (parameter === undefined || list === undefined)
    throw new InputError(`${JSON.stringify(text)} is not a setting and its values, such as loss=0.1%,1%`);
  // A comma inside brackets belongs to a profile's parameters.
  const values = list.split(/,(?![^[]*\])/).map((word) => word.trim());
  return {
    parameter: parameter.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
    values: values.map((word) =>
      /^(\d+|true|false)$/.test(word) ? JSON.parse(word.replace(/^0+\B/, '')) : word,
    ),
  };
}

export function settingOptions(): Option[] {
  return [
    new Option('--flow <profile[:count]>', 'flows of a profile; repeatable (default: newreno)').argParser(
      (text, earlier: string[] = []) => [...earlier, text],
    ),
    new Option('--engine <name>', 'the real machines, or their equations (default: packet)').choices([
      'packet',
      'fluid',
    ]),
    written(
      '--rate <rate>',
      'of the bottleneck, or mahimahi:FILE for a trace (default: 10Mbps)',
      (text) => /^\s*mahimahi:/i.test(text) || parseRateBps(text),
    ),
    written('--rtt <time>', 'propagation, both ways (default: 100ms)', parseDurationUs),
    counted('--buffer <packets>', 'packets that can wait (default: one BDP)', 0, MOST),
    new Option('--queue <name>', 'at the bottleneck (default: drop-tail)').choices([
      'drop-tail',
      'red',
      'codel',
      'fq-codel',
    ]),
    parsed(
      '--ecn <true|false>',
      'whether RED and CoDel mark ECN-capable packets, or drop them (default: true)',
      parseFlag,
    ),
    counted('--mark-above <packets>', 'mark ECN-capable packets above this queue, as DCTCP needs', 0, MOST),
    written('--loss <share>', 'random loss of data, such as 1%', parseShare),
    written('--duration <time>', 'simulated time (default: 20s)', parseDurationUs),
    written('--warmup <time>', 'time left out of the measures', parseDurationUs),
    new Option('--size <bytes>', 'of each flow, such as 100kB or pareto:100kB (default: endless)'),
    written('--spread <time>', 'start each flow at a random time within this', parseDurationUs),
    counted('--mss <bytes>', 'payload; 40 bytes of headers cross the link too (default: 1000)', 1, 65_495),
    counted('--initial-window <segments>', "the first cwnd (default: RFC 5681's)", 1, MOST),
    counted('--ssthresh <segments>', 'the first ssthresh (default: no limit)', 2, MOST),
    counted('--receive-window <segments>', "the receiver's buffer (default: no limit)", 1, MOST),
    written('--ack-delay <time>', 'delayed ACKs (default: every segment at once)', parseDurationUs),
    written(
      '--step <time>',
      "the fluid engine's step (default: rtt/32, or rtt/64 with RED)",
      parseDurationUs,
    ),
    seedOption(),
    counted('--seeds <n>', 'runs of each point, for a mean and its interval', 1, 1000),
    new Option(
      '--sweep <setting=a,b>',
      'run once for each value, as in loss=0.1%,1% or profile=cubic,vegas; repeated, a grid',
    ).argParser((text, earlier: Sweep[] = []) => [...earlier, at('--sweep', () => parseSweep(text))]),
  ];
}
