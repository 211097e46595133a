import { hostOf } from '../../../models/crews.js';
import {
  lawsOf,
  type Part,
  type Profile,
  propertiesOf,
  resolveProfile,
  resolveTcpProfile,
} from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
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
  /** Whether RFC 5681's window is demanded only because nothing else was claimed. */
  readonly assumesWindow: boolean;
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

export const isFollowed = ({ machine }: Part): boolean => FOLLOWED.has(machine.id);

/** The machines' own properties that a live sender can be held to. */
export function ownPropertiesOf(parts: readonly Part[]): Property[] {
  // One with a receiver of its own speaks to it in options that the driver protocol does not carry.
  const ids = parts
    .filter(({ machine }) => !machine.brings?.includes(`${machine.id}-receiver`))
    .flatMap(propertiesOf);
  return OWN_PROPERTIES.filter(({ id, isModelOnly }) => ids.includes(id) && !isModelOnly);
}

/** All that a part's parameters can change in a live test. */
function demandsOf(part: Part): string {
  const own = ownPropertiesOf([part]).map(({ id }) => id);
  return JSON.stringify([rulesOf([part], true), own, own.length > 0 && lawsOf(part)]);
}

/** Reads a claim or a profile, and refuses a parameter that a sender would not be held to. */
export function liveProfile(text: string): Profile {
  const profile = resolveTcpProfile(text, 'a live test');
  for (const part of profile.parts) {
    const { machine, parameters } = part;
    if (!profile.id.split('+').some((term) => term.startsWith(`${machine.id}[`))) continue;
    for (const [name, usual] of Object.entries(machine.parameters ?? {})) {
      const isGiven =
        parameters[name] !== usual && profile.id.toLowerCase().includes(`${name.toLowerCase()}=`);
      if (isGiven && demandsOf(part) === demandsOf({ machine, parameters: { ...parameters, [name]: usual } }))
        throw new InputError(`a live test cannot hold a sender to "${name}" of ${machine.id}; leave it out`);
    }
  }
  return profile;
}

/** The machines that these claims name, and none of their companions. */
export function claimedParts(claims: readonly string[]): Part[] {
  return claims.flatMap((claim) => {
    const { parts, named } = liveProfile(claim);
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

/** Where the readings cannot follow the recoveries, the first window and slow start are still bounded. */
function ownWindow(parts: readonly Part[], laws: Laws): WindowRules | null {
  if (parts.some((part) => part.machine.role === 'window' && !isFollowed(part))) return null;
  return { ...windowRules(laws), avoidance: 'free', decrease: Infinity, lossSegments: Infinity };
}

function rulesOf(parts: readonly Part[], hasWindow: boolean): Rules {
  const has = (id: string): boolean => parts.some(({ machine }) => machine.id === id);
  const laws = mergeLaws({ ...BASE_LAWS, minRtoUs: 0 }, ...parts.map(lawsOf));
  const hasOwnReasons = !parts.every(isFollowed);
  const recovery = hasOwnReasons
    ? 'any'
    : (Object.entries(RECOVERIES).findLast(([id]) => has(id))?.[1] ?? 'any');
  const isEstimate = laws.ssthreshDrifts || laws.defersSsthresh || hasOwnReasons;
  return {
    recovery,
    window: hasWindow ? (hasOwnReasons ? ownWindow(parts, laws) : windowRules(laws)) : null,
    holdsSsthresh: (hasWindow || laws.detection.length > 0) && !isEstimate,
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

export function hasOption(options: readonly PeerOption[], option: PeerOption): boolean {
  return options.some((each) => (each === 'timestamps') === (option === 'timestamps'));
}

/**
 * The standard for these machines, less those that the connection lacks the options for. Every TCP owes
 * RFC 5681's window (RFC 9293, 3.8.2), so only another window, or `disclaims`, takes it away.
 */
export function standardOf(
  claimed: readonly Part[],
  options: readonly PeerOption[],
  disclaims: boolean,
): Standard {
  const own = claimed.filter(isOfSender);
  const parts = own.filter(
    ({ machine }) => machine.needs?.every((option) => hasOption(options, option)) ?? true,
  );
  const claimsWindow = own.some(({ machine: { role } }) => role === 'recovery' || role === 'window');
  return {
    rules: rulesOf(parts, !disclaims),
    profile: profileOf(parts),
    parts,
    properties: ownPropertiesOf(parts),
    assumesWindow: !claimsWindow && !disclaims,
  };
}
