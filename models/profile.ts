import { at, InputError, unknownName } from '../spec/errors.js';
import { rulesOf } from '../spec/law-rules.js';
import { BASE_LAWS, type Laws, mergeLaws } from '../spec/laws.js';
import type { Limit } from '../spec/limit.js';
import type { ActionName } from '../spec/scenario/rules.js';
import { ALL_OPTIONS, type PeerOption } from '../spec/scenario/scenario.js';
import { CATALOGUE, type Catalogue } from './catalogue.js';
import { type Machine, type Parameters, ROLES, type Role } from './machine/definition.js';
import { lawShape, SCTP_LAWS } from './machine/law-shape.js';
import { checkParameters, parseParameters } from './machine/parameters.js';

/** A machine with the parameters that a profile gives it. */
export interface Part {
  readonly machine: Machine;
  readonly parameters: Parameters;
}

/** Machines that run together, and what follows from them. */
export interface Profile {
  readonly id: string;
  /** In the order in which their hosts tell them of an event. */
  readonly parts: readonly Part[];
  /** The ids of the machines that were asked for by name. */
  readonly named: readonly string[];
  readonly laws: Laws;
  readonly needs: readonly PeerOption[];
  readonly limits: readonly Limit[];
  /** The machines' own properties, and the rules that their laws bring in. */
  readonly properties: readonly string[];
  readonly provokedBy: readonly ActionName[];
  readonly preludes: readonly string[];
}

const SINGLE_ROLES: readonly Role[] = ['window', 'recovery', 'timer'];
const BASES = {
  tcp: { sender: ['reno-window', 'newreno', 'rto'], receiver: 'receiver' },
  sctp: { sender: ['sctp-window', 'sctp', 'sctp-timer'], receiver: 'sctp-receiver' },
};

function unknownId(kind: string, name: string, known: readonly string[]): InputError {
  const isList = name.replace(/\[[^\]]*/g, '').includes(',');
  if (!isList)
    return unknownName(kind, name, known, '"ackspec list" shows them all, and --load adds your own');
  return unknownName(
    kind,
    name,
    [],
    'a comma joins nothing: + runs machines together, and check takes several with spaces between',
  );
}

/** The machine of this id. */
export function machineOf(id: string, catalogue: Catalogue = CATALOGUE): Machine {
  const machine = catalogue.machines.find((each) => each.id === id);
  if (machine === undefined)
    throw unknownId(
      'machine',
      id,
      catalogue.machines.map((each) => each.id),
    );
  return machine;
}

/**
 * The catalogue with these names left free for a user's own machines and profiles, so that a release which ships the
 * same name breaks no module. Our machines that bring one go too. The machines that every profile falls back on stay.
 */
