// A machine in JavaScript, or in TypeScript that is loaded unchecked, has met no type checker.
import { citation } from '../../spec/clauses/index.js';
import { at, InputError, nearestName, unknownName } from '../../spec/errors.js';
import { PERFORMANCE_PROPERTIES } from '../../spec/experiment/performance.js';
import { CAUSES, type Limit } from '../../spec/limit.js';
import { ALL_CLASSES } from '../../spec/network-classes.js';
import { parsePrelude } from '../../spec/scenario/parse.js';
import { ACTIONS } from '../../spec/scenario/rules.js';
import { ALL_OPTIONS } from '../../spec/scenario/scenario.js';
import {
  callable,
  fields,
  flag,
  isRecord,
  listOf,
  mapOf,
  number,
  oneOf,
  record,
  type Shape,
  shape,
  text,
} from '../../spec/shape.js';
import { adviceOn, hasCommand } from '../host/commands.js';
import { eventsOf } from '../host/events.js';
import { chartOf } from './chart.js';
import { type Machine, type ParameterRange, ROLES } from './definition.js';
import type { FluidLaw } from './fluid-law.js';
import { lawShape } from './law-shape.js';
import { checkParameters } from './parameters.js';

/** What a machine may refer to. */
export interface Known {
  readonly machines: readonly Machine[];
  readonly properties: readonly string[];
  /** Those of the properties that a machine can ask for. */
  readonly ownProperties: readonly string[];
}

/** The id of a machine or a profile. A profile's text is read in lower case, and these signs mean something in it. */
export const profileName = shape(
  'a name in lower case, without spaces or any of + [ ] , :',
  (value) => typeof value === 'string' && /^[^\s+[\],:]+$/.test(value) && value === value.toLowerCase(),
);

const statechart = shape(
  'what setup(...).createMachine(...) returns',
  (value) => isRecord(value) && isRecord(value.config) && isRecord(value.implementations),
);
const parameterValue = shape('a number, text, true or false', (value) =>
  ['number', 'string', 'boolean'].includes(typeof value),
);
const anyNumber = number(Number.MIN_SAFE_INTEGER);
const networkClass = oneOf('network class', ALL_CLASSES);
const needed: Shape = (value) => (Array.isArray(value) ? listOf(networkClass) : networkClass)(value);

const fluid = fields<FluidLaw & { refused: string }>({
  state: record,
  increase: callable,
  decrease: callable,
  windowAfterLoss: callable,
  evolve: callable,
  needsPromptAcks: flag,
  readsAckSpacing: flag,
  slowStartShare: callable,
  refused: text,
});

/** A machine that need not be loaded. A name that is near that of one which is, is taken for a slip. */
function anyMachine(ids: readonly string[]): Shape {
  return (value) => {
    text(value);
    const id = value as string;
    if (!ids.includes(id) && nearestName(id, ids) !== undefined) throw unknownName('machine', id, ids);
  };
}

function limitsShape(known: Known, alongside: Shape): Shape {
  return listOf(
    fields<Limit>(
      {
        property: oneOf('property', known.properties),
        kind: text,
        cause: oneOf('cause', Object.keys(CAUSES)),
        network: listOf(needed),
        alongside: listOf(alongside),
        isRare: flag,
        clause: citation,
        why: text,
      },
      ['property', 'kind', 'network', 'clause', 'why'],
    ),
  );
}

function tunesShape({ machines }: Known, machineId: Shape): Shape {
  return (value) => {
    mapOf(machineId, record)(value);
    for (const [id, tuned] of Object.entries(value as NonNullable<Machine['tunes']>)) {
      const machine = machines.find((each) => each.id === id) as Machine;
      mapOf(oneOf(`parameter of ${id}`, Object.keys(machine.parameters ?? {})), parameterValue)(tuned);
    }
  };
}

