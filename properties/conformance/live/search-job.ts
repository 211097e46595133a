import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import { REPORT_VERSION } from '../../../spec/result.js';
import type { Addition } from './baseline.js';
import { Evidence } from './evidence.js';
import { liveScenario } from './live-scenario.js';
import type { OnProgress, Target } from './protocol.js';
import { textOf } from './results.js';
import { type Case, Runner } from './runner.js';
import { Search, type SearchTask } from './search.js';
import { shrink } from './shrink.js';
import type { TestReport } from './test-sender.js';

/** A report, and what it means for the baseline. */
export interface Searched {
  readonly report: TestReport;
  /** For each departure, a scenario that still shows it; null where it has gone. */
  readonly scenarios: readonly (string | null)[];
  readonly added: readonly Addition[];
}

const RUNS = { virtual: 1000, real: 60 };
/** An update goes on in rounds of `runs`, until so many in a row have found nothing new. */
const UPDATE_ROUNDS = { quiet: 4, virtual: 20, real: 6 };

function rareFormText({ finding: { property, kind }, run }: Case): string {
  const lines = textOf(run).trim().split('\n').slice(1).join('; ');
  return `${property}/${kind} came in a rare form that the baseline lacks, and is taken for the known departure: ${lines}`;
}

/** Plays the adversary against a target, and shrinks what it finds. */
export async function search(
  target: Target,
  task: SearchTask,
  onProgress: OnProgress | undefined,
): Promise<Searched> {
  const { network = null, seed, strict = false, departures, updates } = task;
  const runs = task.runs ?? (target.isRealTime ? RUNS.real : RUNS.virtual);
  const runner = new Runner(target, task);
  const { role, baseline } = runner;
  const evidence = new Evidence(role, network ?? []);
  const search = new Search(runner, evidence, task);
  await runner.prepare();
  const corpora = updates ? [search.corpus, search.corpus, search.departing] : [search.corpus];
  const adversaries = await Promise.all(
    corpora.map((corpus) => role.adversary(runner.play, network, corpus)),
  );
  const shown = await search.replayBaseline();
  let done = 0;
  for (let round = 1, last = updates ? UPDATE_ROUNDS.quiet : 1; round <= last; round++) {
    await search.play(adversaries, runs, () => onProgress?.(++done, last * runs));
    if (updates && (await search.accept()))
      last = Math.min(round + UPDATE_ROUNDS.quiet, UPDATE_ROUNDS[target.isRealTime ? 'real' : 'virtual']);
  }
  if (search.neverInTime === search.work.scenarios)
    throw new InputError('the path ran late in every scenario; the machine is too busy');

  // A departure that its own scenario no longer shows may still turn up in others.
  for (const departure of [...departures, ...baseline.added]) {
    const other = shown.has(departure) ? undefined : search.known.get(departure);
    if (other !== undefined)
      shown.set(departure, departures.includes(departure) ? await shrink(runner, other, 1) : other);
  }
  const known = [...departures, ...baseline.added].flatMap((departure) => {
    const each = shown.get(departure);
    return each === undefined ? [] : [{ ...each, departure }];
  });
  const found = await search.conclude();
  const rare = found.filter((each) => search.isRareForm(each));
  const cases = [...found.filter((each) => !rare.includes(each)), ...known];
  const verdicts = evidence.verdicts(network ? formatNetwork(network) : 'any', cases, strict);
  const report = {
    version: REPORT_VERSION,
    ...verdicts,
    warnings: [...verdicts.warnings, ...rare.map(rareFormText)],
    seed,
    scenarios: evidence.tally.runs,
    events: search.work.events,
    claims: [...role.claims],
    showsWindow: search.showsWindow,
    undos: evidence.tally.undos,
    cutShort: evidence.cutShort + search.neverInTime,
    lateRuns: runner.lateRuns,
    unrepeated: search.unrepeated,
    gone: departures.filter((departure) => !shown.has(departure)),
  };
  const scenarios = departures.map((departure) => {
    const run = shown.get(departure)?.run;
    if (run === undefined) return null;
    return textOf(run) === textOf({ ...run, scenario: liveScenario(departure.scenario, task.role) })
      ? departure.scenario
      : textOf(run);
  });
  return { report, scenarios, added: baseline.added };
}
