import { formatScenario } from '../../../spec/scenario/format.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { formatCount } from '../../../spec/units.js';
import type { Finding } from '../../invariants/property.js';
import type { Evidence } from '../../results/results.js';
import { type Catch, limitIndex, shrinkCatch, wayOf } from '../batch.js';
import { type Subject, tryScenario } from '../trial.js';
import { type Caps, obstacleOf, type Start } from './bounds.js';
import { Explorer } from './explore.js';
import { Reach, watch } from './reach.js';

/** A search that went on from a scenario. */
export interface Prefix {
  /** Its text. Its profile has other machines too, where a transition answers what only they do. */
  readonly scenario: string;
  /** The most that the search added. */
  readonly faults: number;
  readonly states: number;
}

const UNREPEATABLE =
  'A run failed in the search and not as a scenario, so some state is not plain data or lies outside its context.';

const isMust = ({ clause }: Finding): boolean => clause.level === 'must';

function cutOffOf({ cutOff, faultsCovered }: Explorer, { prefix }: Start): string | undefined {
  if (cutOff === undefined) return undefined;
  if (prefix !== undefined) return `The search stopped after a prefix, since ${cutOff}.`;
  const covered =
    faultsCovered < 0 ? '' : ` It had covered every run with up to ${formatCount(faultsCovered, 'fault')}.`;
  return `The search stopped, since ${cutOff}.${covered}`;
}

/** The witnesses as scenarios. One that does not fail again shows that a machine or a monitor cannot be copied. */
function catchesOf(subject: Subject, explorer: Explorer): Catch[] {
  return [...explorer.witnesses.values()].flatMap((witness) => {
    const scenario = explorer.scenarioOf(witness);
    const way = wayOf(witness.finding, subject);
    const again = tryScenario(subject, scenario).findings.find((each) => wayOf(each, subject) === way);
    return again === undefined ? [] : [shrinkCatch(subject, scenario, again)];
  });
}

/** The searches that make up one proof, under one set of caps, and what they have found between them. */
export class Searches {
  readonly reach: Reach;
  readonly prefixes: Prefix[] = [];
  /** Why one of them did not reach its bounds, if one did not. */
  cutOff: string | undefined;
  states = 0;
  runs = 0;
  events = 0;
  private readonly evidence = new Map<Subject, Evidence>();
  private readonly deadlineMs: number;

  constructor(
    own: Subject,
    private readonly caps: Caps,
  ) {
    this.reach = new Reach(own.profile);
    this.cutOff = obstacleOf(own);
    this.deadlineMs = performance.now() + caps.timeMs;
    this.absorb(own, [], []);
  }

  /** By subject, the proof's own first. */
  found(): [Subject, Evidence][] {
    return [...this.evidence];
  }

  /** Whether another search could still lead to a proof. */
  isOpen(): boolean {
    if (
      this.found().some(([, { catches }]) =>
        catches.some(({ finding, limit }) => limit < 0 && isMust(finding)),
      )
    )
      return false;
    if (performance.now() > this.deadlineMs) this.cutOff ??= 'The search stopped, since its time ran out.';
    return this.cutOff === undefined;
  }

  search(subject: Subject, start: Start): void {
    const { prefix, faults } = start;
    if (this.cutOff !== undefined || (prefix !== undefined && this.failsAsWritten(subject, prefix))) return;
    const caps = {
      maxStates: this.caps.maxStates - this.states,
      timeMs: this.deadlineMs - performance.now(),
    };
    const isTaken = watch(subject);
    const explorer = new Explorer(subject, start, caps).run();
    // Before shrinking takes other transitions.
    this.reach.note(isTaken);
    const catches = catchesOf(subject, explorer);
    this.cutOff =
      cutOffOf(explorer, start) ?? (catches.length < explorer.witnesses.size ? UNREPEATABLE : undefined);
    const { premises, events } = explorer.network.ends.judge;
    const states = explorer.seen.size;
    this.absorb(subject, premises, catches);
    this.states += states;
    this.runs += explorer.runs;
    this.events += events;
    if (prefix !== undefined) this.prefixes.push({ scenario: formatScenario(prefix), faults, states });
  }

  /** A prefix that breaks a guarantee needs no search, and one that crashes would not get to it. */
  private failsAsWritten(subject: Subject, prefix: Scenario): boolean {
    const isTaken = watch(subject);
    const { findings, premises } = tryScenario(subject, prefix);
    const violations = findings.filter((each) => limitIndex(each, subject) < 0 && isMust(each));
    if (violations.length === 0) return false;
    this.reach.note(isTaken);
    this.cutOff = 'The search stopped, since a prefix breaks a guarantee with no fault added.';
    this.absorb(
      subject,
      premises,
      violations.map((each) => shrinkCatch(subject, prefix, each)),
    );
    return true;
  }

  private absorb(subject: Subject, premises: readonly number[], catches: readonly Catch[]): void {
    const before = this.evidence.get(subject);
    this.evidence.set(subject, {
      premises: subject.properties.map((_, at) => (before?.premises[at] ?? 0) + (premises[at] ?? 0)),
      catches: [...(before?.catches ?? []), ...catches],
    });
  }
}
