import type { Runtime } from '../../models/machine/program.js';
import { groupsOf, type MachineGroups } from '../../models/machine-groups.js';
import { runScenario } from '../../models/network/scenario/run.js';
import { type Profile, resolveProfile } from '../../models/profile.js';
import { InputError } from '../../spec/errors.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../spec/scenario/scenario.js';
import type { TraceSink } from '../../spec/trace.js';
import { catalogueWith, commonPropertiesOf, type Extension } from '../extension/extension.js';
import { modelPropertiesFor } from '../invariants/index.js';
import type { Judge } from '../invariants/judge.js';
import type { Finding, Property } from '../invariants/property.js';
import { differenceAt, Footprint, wrapInvariance } from '../invariants/rules/wrap-invariance.js';
import { judgeFor } from '../invariants/sctp/judge.js';

/** A profile, ready to run and to be judged. */
export interface Subject {
  readonly profile: Profile;
  readonly groups: MachineGroups;
  readonly runtime?: Runtime;
  readonly properties: readonly Property[];
}

/** What one scenario showed. */
export interface Judged {
  readonly findings: readonly Finding[];
  /** By the subject's properties. */
  readonly premises: readonly number[];
  readonly events: number;
}

export function subjectOf(
  profile: string | Profile,
  runtime: Runtime = 'compiled',
  extension: Extension = {},
): Subject {
  const resolved = typeof profile === 'string' ? resolveProfile(profile, catalogueWith(extension)) : profile;
  return {
    profile: resolved,
    groups: groupsOf(resolved, runtime),
    runtime,
    properties: modelPropertiesFor(
      [...resolved.properties, ...commonPropertiesOf(extension)],
      extension.properties,
      resolved.laws.transport,
    ),
  };
}

/** Returns what a machine threw, if one did. */
export function play({ groups, profile }: Subject, scenario: Scenario, sink: TraceSink): Error | undefined {
  try {
    runScenario(scenario, groups, profile.needs, sink);
    return undefined;
  } catch (error) {
    // Such as a property that cites an unknown clause: no fault of the sender's.
    if (error instanceof InputError) throw error;
    return error instanceof Error ? error : new Error(String(error));
  }
}

function compareUnwrapped(subject: Subject, scenario: Scenario, footprint: Footprint, judge: Judge): number {
  const { seq, tsval } = DEFAULT_SCENARIO;
  const plain = new Footprint();
  play(subject, { ...scenario, seq, tsval }, plain.take);
  const index = subject.properties.indexOf(wrapInvariance);
  judge.premises[index] = 1;
  const divergence = footprint.divergenceFrom(plain);
  if (divergence !== undefined) judge.findings.push(differenceAt(divergence, judge.ledger.struck));
  return plain.events;
}

/** Plays one scenario and judges it. `observer` sees its trace, and is done before any paired run begins. */
export function tryScenario(subject: Subject, scenario: Scenario, observer?: TraceSink): Judged {
  const judge = judgeFor(subject.properties, subject.profile.laws);
  const isPaired = scenario.seq !== DEFAULT_SCENARIO.seq || scenario.tsval !== DEFAULT_SCENARIO.tsval;
  const footprint = isPaired && subject.properties.includes(wrapInvariance) ? new Footprint() : undefined;
  const tee: TraceSink = (event) => {
    observer?.(event);
    footprint?.take(event);
    judge.take(event);
  };
  const error = play(subject, scenario, observer === undefined && footprint === undefined ? judge.take : tee);
  if (error !== undefined) judge.crashed(error);
  // A run that has ended in an error, or was cut off, has no whole trace to compare.
  const pairedEvents =
    footprint === undefined || error !== undefined
      ? 0
      : compareUnwrapped(subject, scenario, footprint, judge);
  return { findings: judge.findings, premises: judge.premises, events: judge.events + pairedEvents };
}
