import { hostOf } from '../../../models/machine-groups.js';
import {
  lawsOf,
  limitsOf,
  type Part,
  type Profile,
  propertiesOf,
  resolveProfile,
  resolveTcpProfile,
} from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { BASE_LAWS, type Evidence, type Laws, mergeLaws } from '../../../spec/laws.js';
import type { Limit } from '../../../spec/limit.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import { limitsOfAllowances, withAllowances } from '../../invariants/foreign.js';
import { OWN_PROPERTIES } from '../../invariants/index.js';
import { FOREIGN } from '../../invariants/latitude.js';
import type { Property, Terms } from '../../invariants/property.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';

/** What a sender is held to on one connection. */
export interface Standard extends Terms {
  /** The claimed machines as a profile; null where they make none. */
  readonly profile: Profile | null;
  /** The shared properties that its claims bring, and the claimed machines' own. */
  readonly properties: readonly Property[];
  /** Those of the claimed machines, and of the algorithms that any sender may run. */
  readonly limits: readonly Limit[];
  /** The machines that apply on this connection. */
  readonly parts: readonly Part[];
  /** Whether RFC 5681's window is demanded only because nothing else was claimed. */
  readonly assumesWindow: boolean;
}

/** Each replaces those before it. */
const RECOVERIES = ['reno', 'newreno', 'sack-recovery', 'fack', 'linux-2-4', 'ts2-dli', 'rack'];

/** What a sender has said of itself. */
interface Claim {
  readonly laws: Laws;
  /** It has not disclaimed every window that we know, and it has named a window or a recovery. */
  readonly hasWindow: boolean;
  readonly namesWindow: boolean;
}

const BY_WINDOW = [({ hasWindow }: Claim) => hasWindow, 'a recovery or a window'] as const;
const BY_NAME = [({ namesWindow }: Claim) => namesWindow, 'a recovery or a window'] as const;
const BY_DETECTOR = [({ laws }: Claim) => laws.detection.length > 0, 'a detector'] as const;

/** The shared properties that need a claim, each with the test for it and what is lacking. */
export const NEEDS: Readonly<Record<string, readonly [(claim: Claim) => boolean, string]>> = {
  'no-false-undo': BY_WINDOW,
  'no-masked-loss': BY_WINDOW,
  'undo-bounded': BY_WINDOW,
  'cwnd-conservation': BY_WINDOW,
  'growth-bounded': BY_WINDOW,
  'one-reduction-per-flight': BY_WINDOW,
  'spurious-detected': BY_DETECTOR,
  'window-used': BY_NAME,
  'idle-restart': [(claim) => claim.namesWindow && !claim.laws.validatesWindow, 'a window that restarts'],
};

/** One with a receiver of its own speaks to it in options, and of those the driver protocol carries only ECN. */
const isHeard = ({ machine: { id, brings, needs } }: Part): boolean =>
  !brings?.includes(`${id}-receiver`) || needs?.includes('ecn') === true;

const OWED: readonly Evidence[] = ['probe', 'small-flight', 'small-flight-any-sack'];

/** Whether the shared properties hold a sender to anything for claiming this machine. */
export function hasLaws(part: Part): boolean {
  const { role } = part.machine;
  const laws = lawsOf(part);
  // A further reason to resend, or to wait, is no demand.
  const addsReason = role !== 'recovery' && laws.evidence?.some((each) => !OWED.includes(each));
  if (!isHeard(part) || addsReason || laws.joinsFastRecovery || laws.dupThreshRises) return false;
  return role === 'window' || role === 'timer' || Object.keys(laws).length > 0;
}

/** The machines' own properties that a live sender can be held to. */
export function ownPropertiesOf(parts: readonly Part[]): Property[] {
  const ids = parts.filter(isHeard).flatMap(propertiesOf);
  return OWN_PROPERTIES.filter(({ id, isModelOnly }) => ids.includes(id) && !isModelOnly);
}

/** All that a part's parameters can change in a live test. */
function demandsOf(part: Part): string {
  const own = ownPropertiesOf([part]).map(({ id }) => id);
  return JSON.stringify([withAllowances(mergeLaws(BASE_LAWS, lawsOf(part)), FOREIGN, true), own]);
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

function profileOf(parts: readonly Part[]): Profile | null {
  const terms = parts.map(({ machine, parameters }) => {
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
  const kindOf = (name: PeerOption): PeerOption => (name === 'dsack' ? 'sack' : name);
  return options.some((each) => kindOf(each) === kindOf(option));
}

/**
 * The standard for these machines, less those that the connection lacks the options for. Every TCP owes
 * RFC 5681's window (RFC 9293, 3.8.2), so only another window, or `disclaims`, takes it away.
 */
export function standardOf(
  asked: readonly Part[],
  options: readonly PeerOption[],
  disclaims: boolean,
): Standard {
  const own = asked.filter(isOfSender);
  const usable = own.filter(
    ({ machine }) => machine.needs?.every((option) => hasOption(options, option)) ?? true,
  );
  const has = (id: string): boolean => usable.some(({ machine }) => machine.id === id);
  const recovery = RECOVERIES.findLast(has);
  const parts = usable.filter(({ machine }) => machine.role !== 'recovery' || machine.id === recovery);
  const claimed = mergeLaws(BASE_LAWS, has('rto') ? {} : { minRtoUs: 0 }, ...parts.map(lawsOf));
  const latitude = {
    ...FOREIGN,
    anyRecovery: recovery === undefined,
    anyDetector: claimed.detection.length === 0,
    claimsProbes: has('tlp'),
    timerTickUs: SECOND_US,
  };
  const namesWindow = own.some(({ machine: { role } }) => role === 'recovery' || role === 'window');
  const claim = { laws: claimed, hasWindow: !disclaims, namesWindow };
  const profile = profileOf(parts);
  const overruled = parts.flatMap(({ machine }) => Object.keys(machine.overrules ?? {}));
  return {
    laws: withAllowances(claimed, latitude, hasOption(options, 'sack')),
    latitude,
    profile,
    parts: usable,
    properties: [
      ...SHARED_PROPERTIES.filter(({ id }) => NEEDS[id]?.[0](claim) ?? true),
      ...ownPropertiesOf(parts).filter(({ id }) => !overruled.includes(id)),
    ],
    limits: [...(profile?.limits ?? parts.flatMap(limitsOf)), ...limitsOfAllowances(claimed, latitude)],
    assumesWindow: !namesWindow && !disclaims,
  };
}
