import { resolveProfile, resolveTcpProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { formatNetwork, type NetworkClass } from '../../../spec/network-classes.js';
import { fails, REPORT_VERSION, type Report } from '../../../spec/result.js';
import { PEER_OPTIONS, type Scenario } from '../../../spec/scenario/scenario.js';
import { Examiner } from './examiner.js';
import { Tally } from './results.js';
import { scenariosFor } from './scenarios.js';
import { type Case, repeats, shrink, wayOf } from './shrink.js';
import { survey } from './survey.js';
import { type TargetOptions, withTarget } from './target.js';

/** Whom to test, and by what rules. */
export interface SenderOptions extends TargetOptions {
  /** In place of what the sender claims. */
  readonly profile?: string | undefined;
  /** Whether a violated `should` fails the run too. */
  readonly strict?: boolean | undefined;
}

/** How to test a sender. */
export interface TestOptions extends SenderOptions {
  /** Scenarios; 1,000 when absent, or 60 on a real clock. */
  readonly runs?: number | undefined;
  /** A fresh one when absent. */
  readonly seed?: number | undefined;
  /** These faults together, and no others. */
  readonly network?: readonly NetworkClass[] | undefined;
  /** Told as scenarios are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** What `testSender` found. */
export interface TestReport extends Report {
  /** The machines that the sender claimed, and those that it acts like in a few plain experiments. */
  readonly claims: readonly string[];
  readonly appears: readonly string[];
  readonly showsWindow: boolean;
  /** The undos that were seen and judged. */
  readonly undos: number;
  /** On a real clock: runs that were thrown away because the path was late, and findings that did not repeat. */
  readonly lateRuns: number;
  readonly unrepeated: number;
}

const RUNS = { virtual: 1000, real: 60 };
/** Once something is violated, a sender that storms is not played on beyond this. */
const EVENTS_PER_RUN = 1000;
/** On a real clock, how many scenarios are tried for each way of failing. */
const CHANCES = 3;

/** The id that results go under. */
export function profileName({ claims }: Examiner, profile: string | undefined): string {
  return profile === undefined ? [...claims].join('+') || 'any' : resolveProfile(profile).id;
}

class Search {
  readonly tally = new Tally();
  unrepeated = 0;
  /** For each way of failing, the shortest few cases. */
  private readonly found = new Map<string, Case[]>();

  constructor(private readonly examiner: Examiner) {}

  async play(
    scenarios: Iterable<Scenario>,
    runs: number,
    onProgress: TestOptions['onProgress'],
  ): Promise<void> {
    const { examiner, found, tally } = this;
    for (const scenario of scenarios) {
      const trial = await examiner.try(scenario);
      if (trial === null) continue;
      tally.take(trial);
      onProgress?.(tally.trials, runs);
      for (const charge of trial.charges) {
        const cases = [...(found.get(wayOf(charge)) ?? []), { charge, trial }];
        cases.sort((a, b) => a.charge.finding.eventIndex - b.charge.finding.eventIndex);
        found.set(wayOf(charge), cases.slice(0, CHANCES));
      }
      if (found.size > 0 && examiner.events > EVENTS_PER_RUN * Math.max(runs, RUNS.virtual)) return;
    }
  }

  async conclude(): Promise<Case[]> {
    const { examiner, found } = this;
    const width = Math.ceil(examiner.target.lines.length / Math.max(1, found.size));
    const settle = async (cases: readonly Case[]): Promise<Case[]> => {
      for (const each of cases)
        if (await repeats(examiner, each)) return [await shrink(examiner, each, width)];
      this.unrepeated++;
      return [];
    };
    return (await Promise.all([...found.values()].map(settle))).flat();
  }
}

/** Plays the adversary against someone else's sender, and gives each property a verdict. */
export function testSender(options: TestOptions): Promise<TestReport> {
  const { profile, network = null, seed = Math.floor(Math.random() * 2 ** 31) } = options;
  if (profile !== undefined) resolveTcpProfile(profile, 'a live test');
  return withTarget(options, async (target) => {
    const runs = options.runs ?? (target.isRealTime ? RUNS.real : RUNS.virtual);
    const examiner = new Examiner(target, profile);
    const { appears, rtoUs, showsWindow } = await survey(examiner);
    const named = profile === undefined ? [...examiner.claims] : [profile];
    const needs = PEER_OPTIONS.filter((option) =>
      named.some((id) => resolveProfile(id).needs.includes(option)),
    );
    const scenarios = scenariosFor({ needs, rtoUs, network }, seed, runs);
    const search = new Search(examiner);
    await Promise.all(target.lines.map(() => search.play(scenarios, runs, options.onProgress)));
    const { tally } = search;
    if (tally.trials === 0)
      throw new InputError('the path ran late in every scenario; the machine is too busy');
    const { events } = examiner;
    const cases = await search.conclude();
    const results = tally.results(
      profileName(examiner, profile),
      network ? formatNetwork(network) : 'any',
      cases,
    );
    return {
      version: REPORT_VERSION,
      ok: !results.some((result) => fails(result, options.strict)),
      seed,
      scenarios: tally.trials,
      events,
      results,
      warnings: examiner.warnings(),
      claims: [...examiner.claims],
      appears,
      showsWindow,
      undos: tally.undos,
      lateRuns: examiner.lateRuns,
      unrepeated: search.unrepeated,
    };
  });
}
