import type { Arbitrary } from 'fast-check';
import { mix } from '../../../spec/hash.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { seriesOf } from '../../../spec/scenario/series.js';
import { sample } from '../../runtime/fast-check.js';
import { Corpus } from '../../search/corpus.js';
import { Baseline, type Departure, isOf, isOrdinary, type LiveFinding } from './baseline.js';
import type { Evidence } from './evidence.js';
import { HANG } from './failure.js';
import { liveScenario } from './live-scenario.js';
import { textOf } from './results.js';
import type { Case, Rules, Run, Runner } from './runner.js';
import { repeats, shrink, wayOf } from './shrink.js';

/** What a search is told. */
export interface SearchTask extends Rules {
  readonly seed: number;
  readonly runs?: number | undefined;
  readonly network?: readonly NetworkClass[] | undefined;
  /** Whether to accept whatever is found, and to search on until nothing more is. */
  readonly updates?: boolean | undefined;
}

/** A scenario is drawn once all but so many of those before it are judged, so the number of lines changes nothing. */
const AHEAD = { virtual: 8, real: 48 };
/** Once the test has failed, a sender that storms, only ticks or hangs is not played on beyond these. */
const AFTER_FAILURE = { events: 1_500_000, ticks: 1_000_000, hangs: 20 };
/** How many cases are kept of each way of failing. On a real clock the first may not repeat. */
const CHANCES = 4;
/**
 * A known departure has more forms than any update can meet. One that fails as a known one does, from another cause,
 * is taken for such a form unless it comes in this many runs, or takes fewer than this many faults and writes.
 */
const RARE_FORM = { runs: 3, lines: 4 };

const hashOf = (text: string): number =>
  [...text].reduce((hash, letter) => mix(hash, letter.charCodeAt(0)), 0);
const causeOf = (finding: LiveFinding): string => `${wayOf(finding)} ${finding.clause.id} ${finding.after}`;
/** Whether one of the cases needs nothing that this one lacks. */
const hasCauseIn = (cases: readonly Case[], { finding }: Case): boolean =>
  cases.some((each) => each.finding.after.every((name) => finding.after.includes(name)));
const bySimplicity = ({ finding: a }: Case, { finding: b }: Case): number =>
  a.after.length - b.after.length || a.eventIndex - b.eventIndex;

