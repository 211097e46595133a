// Scores `ackspec test`: alarms on correct senders, faults caught, and the speed of a subprocess.
// Usage: node test/bench/senders.mjs [correct|faults|modern-correct|modern-faults|depth|speed] [SEEDS] [RUNS] [PATTERN], after `npm run build`.
import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);
const { senderOf } = await jiti.import('../support/senders/sender.ts');
const [part = 'speed', seeds = 20, runs = 1000, pattern = ''] = process.argv.slice(2);

const violatedIn = ({ results }) => results.filter(({ verdict }) => verdict === 'violated');
const chosen = (table) => Object.entries(table).filter(([name]) => new RegExp(pattern).test(name));
const run = async (options) =>
  (await import('../../dist/cli/index.js')).testSender({ runs: Number(runs), ...options });

async function countAlarms(styles, senderFor) {
  for (const [name, style] of chosen(styles)) {
    const alarms = [];
    for (let seed = 1; seed <= seeds; seed++) {
      for (const shows of [true, false])
        alarms.push(...violatedIn(await run({ sender: senderFor(style, shows), seed })));
    }
    console.log(`${name}: ${alarms.length} alarms`);
    for (const { message, counterexample } of alarms) console.log(`${message}\n${counterexample}`);
    if (alarms.length > 0) process.exitCode = 1;
  }
}

async function correct() {
  const { STYLES } = await jiti.import('../support/senders/style.ts');
  await countAlarms(STYLES, (style, shows) => senderOf({ ...style, shows }));
}

async function modernCorrect() {
  const { STYLES, modernSender } = await jiti.import('../support/modern/index.ts');
  await countAlarms(STYLES, (style, showsWindow) => modernSender(style, { showsWindow }));
}

async function modernFaults() {
  const { FAULTS, modernSender } = await jiti.import('../support/modern/index.ts');
  const totals = [0, 0];
  for (const [fault, { style, level }] of chosen(FAULTS)) {
    const caught = [0, 0];
    for (const [at, showsWindow] of [true, false].entries()) {
      const sender = modernSender(style, { fault, showsWindow });
      for (let seed = 1; seed <= seeds; seed++)
        caught[at] += Math.sign(violatedIn(await run({ sender, seed })).length);
      totals[at] += Math.sign(caught[at]);
    }
    console.log(`${fault} (${level}): caught on ${caught[0]} seeds shown, and ${caught[1]} hidden`);
  }
  console.log(`Of ${chosen(FAULTS).length} faults, ${totals[0]} are caught shown, and ${totals[1]} hidden.`);
}

async function faults() {
  const { FAULTS } = await jiti.import('../support/senders/faults.ts');
  for (const [fault, [sight, , style]] of chosen(FAULTS)) {
    let [caught, failed, lines] = [0, 0, 0];
    const sender = senderOf({ ...style, claims: sight !== 'packets', shows: sight === 'window' }, fault);
    for (let seed = 1; seed <= seeds; seed++) {
      const report = await run({ sender, seed });
      const lengths = violatedIn(report).map(
        ({ counterexample }) => counterexample.trim().split('\n').length,
      );
      caught += Math.sign(lengths.length);
      failed += Number(!report.ok);
      if (lengths.length > 0) lines = Math.max(lines, Math.min(...lengths));
    }
    console.log(
      `${fault}, from its ${sight}: caught on ${caught} of ${seeds} seeds, ${failed} as a must, in ${lines} lines`,
    );
    if (caught < seeds) process.exitCode = 1;
  }
}

/** For each seeded fault, with the window shown and hidden: the scenarios to its first catch, as the median of the seeds. */
async function depth() {
  const { firstCatch } = await import('./first-catch.mjs');
  const classic = await jiti.import('../support/senders/faults.ts');
  const modern = await jiti.import('../support/modern/index.ts');
  const senders = Object.fromEntries([
    ...Object.entries(classic.FAULTS).map(([fault, [sight, , style]]) => [
      `classic ${fault}`,
      senderOf({ ...style, claims: sight !== 'packets', shows: sight === 'window' }, fault),
    ]),
    ...Object.entries(modern.FAULTS).flatMap(([fault, { style }]) => [
      [`shown ${fault}`, modern.modernSender(style, { fault, showsWindow: true })],
      [`hidden ${fault}`, modern.modernSender(style, { fault, showsWindow: false })],
    ]),
  ]);
  for (const [name, sender] of chosen(senders)) {
    const counts = [];
    for (let seed = 1; seed <= seeds; seed++) counts.push(await firstCatch(sender, seed, Number(runs)));
    console.log(`${name}: ${counts.sort((a, b) => a - b)[counts.length >> 1]}`);
  }
}

/** The shell's `times` counts the command and the sender that it started. */
function speed() {
  const exec = `"${process.execPath}" "${fileURLToPath(import.meta.url)}" serve`;
  const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const words = [process.execPath, main, 'test', '--exec', exec, '--seed', '1', '--runs', runs];
  const startMs = performance.now();
  const { stdout } = spawnSync('sh', ['-c', '"$@" | tail -1; times', 'sh', ...words], { encoding: 'utf8' });
  const [summary, , cpu] = stdout.split('\n');
  console.log(
    `${summary}\n${((performance.now() - startMs) / 1000).toFixed(1)} s; user and system time ${cpu}`,
  );
}

function serve() {
  const sender = senderOf();
  createInterface({ input: process.stdin }).on('line', (line) =>
    process.stdout.write(`${JSON.stringify(sender(JSON.parse(line)))}\n`),
  );
}

await {
  correct,
  faults,
  'modern-correct': modernCorrect,
  'modern-faults': modernFaults,
  depth,
  speed,
  serve,
}[part]();
