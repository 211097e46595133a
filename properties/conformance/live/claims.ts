import { hostOf } from '../../../models/crews.js';
import {
  lawsOf,
  type Part,
  type Profile,
  propertiesOf,
  resolveProfile,
  resolveTcpProfile,
} from '../../../models/profile.js';
import { BASE_LAWS, type Laws, mergeLaws } from '../../../spec/laws.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import { OWN_PROPERTIES } from '../../invariants/index.js';
import type { Rules, WindowRules } from '../../invariants/outside/rules.js';
import type { Property } from '../../invariants/property.js';

/** What a sender is held to on one connection. */
export interface Standard {
  readonly rules: Rules;
  /** The claimed machines as a profile; null where they make none. */
  readonly profile: Profile | null;
  /** Those machines' own properties. */
  readonly properties: readonly Property[];
  /** The machines that apply on this connection. */
  readonly parts: readonly Part[];
}

/** Each replaces those before it. */
const RECOVERIES = {
  reno: 'reno',
  newreno: 'newreno',
  'sack-recovery': 'sack',
  fack: 'any',
  rack: 'time',
} as const;

/** The machines whose ways the readings follow. Any other may resend and undo for reasons of its own. */
const FOLLOWED = new Set([
  ...Object.keys(RECOVERIES),
  ...['reno-window', 'cubic', 'westwood', 'westwood-plus', 'vegas', 'tax-rebate', 'astart', 'hoe'],
  ...['rto', 'limited-transmit', 'early-retransmit', 'prr', 'tlp', 'window-validation'],
  ...['eifel', 'eifel-safe', 'f-rto', 'f-rto-sack', 'dsack-undo', 'eifel-response', 'reorder-response'],
  ...['ack-heuristic', 'timestamp-heuristic'],
]);

/** RFC 6928, and RFC 3465's largest L. */
const MOST = { initialSegments: 10, slowStartSegments: 2 };

/** The machines that these claims name, and none of their companions. */
export function claimedParts(claims: readonly string[]): Part[] {
  return claims.flatMap((claim) => {
    const { parts, named } = resolveTcpProfile(claim, 'a live test');
    return parts.filter(({ machine }) => named.includes(machine.id));
  });
}

function windowRules(laws: Laws): WindowRules {
  const isCubic = laws.cubicC !== null;
  return {
    initialSegments: Math.max(MOST.initialSegments, laws.initialWindowSegments ?? 0),
    // RFC 9438 recommends HyStart++, which has no such limit for a sender that paces.
    slowStartSegments: isCubic || laws.slowStartSegmentsPerAck === null ? Infinity : MOST.slowStartSegments,
    avoidance: isCubic ? 'cubic' : laws.avoidanceSegmentsPerRtt === 1 ? 'reno' : 'free',
    decrease: laws.decrease ?? Infinity,
    lossSegments: laws.lossWindowSegments,
  };
}

function rulesOf(parts: readonly Part[], claimsWindow: boolean): Rules {
  const has = (id: string): boolean => parts.some(({ machine }) => machine.id === id);
  const laws = mergeLaws({ ...BASE_LAWS, minRtoUs: 0 }, ...parts.map(lawsOf));
  const hasOwnReasons = parts.some(({ machine }) => !FOLLOWED.has(machine.id));
  const recovery = hasOwnReasons
    ? 'any'
    : (Object.entries(RECOVERIES).findLast(([id]) => has(id))?.[1] ?? 'any');
  const isEstimate = laws.ssthreshDrifts || laws.defersSsthresh || hasOwnReasons;
  return {
    recovery,
    window: claimsWindow && !hasOwnReasons ? windowRules(laws) : null,
    holdsSsthresh: (claimsWindow || laws.detection.length > 0) && !isEstimate,
    demandsRetransmit: recovery !== 'any' && recovery !== 'time',
    checksRecover: (recovery === 'newreno' || recovery === 'sack') && !laws.liftsRecoverCheck,
    reducesGradually: laws.reducesGradually,
    probesTail: has('tlp'),
    detection: laws.detection,
    revalidates: has('eifel-response'),
    hasOwnReasons,
    minRtoUs: laws.minRtoUs,
  };
}

function profileOf(parts: readonly Part[]): Profile | null {
  const recovery = Object.keys(RECOVERIES).findLast((id) => parts.some(({ machine }) => machine.id === id));
  const terms = parts
    .filter(({ machine }) => !(machine.id in RECOVERIES) || machine.id === recovery)
    .map(({ machine, parameters }) => {
      const changed = Object.entries(parameters).filter(
        ([name, value]) => machine.parameters?.[name] !== value,
      );
      return changed.length === 0 ? machine.id : `${machine.id}[${changed.map((pair) => pair.join('='))}]`;
    });
  try {
    return resolveProfile([...new Set(terms)].join('+'));
  } catch {
    // A sender may combine what our machines cannot, or claim nothing.
    return null;
  }
}

export const isOfSender = ({ machine }: Part): boolean => hostOf(machine.role) === 'sender';

/** Why a machine applied on no connection. `offered` is what the peer offered on any. */
export function whyUnused(part: Part, offered: ReadonlySet<PeerOption>): string {
  const { id, role, needs = [] } = part.machine;
  if (!isOfSender(part)) return `${id} was not judged: it is a ${role}, and a live test judges the sender`;
  const options = new Set(needs.map((option) => (option === 'timestamps' ? option : 'SACK')));
  const cause = needs.every((option) => hasOption([...offered], option))
    ? 'the sender declines'
    : 'the scenario does not offer';
  return `${id} was not judged: it needs ${[...options].join(' and ')}, which ${cause}`;
}

function hasOption(options: readonly PeerOption[], option: PeerOption): boolean {
  return options.some((each) => (each === 'timestamps') === (option === 'timestamps'));
}

/** The standard for these machines, less those that the connection lacks the options for. */
export function standardOf(claimed: readonly Part[], options: readonly PeerOption[]): Standard {
  const own = claimed.filter(isOfSender);
  const parts = own.filter(
    ({ machine }) => machine.needs?.every((option) => hasOption(options, option)) ?? true,
  );
  const claimsWindow = own.some(({ machine: { role } }) => role === 'recovery' || role === 'window');
  const ids = parts.flatMap(propertiesOf);
  return {
    rules: rulesOf(parts, claimsWindow),
    profile: profileOf(parts),
    parts,
    properties: OWN_PROPERTIES.filter(({ id, isModelOnly }) => ids.includes(id) && !isModelOnly),
  };
}
