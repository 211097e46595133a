import { resolveProfile, resolveTcpProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { formatNetwork } from '../../../spec/network-classes.js';
import { fails, REPORT_VERSION, type Report } from '../../../spec/result.js';
import { checkTransport } from '../../../spec/scenario/association.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import { idleRuleWarnings } from '../../search/idle-rules.js';
import type { Recording } from '../../search/replay.js';
import { Examiner } from './examiner.js';
import { Tally } from './results.js';
import { repeats } from './shrink.js';
import { withTarget } from './target.js';
import { profileName, type SenderOptions } from './test-sender.js';

const REAL_TIME_US = 30 * SECOND_US;

/** Reads a scenario for a live sender. The peer offers what the scenario's own profile needs. */
export function liveScenario(text: string): Scenario {
  const scenario = parseScenario(text);
  if (scenario.sends.length > 0)
    throw new InputError('a scenario with "send" lines has no part for a sender');
  const { needs } = resolveTcpProfile(scenario.profile, 'a live test');
  checkTransport(scenario, 'tcp');
  return { ...scenario, options: scenario.options ?? needs };
}

/** Plays one scenario against someone else's sender, and keeps its trace. */
export function recordSender(scenario: Scenario, options: SenderOptions): Promise<Recording> {
  return withTarget(options, async (target) => {
    if (options.profile !== undefined) resolveTcpProfile(options.profile, 'a live test');
    const examiner = new Examiner(target, options.profile);
    const trial = await examiner.try(scenario, REAL_TIME_US);
    if (trial === null) throw new InputError('the path ran late every time; the machine is too busy');
    const { trace } = trial;
    const all = trial.charges.map((charge) => ({ charge, trial }));
    const stands = await Promise.all(all.map((each) => repeats(examiner, each)));
    const cases = all.filter((_, index) => stands[index]);
    const tally = new Tally();
    tally.take(trial);
    const id = profileName(examiner, options.profile);
    const network = formatNetwork(trace.flatMap((event) => (event.type === 'fault' ? [event.network] : [])));
    const results = tally.results(id, network, cases);
    const ok = !results.some((result) => fails(result, options.strict));
    const warnings = [...examiner.warnings(), ...idleRuleWarnings(scenario, trace)];
    return {
      scenario,
      // Its machines are not ours, so there are no states to show.
      profile: { ...resolveProfile(scenario.profile), id, parts: [], named: [] },
      trace,
      moves: [],
      findings: cases.map(({ charge }) => charge.finding),
      report: { version: REPORT_VERSION, ok, seed: 0, scenarios: 1, events: trace.length, results, warnings },
    };
  });
}

/** Runs scenario text once against someone else's sender, and gives each property a verdict. */
export async function replaySender(text: string, options: SenderOptions): Promise<Report> {
  return (await recordSender(liveScenario(text), options)).report;
}
