import { formatRule, formatScenario } from '../../../spec/scenario/format.js';
import { DEFAULT_SCENARIO, type Scenario, type Write } from '../../../spec/scenario/scenario.js';
import type { LiveFinding } from './baseline.js';
import type { Case, Runner } from './runner.js';

/** A sender that storms, or only ticks, would otherwise take for ever to shrink. */
const MOST_EVENTS = 400_000;
/** On a real clock: how long shrinking may go on, and how often a finding must repeat. */
const REAL_TIME = { shrinkMs: 12_000, repeats: 2 };

/** The same for findings that get one line of a report. */
export const wayOf = ({ property, kind, clause, crash, limit }: LiveFinding): string =>
  [property, kind, clause.level, crash, limit === undefined].join();

/** The finding again, in another scenario. One that turns into a known departure is no longer the same. */
async function retry(runner: Runner, { finding }: Case, scenario: Scenario): Promise<Case | undefined> {
  // On a real clock, nothing is gained by playing on far past the place.
  const run = await runner.run(scenario, 1.5 * finding.timeUs + 3 * Math.max(scenario.rttUs, 100_000));
  const known = runner.baseline.find(finding);
  const again = run?.findings.find(
    (each) => wayOf(each) === wayOf(finding) && runner.baseline.find(each) === known,
  );
  return run && again ? { finding: again, run } : undefined;
}

/** Whether a finding is the sender's, and not the work of a real clock. */
export async function repeats(runner: Runner, known: Case): Promise<boolean> {
  const runs = runner.target.isRealTime ? REAL_TIME.repeats : 0;
  const cases = await Promise.all(
    Array.from({ length: runs }, () => retry(runner, known, known.run.scenario)),
  );
  return cases.every((each) => each !== undefined);
}

/** The scenario without the start of its first write and the faults there, so that the later faults meet the same packets. */
function withoutStart(scenario: Scenario): Scenario[] {
  const { writes, mss, ackDelayUs } = scenario;
  const [first, ...rest] = writes as [Write, ...Write[]];
  const segments = Math.ceil(first.bytes / mss);
  const cuts = [segments - 4, segments >> 1, segments >> 2].filter((cut) => cut > 0);
  return cuts.map((cut) => {
    const by = { segment: cut, ack: ackDelayUs > 0 ? cut >> 1 : cut, retransmission: 0, path: 0 };
    const rules = scenario.rules
      .map((rule) => ({ ...rule, first: rule.first - by[rule.target], last: rule.last - by[rule.target] }))
      .filter((rule) => rule.first > 0);
    return { ...scenario, rules, writes: [{ ...first, bytes: first.bytes - cut * mss }, ...rest] };
  });
}

/** Bold steps: one segment and no fault, only what had happened by the finding, and only the usual settings. */
function boldSteps({ finding, run: { scenario, trace } }: Case): Scenario[] {
  if (scenario.writes.length === 0) return [];
  const struck = trace
    .slice(0, finding.eventIndex)
    .flatMap((event) => (event.type === 'fault' ? [event.note] : []));
  const rules = scenario.rules.filter((rule) => struck.includes(formatRule(rule)));
  const writes = scenario.writes.filter(({ atUs }, index) => index === 0 || atUs <= finding.timeUs);
  const { mss, profile, options } = scenario;
  const usual = { ...DEFAULT_SCENARIO, profile, mss, writes, options };
  // A stack may send smaller segments than it is offered, which the rules then count.
  const largest = trace.reduce((most, event) => Math.max(most, event.type === 'send' ? event.length : 0), 1);
  const isTcp = !trace.some((event) => event.type === 'open' && event.association);
  return [
    ...(isTcp && largest < mss && largest > DEFAULT_SCENARIO.mss ? [{ ...scenario, mss: largest }] : []),
    { ...usual, options: null, writes: [{ bytes: mss, atUs: 0 }] },
    { ...usual, rules },
    { ...scenario, writes, rules },
    { ...usual, rules: scenario.rules },
    ...withoutStart(scenario),
  ];
}

/** The simplest scenario that still fails in the same way, trying `width` candidates at a time. */
export async function shrink(runner: Runner, first: Case, width: number): Promise<Case> {
  const deadlineMs = runner.target.isRealTime ? performance.now() + REAL_TIME.shrinkMs : Infinity;
  const tried = new Set([formatScenario(first.run.scenario)]);
  const isUntried = (scenario: Scenario): boolean => tried.size < tried.add(formatScenario(scenario)).size;
  let [best, events] = [first, 0];
  const stepsFrom = (each: Case): Scenario[] => [
    ...boldSteps(each),
    ...runner.role.simpler(each.run.scenario),
  ];
  let candidates = stepsFrom(first);
  // A step that has just failed will mostly fail again, so after a success the round goes on from where it was.
  for (
    let [place, left] = [0, candidates.length];
    left > 0 && events < MOST_EVENTS && performance.now() < deadlineMs;
  ) {
    place %= candidates.length;
    const taken = candidates.slice(place, place + width);
    const batch = taken.filter(isUntried);
    const cases = await Promise.all(batch.map((each) => retry(runner, best, each)));
    events += batch.length * (best.run.trace.length + best.run.ticks / 2);
    const simpler = cases.find((each) => each !== undefined);
    if (simpler === undefined) [place, left] = [place + taken.length, left - taken.length];
    else {
      best = simpler;
      candidates = stepsFrom(best);
      left = candidates.length;
    }
  }
  return best === first || (await repeats(runner, best)) ? best : first;
}
