import type { Runtime } from '../../models/machine/program.js';
import { programOf } from '../../models/machine-groups.js';
import { runScenario } from '../../models/network/scenario/run.js';
import type { Profile } from '../../models/profile.js';
import { InputError } from '../../spec/errors.js';
import { formatNetwork } from '../../spec/network-classes.js';
import { passes, REPORT_VERSION, type Report } from '../../spec/result.js';
import { checkTransport } from '../../spec/scenario/association.js';
import { formatScenario } from '../../spec/scenario/format.js';
import { parseScenario } from '../../spec/scenario/parse.js';
import type { Scenario } from '../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../spec/trace.js';
import type { Extension } from '../extension/extension.js';
import { limitOf } from '../invariants/limits.js';
import type { Finding } from '../invariants/property.js';
import { resultsOf, undecided } from '../results/results.js';
import { idleRuleWarnings, idleSettingWarnings } from './idle-rules.js';
import { checkOptions } from './options.js';
import { type Judged, type Subject, subjectOf, tryScenario } from './trial.js';

/** How to replay a scenario. */
export interface ReplayOptions {
  /** In place of the profile that the scenario names. */
  readonly profile?: string | undefined;
  readonly runtime?: Runtime | undefined;
  /** Whether a violated `should` fails the run too. */
  readonly strict?: boolean | undefined;
  readonly extension?: Extension | undefined;
}

/** A transition that a machine took. */
export interface Move {
  /** The last event of the trace before it. */
  readonly eventIndex: number;
  readonly machine: string;
  /** An index into the transitions of the machine's chart. */
  readonly transition: number;
}

/** One run in full, for showing. */
export interface Recording {
  readonly scenario: Scenario;
  readonly profile: Profile;
  readonly trace: readonly TraceEvent[];
  readonly moves: readonly Move[];
  readonly findings: readonly Finding[];
  readonly report: Report;
}

const CUT_SHORT = 'The run was cut short: it was still going after a day, or after a million events.';

function observe(
  subject: Subject,
  scenario: Scenario,
  runtime: Runtime | undefined,
  trace: TraceEvent[],
  moves: Move[],
): Judged {
  const tallies = subject.profile.parts.map(({ machine }) => {
    const { tally } = programOf(machine, runtime);
    tally.onTransition = (transition) => {
      if (trace.at(-1)?.type !== 'end')
        moves.push({ eventIndex: trace.length - 1, machine: machine.id, transition });
    };
    return tally;
  });
  try {
    if (scenario.sends.length === 0) return tryScenario(subject, scenario, (event) => trace.push(event));
    // A script has no sender to judge.
    runScenario(scenario, subject.groups, subject.profile.needs, (event) => trace.push(event));
    return { findings: [], premises: [], events: trace.length };
  } finally {
    for (const tally of tallies) tally.onTransition = undefined;
  }
}

/** Runs scenario text once, and keeps its trace and every transition. */
export function record(text: string, options: ReplayOptions = {}): Recording {
  checkOptions('replay', options, ['profile', 'runtime', 'strict', 'extension']);
  if (typeof options.extension === 'string')
    throw new InputError('extension of replay() must be an object: import the module, and pass that');
  const parsed = parseScenario(text);
  const isScript = parsed.sends.length > 0;
  const scenario = { ...parsed, profile: options.profile ?? parsed.profile };
  const subject = subjectOf(scenario.profile, options.runtime, options.extension);
  const { profile } = subject;
  checkTransport(scenario, profile.laws.transport);
  const trace: TraceEvent[] = [];
  const moves: Move[] = [];
  const { findings, premises, events } = observe(subject, scenario, options.runtime, trace, moves);
  const catches = findings.map((finding) => {
    const limit = limitOf(finding, profile.limits);
    return {
      finding,
      limit: limit === undefined ? -1 : profile.limits.indexOf(limit),
      counterexample: formatScenario(scenario),
    };
  });
  const network = formatNetwork(trace.flatMap((event) => (event.type === 'fault' ? [event.network] : [])));
  const judged = isScript ? [] : resultsOf(subject, { premises, catches }, network);
  const last = trace.at(-1);
  const isCutShort = last?.type === 'end' && !last.complete;
  const results = isCutShort ? undecided(judged, CUT_SHORT) : judged;
  const ok = !isCutShort && (isScript || passes(results, options.strict));
  const warnings = [...idleSettingWarnings(scenario, profile), ...idleRuleWarnings(scenario, trace)];
  return {
    scenario,
    profile,
    trace,
    moves,
    findings,
    report: {
      version: REPORT_VERSION,
      ok,
      ...(isCutShort && { reason: CUT_SHORT }),
      seed: 0,
      scenarios: 1,
      events,
      results,
      warnings,
    },
  };
}

/** Runs scenario text once, and gives each property a verdict. */
export function replay(text: string, options: ReplayOptions = {}): Report {
  return record(text, options).report;
}
