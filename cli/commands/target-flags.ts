import { type Command, Option } from 'commander';
import type { SenderOptions } from '../../properties/conformance/live/test-sender.js';
import { InputError } from '../../spec/errors.js';
import { MILLISECOND_US, parseDurationUs } from '../../spec/units.js';
import { parsed } from '../options.js';

/** The flags that name someone else's sender. */
export interface TargetFlags {
  readonly exec?: string;
  readonly module?: string;
  readonly linux?: boolean;
  readonly packets?: boolean;
  readonly congestion?: string;
  readonly sysctl?: readonly string[];
  readonly timeout?: number;
  readonly role?: 'sender' | 'receiver';
  /** False for `--no-baseline`. */
  readonly baseline?: string | false;
  readonly profile?: string;
  readonly strict?: boolean;
}

function parseTimeoutMs(text: string): number {
  const timeoutMs = parseDurationUs(text) / MILLISECOND_US;
  if (timeoutMs < 1 || timeoutMs > 86_400_000) throw new InputError(`"${text}" is not between 1ms and a day`);
  return timeoutMs;
}

export function addTargetOptions(command: Command): Command {
  const sysctl = new Option('--sysctl <name=value>', 'with --linux: set a TCP sysctl; repeatable');
  return command
    .option('--exec <command>', 'a program that speaks the driver protocol')
    .option('--module <file>', 'a JavaScript or TypeScript module that exports a sender')
    .option('--packets', 'the sender is a whole stack, which takes and gives packets')
    .addOption(
      new Option('--role <role>', "the stack's half to judge (default: sender)").choices([
        'sender',
        'receiver',
      ]),
    )
    .option('--baseline <file>', 'known departures, which fail nothing')
    .option('--linux', 'the running kernel, in a network namespace of its own')
    .option('--congestion <name>', 'with --linux: its congestion control (default: cubic)')
    .addOption(sysctl.argParser((text, before: string[] = []) => [...before, text]))
    .addOption(parsed('--timeout <time>', 'how long to wait for one answer (default: 10s)', parseTimeoutMs));
}

function parseSysctl(text: string): [string, string] {
  const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/.exec(text) ?? [];
  if (name === undefined || value === undefined)
    throw new InputError(
      `--sysctl: expected NAME=VALUE, such as tcp_frto=0, but got ${JSON.stringify(text)}`,
    );
  return [name, value];
}

/** The target that the flags name; undefined where they do not speak of one. */
export function targetOf(flags: TargetFlags): SenderOptions | undefined {
  const { exec, module, linux, packets, congestion, sysctl, timeout, role, profile, strict } = flags;
  if (!linux && (congestion ?? sysctl) !== undefined)
    throw new InputError('--congestion and --sysctl need --linux');
  if ((exec ?? module ?? linux ?? packets ?? timeout ?? role ?? flags.baseline) === undefined)
    return undefined;
  const sysctls = Object.fromEntries((sysctl ?? []).map(parseSysctl));
  if (Object.keys(sysctls).length < (sysctl?.length ?? 0))
    throw new InputError('--sysctl sets one name twice');
  const rules = { role, profile, strict, baseline: flags.baseline || undefined };
  return { exec, module, packets, timeoutMs: timeout, linux: linux && { congestion, sysctls }, ...rules };
}

/** The same flags again, for the command that replays a counterexample. */
export function targetWords(flags: TargetFlags): string[] {
  const valued = (['exec', 'module', 'congestion', 'role', 'profile', 'baseline'] as const).flatMap((name) =>
    flags[name] ? [`--${name}`, flags[name]] : [],
  );
  return [
    ...(flags.linux ? ['--linux'] : []),
    ...valued,
    ...(flags.packets ? ['--packets'] : []),
    ...(flags.timeout === undefined ? [] : ['--timeout', `${flags.timeout}ms`]),
    ...(flags.strict ? ['--strict'] : []),
    ...(flags.sysctl ?? []).flatMap((each) => ['--sysctl', each]),
  ];
}