function definitionShape(machine: Machine, known: Known): Shape {
  const ids = known.machines.map(({ id }) => id);
  const machineId = oneOf('machine', ids);
  const parameter = oneOf('parameter', Object.keys(machine.parameters ?? {}));
  const own = oneOf('property', known.ownProperties);
  const limits = limitsShape(known, anyMachine(ids));
  const byParameters =
    (inner: Shape): Shape =>
    (value) =>
      inner(
        typeof value === 'function' ? withDefaults(value as (parameters: object) => unknown, machine) : value,
      );
  const range = fields<ParameterRange>({
    least: anyNumber,
    above: anyNumber,
    most: (value) => (typeof value === 'string' ? parameter : anyNumber)(value),
    below: anyNumber,
    isWhole: flag,
  });
  return fields<Machine>(
    {
      id: profileName,
      transport: oneOf('transport', ['tcp', 'sctp']),
      role: oneOf('role', ROLES),
      summary: text,
      statechart,
      variables: mapOf(text, text),
      parameters: mapOf(text, parameterValue),
      choices: mapOf(parameter, listOf(text)),
      ranges: mapOf(parameter, range),
      brings: listOf(machineId),
      setting: listOf(machineId),
      tunes: tunesShape(known, machineId),
      needs: listOf(oneOf('option', ALL_OPTIONS)),
      clashes: mapOf(anyMachine(ids), text),
      overrules: mapOf(own, text),
      laws: byParameters(lawShape),
      properties: byParameters(listOf(own)),
      limits: byParameters(limits),
      pathLimits: limits,
      performanceLimits: mapOf(oneOf('performance property', Object.keys(PERFORMANCE_PROPERTIES)), text),
      fluid: byParameters(fluid),
      provokedBy: listOf(oneOf('verb', Object.keys(ACTIONS))),
      preludes: listOf((value) => {
        text(value);
        parsePrelude(value as string);
      }),
    },
    ['id', 'role', 'statechart'],
  );
}

function withDefaults(derive: (parameters: object) => unknown, { parameters = {} }: Machine): unknown {
  try {
    return derive(parameters);
  } catch (error) {
    throw new InputError(`it throws: ${error instanceof Error ? error.message : error}`);
  }
}

const heardBy = ({ statechart }: Machine): string[] =>
  chartOf(statechart).transitions.flatMap(({ event }) => event ?? []);

/** The signals that a machine's actions name in so many words. One that is computed cannot be seen before a run. */
function raisedBy({ statechart }: Machine): string[] {
  const source = Object.values(chartOf(statechart).actions).join('\n');
  return [...source.matchAll(/\bhost\.signal\(\s*(['"`])([^'"`$\\]+)\1\s*\)/g)].map(
    (match) => match[2] as string,
  );
}

function checkEvents(machine: Machine): void {
  const events = eventsOf(machine);
  const isStranger = (name: string): boolean => !name.includes('.') && !events.includes(name);
  const advice = `a ${machine.role} hears ${events.join(', ')}, and names with a dot`;
  for (const [kind, names] of Object.entries({ event: heardBy(machine), signal: raisedBy(machine) })) {
    const stranger = names.find(isStranger);
    if (stranger !== undefined) throw unknownName(kind, stranger, events, advice);
  }
}

/** One that the host lacks would crash the run that first comes to it, and pass every other. */
function checkCommands(machine: Machine): void {
  const source = Object.values(chartOf(machine.statechart).actions).join('\n');
  for (const [, name = ''] of source.matchAll(/(?<![.\w])host\.(\w+)\(/g))
    if (!hasCommand(machine, name)) throw new InputError(`unknown command "${name}"; ${adviceOn(name)}`);
}

/** A signal with a dot has no list to be in. A slip shows as two near names, one only raised and one only heard. */
function checkSignals(own: readonly Machine[], all: readonly Machine[]): void {
  const dotted = (machines: readonly Machine[], namesOf: (machine: Machine) => string[]): string[] =>
    machines.flatMap(namesOf).filter((name) => name.includes('.'));
  const sides = [
    ['event', heardBy, raisedBy],
    ['signal', raisedBy, heardBy],
  ] as const;
  for (const [kind, side, otherSide] of sides) {
    const used = dotted(own, side);
    if (used.length === 0) continue;
    const offered = dotted(all, otherSide);
    const spare = offered.filter((name) => !used.includes(name));
    const slip = used.find((name) => !offered.includes(name) && nearestName(name, spare) !== undefined);
    if (slip === undefined) continue;
    const { id } = own.find((machine) => side(machine).includes(slip)) as Machine;
    throw new InputError(`machine "${id}": ${unknownName(kind, slip, spare).message}`);
  }
}

/** Refuses whatever in these machines is malformed, or names something that is not there. */
export function vetMachines(machines: readonly Machine[], known: Known): void {
  for (const [index, machine] of machines.entries()) {
    const place = typeof machine.id === 'string' ? `machine "${machine.id}"` : `machine ${index + 1}`;
    at(place, () => definitionShape(machine, known)(machine));
    chartOf(machine.statechart);
    checkParameters(machine, machine.parameters ?? {});
    at(place, () => checkEvents(machine));
    at(place, () => checkCommands(machine));
  }
  checkSignals(machines, known.machines);
}