/** Plays scenarios, and keeps the simplest cases of all that they show. */
export class Search {
  readonly corpus = new Corpus();
  /** An update must meet each departure in all its forms, so a third of its scenarios vary one that shows some. */
  readonly departing = new Corpus(1);
  /** All that has been played, and that since the test failed. */
  readonly work = { scenarios: 0, events: 0, ticks: 0, hangs: 0 };
  /** Scenarios whose path ran late at every try. */
  neverInTime = 0;
  unrepeated = 0;
  showsWindow = false;
  /** For each departure of the baseline that has been seen, its simplest case. */
  readonly known = new Map<Departure, Case>();
  private atFailure: typeof AFTER_FAILURE | undefined;
  /** The simplest few cases of each way of failing that the baseline lacks, or in an update of each cause. */
  private readonly found = new Map<string, Case[]>();
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly runner: Runner,
    private readonly evidence: Evidence,
    private readonly task: SearchTask,
  ) {}

  /** Plays the scenario of each departure, and returns those that it still shows. */
  async replayBaseline(): Promise<Map<Departure, Case>> {
    const { runner, task } = this;
    const shown = new Map<Departure, Case>();
    const replay = async (departure: Departure): Promise<void> => {
      // With all of the baseline it may pass for another departure, and without it may lie beyond one.
      const baselines = [runner.baseline, new Baseline([]), new Baseline(task.departures.filter(isOrdinary))];
      for (const baseline of baselines) {
        if (shown.has(departure)) return;
        const run = await runner.run(liveScenario(departure.scenario, task.role), undefined, baseline);
        const finding = run?.findings.find((each) => each.limit === undefined && isOf(departure, each));
        if (run && finding) shown.set(departure, { finding, run });
      }
    };
    await Promise.all(task.departures.map(replay));
    return shown;
  }

  async play(adversaries: readonly Arbitrary<Scenario>[], runs: number, onDone: () => void): Promise<void> {
    const { runner, work, task } = this;
    const ahead = runner.target.isRealTime ? AHEAD.real : AHEAD.virtual;
    const pending: Promise<Run | null>[] = [];
    for (let left = runs; left > 0 || pending.length > 0; ) {
      for (; left > 0 && pending.length < ahead; left--) {
        const given = runner.role.first?.[work.scenarios];
        const seed = mix(hashOf(String(task.seed)), work.scenarios++);
        const adversary = adversaries[left % adversaries.length] as Arbitrary<Scenario>;
        const run = runner.run(given ?? (sample(() => adversary, { seed, numRuns: 1 })[0] as Scenario));
        // The first error ends the search, and those of the runs beside it follow from that.
        run.catch(() => {});
        pending.push(run);
      }
      this.take(await (pending.shift() as Promise<Run | null>));
      onDone();
      if (this.hasSeenEnough()) left = 0;
    }
  }

  /** Shrinks one case of each way of failing, or of each of its causes. */
  async conclude(): Promise<Case[]> {
    const { runner, found } = this;
    const settle = async (cases: readonly Case[]): Promise<Case[]> => {
      const shown: Case[] = [];
      for (const each of cases) {
        if (hasCauseIn(shown, each) || !(await repeats(runner, each))) continue;
        const simplest = await shrink(runner, each, this.width);
        if (!hasCauseIn(shown, simplest)) shown.push(simplest);
        if (!this.tellsCauses(each.finding)) break;
      }
      if (shown.length > 0) return shown;
      this.unrepeated++;
      for (const { finding } of cases) this.evidence.tally.doubted.add(finding.property);
      return [];
    };
    return (await Promise.all([...found.values()].map(settle))).flat();
  }

  /** Adds all that has been found to the baseline, each with no more conditions than it needs. */
  async accept(): Promise<boolean> {
    const { runner, found } = this;
    const { baseline } = runner;
    const cases = [...found.values()].flat().filter(({ finding }) => finding.limit === undefined);
    const isUnknown = (finding: LiveFinding): boolean =>
      finding.limit === undefined && !baseline.find(finding);
    const unknownIn = async (each: Case): Promise<Case | undefined> => {
      const run = isUnknown(each.finding) ? await runner.run(each.run.scenario) : null;
      const finding = run?.findings.find(isUnknown);
      return run && finding ? { finding, run } : undefined;
    };
    let hasGrown = false;
    for (const each of cases.sort(bySimplicity)) {
      found.delete(causeOf(each.finding));
      // What has been added since may explain it. Shrinking can end at another cause, and leave this one unknown.
      for (
        let again = await unknownIn(each);
        again && (await repeats(runner, again));
        again = await unknownIn(each)
      ) {
        const simplest = await shrink(
          runner,
          again,
          runner.target.isRealTime ? runner.target.lines.length : 1,
        );
        baseline.add(simplest.finding, textOf(simplest.run));
        this.known.set(baseline.added.at(-1) as Departure, simplest);
        this.learn(simplest.run);
        hasGrown = true;
      }
    }
    return hasGrown;
  }

  isRareForm({ finding, run: { scenario } }: Case): boolean {
    return (
      this.isRare(finding) && scenario.rules.length + seriesOf(scenario.writes).length >= RARE_FORM.lines
    );
  }

  /** Where the baseline tells a way of failing by its causes, a new bug must not be reported as another form of an old one. */
  private tellsCauses(finding: LiveFinding): boolean {
    return !this.runner.target.isRealTime && this.runner.baseline.hasWayOf(finding);
  }

  private isRare(finding: LiveFinding): boolean {
    return this.runner.baseline.hasWayOf(finding) && (this.counts.get(wayOf(finding)) ?? 0) < RARE_FORM.runs;
  }

  private get width(): number {
    const { isRealTime, lines } = this.runner.target;
    return isRealTime ? Math.ceil(lines.length / this.found.size) : 1;
  }

  private take(run: Run | null): void {
    if (run === null) {
      this.neverInTime++;
      return;
    }
    const { work, task, evidence } = this;
    const before = { ...work };
    work.events += run.trace.length;
    work.ticks += run.ticks;
    work.hangs += Number(run.failure?.signature === HANG);
    this.showsWindow ||= run.showsWindow;
    evidence.take(run);
    this.learn(run);
    const fails = run.findings.map((finding) => this.note({ finding, run })).includes(true);
    if ((fails && !task.updates) || evidence.hasUnexcusedCut) this.atFailure ??= before;
  }

  private learn(run: Run): void {
    const { scenario, findings, visits, premises, trace, ticks } = run;
    const { baseline, role } = this.runner;
    const work = trace.length + ticks / 2;
    const departures = findings.flatMap((finding) => baseline.find(finding) ?? []);
    const states = departures.map(
      (each) => [hashOf(`${each.kind} ${each.clause} ${each.after}`), null] as const,
    );
    if (states.length > 0)
      this.departing.learn(scenario, { states: new Map(states), doneUs: visits.doneUs }, work);
    // Near a known departure there is mostly more of the same.
    const isOtherForm = (finding: LiveFinding): boolean =>
      baseline.hasWayOf(finding) && !baseline.find(finding);
    if (!departures.every(isOrdinary) || findings.some(isOtherForm)) return;
    visits.count(0, Object.values(premises));
    this.corpus.learn(scenario, visits, work);
    role.learn?.(run);
  }

  /** Returns whether the case fails the test. */
  private note(each: Case): boolean {
    const { found, known, task } = this;
    const { finding } = each;
    const departure = this.runner.baseline.find(finding);
    if (departure !== undefined) {
      if (bySimplicity(each, known.get(departure) ?? each) < 0 || !known.has(departure))
        known.set(departure, each);
      return false;
    }
    const key = task.updates && finding.limit === undefined ? causeOf(finding) : wayOf(finding);
    const cases = [...(found.get(key) ?? []), each].sort(bySimplicity);
    const distinct = cases.filter(
      (one, index) => !this.tellsCauses(finding) || !hasCauseIn(cases.slice(0, index), one),
    );
    found.set(key, distinct.slice(0, task.updates ? 1 : CHANCES));
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    return (
      !this.isRare(finding) &&
      finding.limit === undefined &&
      (task.strict === true || finding.clause.level === 'must')
    );
  }

  private hasSeenEnough(): boolean {
    const { work, atFailure } = this;
    // On a real clock, a finding may yet fail to repeat.
    if (atFailure === undefined || this.runner.target.isRealTime) return false;
    return (['events', 'ticks', 'hangs'] as const).some(
      (key) => work[key] - atFailure[key] > AFTER_FAILURE[key],
    );
  }
}
