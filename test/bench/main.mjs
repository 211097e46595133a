// npm run bench -- [NAME...]
// Prints the table of docs/benchmarks.md. It takes about twenty minutes, and wants an idle machine.
import { COMMAND_BENCHMARKS } from './commands.mjs';
import { ENGINE_BENCHMARKS } from './engines.mjs';
import { SEARCH_BENCHMARKS } from './search.mjs';
import { STATE_BENCHMARKS } from './states.mjs';
import { VALIDATE_BENCHMARKS } from './validate.mjs';

const BENCHMARKS = {
  ...SEARCH_BENCHMARKS,
  ...STATE_BENCHMARKS,
  ...ENGINE_BENCHMARKS,
  ...VALIDATE_BENCHMARKS,
  ...COMMAND_BENCHMARKS,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const stranger = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (stranger !== undefined) {
  console.error(`There is no benchmark "${stranger}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}

const rounded = (value) => Number(value.toPrecision(value < 10 ? 2 : 3));
const cost = ({ cpuSeconds, peakMiB }) =>
  `${rounded(cpuSeconds)} s${peakMiB ? `, ${Math.round(peakMiB)} MiB` : ''}`;
const print = (...cells) => console.log(`| ${cells.join(' | ')} |`);

print('work', 'size', 'ackspec', 'peer', 'its cost', 'our speed');
print(...Array(6).fill('---'));
for (const name of names) {
  for await (const { work, size, own, peer, speedup } of await BENCHMARKS[name]())
    print(work, size, cost(own), ...(peer ? [peer.name, cost(peer), `${rounded(speedup)}x`] : ['', '', '']));
}
