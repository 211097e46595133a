import { InputError, unknownName } from '../../spec/errors.js';
import { SECOND_US } from '../../spec/units.js';
import type { Machine, ParameterRange, Parameters } from './definition.js';

const DAY_US = 86_400 * SECOND_US;

/** A number of packets or segments. */
export const countFrom = (least: number): ParameterRange => ({ least, most: 1_000_000, isWhole: true });

/** For a parameter that declares none. It has the sign of its default, and a time is whole microseconds. */
function usualRange(name: string, usual: number): ParameterRange {
  if (name.endsWith('Us') && usual >= 0) return { least: Math.min(usual, 1), most: Math.max(usual, DAY_US) };
  return { least: usual < 0 ? Number.MIN_SAFE_INTEGER : 0, most: Math.max(usual, Number.MAX_SAFE_INTEGER) };
}

function checkNumber(machine: Machine, name: string, parameters: Parameters): void {
  const value = parameters[name] as number;
  const range = { ...usualRange(name, machine.parameters?.[name] as number), ...machine.ranges?.[name] };
  const { above, least = 0, below, isWhole } = range;
  const most = Number(typeof range.most === 'string' ? parameters[range.most] : range.most);
  const isHighEnough = above === undefined ? value >= least : value > above;
  const isLowEnough = below === undefined ? value <= most : value < below;
  if (isHighEnough && isLowEnough && (!isWhole || Number.isInteger(value))) return;
  const low = above === undefined ? `from ${least}` : `above ${above}`;
  const top = typeof range.most === 'string' ? `${range.most}, which is ${most}` : most;
  const high = below === undefined ? `up to ${top}` : `and below ${below}`;
  const kind = isWhole ? 'whole number' : 'number';
  throw new InputError(`${name} of "${machine.id}" is a ${kind} ${low} ${high}, not ${value}`);
}

/** Refuses a whole set of parameters that the machine cannot run on. */
export function checkParameters(machine: Machine, parameters: Parameters): void {
  for (const [name, usual] of Object.entries(machine.parameters ?? {})) {
    const value = parameters[name];
    const choices = machine.choices?.[name];
    if (typeof value !== typeof usual)
      throw new InputError(`${name} of "${machine.id}" is a ${typeof usual}, not ${JSON.stringify(value)}`);
    if (typeof value === 'number') checkNumber(machine, name, parameters);
    else if (choices?.includes(value as string) === false)
      throw unknownName(`value of ${name}`, String(value), choices);
  }
}

function parseValue(machine: Machine, name: string, text: string): Parameters[string] {
  const usual = machine.parameters?.[name];
  const choices = typeof usual === 'boolean' ? ['true', 'false'] : machine.choices?.[name];
  if (choices !== undefined) {
    const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
    if (choice === undefined) throw unknownName(`value of ${name}`, text, choices);
    return typeof usual === 'boolean' ? choice === 'true' : choice;
  }
  if (typeof usual === 'string') return text;
  if (text !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${name} of "${machine.id}" is a number, not "${text}"`);
}

/** Whether a profile has left these parameters as they were. */
export function isUnchanged<Settings extends Parameters>(given: Settings, usual: Settings): boolean {
  return Object.keys(usual).every((name) => given[name] === usual[name]);
}

/** Reads `name=value,name=value` as some of a machine's parameters. */
export function parseParameters(machine: Machine, text: string): Parameters {
  const names = Object.keys(machine.parameters ?? {});
  const parameters: Record<string, Parameters[string]> = {};
  for (const setting of text === '' ? [] : text.split(',')) {
    const [written = '', ...value] = setting.split('=');
    if (names.length === 0) throw new InputError(`"${machine.id}" has no parameters`);
    const name = names.find((each) => each.toLowerCase() === written.toLowerCase());
    if (name === undefined) throw unknownName(`parameter of ${machine.id}`, written, names);
    if (value.length === 0)
      throw new InputError(`${name} of "${machine.id}" has no value; write ${name}=...`);
    if (Object.hasOwn(parameters, name)) throw new InputError(`${name} of "${machine.id}" is given twice`);
    parameters[name] = parseValue(machine, name, value.join('='));
  }
  return parameters;
}
