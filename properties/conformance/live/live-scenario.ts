import { isUnchanged } from '../../../models/machine/parameters.js';
import { type Profile, resolveProfile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { checkTransport } from '../../../spec/scenario/association.js';
import { formatRule } from '../../../spec/scenario/format.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { ActionName } from '../../../spec/scenario/rules.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import { isOfSender } from './claims.js';
import type { RoleName } from './role.js';

/** The verbs that act on what the driver protocol does not carry. */
const NOT_CARRIED: Partial<Record<ActionName, string>> = {
  'echo-congestion': 'ECN-Echo',
  'forget-flag': 'retransmit flag',
  'forge-flag': 'retransmit flag',
};

/** Why a live run cannot be what the scenario says. */
function faultOf({ ssthresh, rules }: Scenario, { parts, named }: Profile): string | undefined {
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

function mismatchOf(
  { sends, rules, paths, streams, unordered }: Scenario,
  role: RoleName,
): string | undefined {
  if (role !== 'receiver' && sends.length > 0) return 'a scenario with "send" lines is for --role receiver';
  if (role === 'receiver' && (sends.length === 0 || rules.length > 0))
    return 'a scenario for --role receiver has "send" lines, in the order of arrival, and no faults';
  if (paths > 1 || streams > 1 || unordered > 0)
    return 'a live SCTP sender has one path, and one ordered stream';
  return undefined;
}

/** Reads a scenario for a live stack. The peer offers what the scenario's own profile needs. */
export function liveScenario(text: string, role: RoleName): Scenario {
  const scenario = parseScenario(text);
  const profile = resolveProfile(scenario.profile);
  if (profile.laws.transport === 'sctp' && role !== 'sctp')
    throw new InputError('this scenario is for SCTP; play it with --packets --profile sctp');
  checkTransport(scenario, role === 'sctp' ? 'sctp' : 'tcp');
  const fault = mismatchOf(scenario, role) ?? faultOf(scenario, profile);
  if (fault !== undefined) throw new InputError(fault);
  return { ...scenario, options: scenario.options ?? (profile.needs.length > 0 ? profile.needs : null) };
}
