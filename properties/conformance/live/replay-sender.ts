import { isUnchanged } from '../../../models/machine/parameters.js';
import { type Profile, resolveProfile, resolveTcpProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import type { Report } from '../../../spec/result.js';
import { checkTransport } from '../../../spec/scenario/association.js';
import { formatRule } from '../../../spec/scenario/format.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { ActionName } from '../../../spec/scenario/rules.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { Recording } from '../../search/replay.js';
import { isOfSender } from './claims.js';
import { runJob } from './target.js';
import type { SenderOptions } from './test-sender.js';

/** The verbs that act on what the driver protocol does not carry. */
const NOT_CARRIED: Partial<Record<ActionName, string>> = {
  'echo-congestion': 'ECN-Echo',
  'forget-flag': 'retransmit flag',
  'forge-flag': 'retransmit flag',
};

/** Why a live run cannot be what the scenario says. */
function faultOf({ sends, ssthresh, rules }: Scenario, { parts, named }: Profile): string | undefined {
  if (sends.length > 0) return 'a scenario with "send" lines has no part for a sender';
  if (ssthresh !== null) return `"ssthresh ${ssthresh}" cannot be played: a live sender chooses its own`;
  const rule = rules.find(({ action }) => action in NOT_CARRIED);
  if (rule !== undefined)
    return `"${formatRule(rule)}" cannot be played: the driver protocol carries no ${NOT_CARRIED[rule.action]}`;
  const stranger = parts.find((part) => {
    const { machine, parameters } = part;
    const isPlain = machine.id === 'receiver' && isUnchanged(parameters, machine.parameters ?? {});
    return named.includes(machine.id) && !isOfSender(part) && !isPlain;
  });
  return (
    stranger &&
    `the profile's ${stranger.machine.id} cannot be played: a live sender meets the plain receiver, and no gateway`
  );
}

/** Reads a scenario for a live sender. The peer offers what the scenario's own profile needs. */
export function liveScenario(text: string): Scenario {
  const scenario = parseScenario(text);
  const profile = resolveTcpProfile(scenario.profile, 'a live test');
  checkTransport(scenario, 'tcp');
  const fault = faultOf(scenario, profile);
  if (fault !== undefined) throw new InputError(fault);
  return { ...scenario, options: scenario.options ?? profile.needs };
}

/** Plays one scenario against someone else's sender, and keeps its trace. */
export async function recordSender(scenario: Scenario, options: SenderOptions): Promise<Recording> {
  const { profile, strict } = options;
  const { profile: id, ...played } = await runJob(options, 'play', { scenario, profile, strict });
  // Its machines are not ours, so there are no states to show.
  return {
    ...played,
    scenario,
    profile: { ...resolveProfile(scenario.profile), id, parts: [], named: [] },
    moves: [],
  };
}

/** Runs scenario text once against someone else's sender, and gives each property a verdict. */
export async function replaySender(text: string, options: SenderOptions): Promise<Report> {
  return (await recordSender(liveScenario(text), options)).report;
}
