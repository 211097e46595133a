import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { type Command, Option } from 'commander';
import { at, InputError } from '../spec/errors.js';
import { ALL_CLASSES, type NetworkClass, parseNetwork } from '../spec/network-classes.js';
import { parseCount } from '../spec/units.js';

/** A flag whose value goes through `parse`. A complaint names the flag. */
export function parsed(flags: string, description: string, parse: (text: string) => unknown): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => at(option.long ?? flags, () => parse(text)));
}

/** A flag that takes a whole number. */
export function counted(flags: string, description: string, least: number, most: number): Option {
  return parsed(flags, description, (text) => parseCount(text, least, most));
}

/** Refuses a second value that would replace the first. A flag is repeatable if its parser keeps the earlier ones. */
export function refuseRepeats(command: Command): void {
  for (const option of command.options.filter(({ required }) => required)) {
    let times = 0;
    command.on(`option:${option.name()}`, (text: string) => {
      if (++times === 1) return;
      const alone = option.parseArg === undefined ? text : option.parseArg(text, undefined);
      if (isDeepStrictEqual(command.getOptionValue(option.attributeName()), alone))
        throw new InputError(`${option.long} is given twice, and takes one value`);
    });
  }
}

export const jsonOption = (): Option => new Option('--json', 'print the report as JSON, and nothing else');
export const junitOption = (): Option => new Option('--junit <file>', 'write the results as JUnit XML too');
export const strictOption = (): Option => new Option('--strict', 'fail on a broken SHOULD, as on a MUST');
export const verboseOption = (): Option =>
  new Option('--verbose', 'show every result, and a scenario for each limit');
export const seedOption = (): Option =>
  counted('--seed <s>', 'the same seed gives the same run', -(2 ** 53) + 1, 2 ** 53 - 1);
export const runsOption = (): Option => counted('--runs <n>', 'random scenarios for each profile', 1, 1e9);
export const networkOption = (): Option =>
  parsed('--network <a,b>', `only these faults: ${ALL_CLASSES.join(', ')}; or none (default: any)`, (text) =>
    text.trim().toLowerCase() === 'any' ? 'any' : parseNetwork(text),
  );
export const loadOption = (): Option =>
  new Option('--load <file>', 'a module with machines or properties of your own');
export const workersOption = (): Option =>
  counted('--workers <n>', 'threads to use', 1, 256).default(availableParallelism(), 'every core');
export const runtimeOption = (): Option =>
  new Option('--runtime <name>', "run the machines as generated code, or on XState's actors").choices([
    'compiled',
    'xstate',
  ]);

/** The flags of every command that judges. */
export interface JudgingFlags {
  readonly json?: boolean;
  readonly junit?: string;
  readonly strict?: boolean;
}

/** The flags, with `--network any` as if it had been left out. Commander cannot parse a value to nothing. */
export function withNetwork<Flags extends { readonly network?: readonly NetworkClass[] | undefined }>(
  flags: Flags,
): Flags {
  return Array.isArray(flags.network) ? flags : { ...flags, network: undefined };
}