export function catalogueWithout(names: readonly string[], catalogue: Catalogue = CATALOGUE): Catalogue {
  const bases = Object.values(BASES).flatMap(({ sender, receiver }) => [...sender, receiver]);
  const gone = new Set(names.filter((name) => !bases.includes(name)));
  for (const name of gone)
    for (const { id, brings = [], setting = [] } of catalogue.machines)
      if (brings.includes(name) || setting.includes(name)) gone.add(id);
  const rest = (text: string): string =>
    text
      .split('+')
      .filter((term) => !gone.has(term.replace(/\[.*/, '')))
      .join('+');
  return {
    machines: catalogue.machines.filter(({ id }) => !gone.has(id)),
    profiles: Object.fromEntries(Object.entries(catalogue.profiles).map(([id, text]) => [id, rest(text)])),
    compositions: catalogue.compositions.filter((text) => rest(text) === text),
  };
}

/** Every profile that has a name. */
export function profileIds(catalogue: Catalogue = CATALOGUE): string[] {
  return [...catalogue.machines.map(({ id }) => id), ...Object.keys(catalogue.profiles)];
}

/** A part as a profile's text gives it. `depth` counts the named profiles that it came through. */
type Term = Part & { readonly depth: number };

function readTerms(text: string, catalogue: Catalogue, within: readonly string[] = []): Term[] {
  // A plus inside brackets belongs to a number, as in 1e+6.
  return text
    .replace(/\s+/g, '')
    .split(/\+(?![^[]*\])/)
    .flatMap((term) => {
      const [, name = term, settings] = /^([^[]*)\[(.*)\]$/.exec(term) ?? [];
      const id = name.toLowerCase();
      if (Object.hasOwn(catalogue.profiles, id)) {
        if (within.includes(id)) throw new InputError(`"${id}" is made of itself`);
        if (settings !== undefined)
          throw new InputError(
            `"${id}" has no parameters; add the machine that has, as in ${id}+rto[minRtoUs=1000]`,
          );
        return readTerms(catalogue.profiles[id] as string, catalogue, [...within, id]);
      }
      const machine = catalogue.machines.find((each) => each.id === id);
      if (machine === undefined) throw unknownId('profile', name, profileIds(catalogue));
      return [{ machine, parameters: parseParameters(machine, settings ?? ''), depth: within.length }];
    });
}

/** Joins settings of equal standing, of which none may undo another. */
function joinSettings(id: string, settings: readonly (Parameters | undefined)[]): Parameters {
  const joined: Record<string, Parameters[string]> = {};
  for (const [name, value] of settings.flatMap((some) => Object.entries(some ?? {}))) {
    if ((joined[name] ?? value) !== value)
      throw new InputError(`${name} of "${id}" is set to both ${joined[name]} and ${value}`);
    joined[name] = value;
  }
  return joined;
}

/** What is written out goes before what a named profile says, that before another machine's tuning, and the defaults last. */
function parametersOf(machine: Machine, cast: readonly Machine[], named: readonly Term[]): Parameters {
  const terms = named.filter((term) => term.machine === machine);
  const depths = [...new Set(terms.map(({ depth }) => depth))].sort((one, other) => other - one);
  const layers = [
    cast.map(({ tunes }) => tunes?.[machine.id]),
    ...depths.map((each) => terms.filter(({ depth }) => depth === each).map(({ parameters }) => parameters)),
  ];
  const parameters = Object.assign(
    { ...machine.parameters },
    ...layers.map((layer) => joinSettings(machine.id, layer)),
  );
  checkParameters(machine, parameters);
  return parameters;
}

function refuseClashes(machines: readonly Machine[]): void {
  for (const one of machines) {
    for (const other of machines.filter((each) => each !== one)) {
      const sharesRole = one.role === other.role && SINGLE_ROLES.includes(one.role);
      const reason =
        one.clashes?.[other.id] ?? (sharesRole ? `a sender has one ${one.role} machine` : undefined);
      if (reason !== undefined) throw new InputError(`"${one.id}" clashes with "${other.id}": ${reason}`);
    }
  }
}

function baseOf(named: readonly Machine[]): (typeof BASES)['tcp'] {
  const sctp = named.find(({ transport }) => transport === 'sctp');
  const tcp = named.find(({ transport }) => transport !== 'sctp');
  if (sctp !== undefined && tcp !== undefined)
    throw new InputError(`"${tcp.id}" clashes with "${sctp.id}": one is for TCP, and the other for SCTP`);
  return sctp === undefined ? BASES.tcp : BASES.sctp;
}

function completeCast(named: readonly Machine[], catalogue: Catalogue): Machine[] {
  const base = baseOf(named);
  const cast = new Set<Machine>();
  function add(machine: Machine): void {
    if (cast.has(machine)) return;
    cast.add(machine);
    for (const id of machine.brings ?? []) add(machineOf(id, catalogue));
  }
  function fillIn(ids: readonly string[]): void {
    for (const machine of ids.map((id) => machineOf(id, catalogue))) {
      if (![...cast].some(({ role }) => role === machine.role)) add(machine);
    }
  }
  named.forEach(add);
  for (const machine of cast) fillIn(machine.setting ?? []);
  fillIn(base.sender);
  add(machineOf(base.receiver, catalogue));
  // The order depends neither on how the profile was spelt nor on the catalogue, and the plain receiver has the last word.
  const rank = (machine: Machine): number =>
    ROLES.indexOf(machine.role) + (machine.id === base.receiver ? 0.5 : 0);
  return [...cast].sort((a, b) => rank(a) - rank(b) || (a.id < b.id ? -1 : 1));
}

/** The laws that a machine states, with these parameters. */
export function lawsOf({ machine: { laws }, parameters }: Part): Partial<Laws> {
  return typeof laws === 'function' ? laws(parameters as never) : (laws ?? {});
}

/** The laws of all parts together. Each must take effect, so two machines that differ on one clash. */
function agreedLaws(parts: readonly Part[]): Laws {
  const stated = new Map<string, { readonly id: string; readonly value: unknown }>();
  const all = parts.map((part) => {
    const { id, transport } = part.machine;
    const laws = lawsOf(part);
    at(`the laws of "${id}"`, () => lawShape(laws));
    const entries = Object.entries(laws).filter(([, value]) => value !== undefined);
    for (const [name, value] of entries) {
      if (transport !== 'sctp' && SCTP_LAWS.includes(name as keyof Laws) && value !== 'tcp')
        throw new InputError(`the law ${name} is for SCTP, and "${id}" is a machine of TCP`);
      const other = stated.get(name) ?? { id, value };
      if (!Array.isArray(value) && other.value !== value)
        throw new InputError(
          `"${other.id}" clashes with "${id}": the law ${name} is ${other.value} for one and ${value} for the other`,
        );
      stated.set(name, other);
    }
    return Object.fromEntries(entries);
  });
  return mergeLaws(BASE_LAWS, ...all);
}

/** The limits that a machine declares, with these parameters. */
export function limitsOf({ machine: { limits }, parameters }: Part): readonly Limit[] {
  return typeof limits === 'function' ? limits(parameters as never) : (limits ?? []);
}

/** The ids of the properties that a part names, and of the rules that its laws bring in. */
export function propertiesOf(part: Part): readonly string[] {
  const { properties = [] } = part.machine;
  const named = typeof properties === 'function' ? properties(part.parameters as never) : properties;
  return [...named, ...rulesOf(lawsOf(part))];
}

/** As `resolveProfile`, for what can be done with TCP alone. `what` names that, as in "a live test". */
export function resolveTcpProfile(text: string, what: string, catalogue: Catalogue = CATALOGUE): Profile {
  const profile = resolveProfile(text, catalogue);
  if (profile.laws.transport === 'tcp') return profile;
  throw new InputError(`${what} takes a profile of TCP, and "${profile.id}" is one of SCTP`);
}

/** Reads a profile such as `sack-recovery+f-rto-sack` or `rto[minRtoUs=200000]`, and fills its empty roles. */
export function resolveProfile(text: string, catalogue: Catalogue = CATALOGUE): Profile {
  const id = text.replace(/\s+/g, '');
  const named = readTerms(id, catalogue);
  const machines = completeCast(
    named.map(({ machine }) => machine),
    catalogue,
  );
  refuseClashes(machines);
  const parts = machines.map((machine) => ({
    machine,
    parameters: parametersOf(machine, machines, named),
  }));
  const has = (other: string): boolean => machines.some((machine) => machine.id === other);
  // The plain receiver is in every profile and is the same beside any sender, so it is judged where it is named.
  const judged = parts.filter(
    ({ machine }) => machine.id !== BASES.tcp.receiver || named.some((part) => part.machine === machine),
  );
  return {
    id: id.replace(/(^|\+(?![^[]*\]))[^[+]*/g, (name) => name.toLowerCase()),
    parts,
    named: [...new Set(named.map(({ machine }) => machine.id))],
    laws: agreedLaws(parts),
    needs: ALL_OPTIONS.filter((option) => machines.some(({ needs }) => needs?.includes(option))),
    limits: parts.flatMap(limitsOf).filter(({ alongside }) => alongside?.every(has) ?? true),
    properties: [...new Set(judged.flatMap(propertiesOf))].filter(
      (own) => !machines.some(({ overrules }) => overrules?.[own]),
    ),
    provokedBy: [...new Set(machines.flatMap(({ provokedBy }) => provokedBy ?? []))],
    preludes: machines.flatMap(({ preludes }) => preludes ?? []),
  };
}
