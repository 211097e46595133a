import { InputError } from '../../../spec/errors.js';
import { segmentLine } from './answer.js';
import { inProcess } from './in-process.js';
import type { JobName, OutcomeOf, TaskOf } from './jobs.js';
import type { LinuxOptions } from './linux/kernel.js';
import { inThread } from './module-thread.js';
import { PacketLine } from './packet-line.js';
import type { Channel, Line, Sender } from './protocol.js';
import { stackOn } from './stack.js';
import { Subprocess } from './subprocess.js';

/** Whom to test: exactly one of `exec`, `module`, `sender` and `linux`. */
export interface TargetOptions {
  /** A shell command that speaks the driver protocol. */
  readonly exec?: string | undefined;
  /** A JavaScript or TypeScript file whose default export is a `Sender`. It runs in a thread of its own. */
  readonly module?: string | undefined;
  /** It runs in the caller's thread, where nothing can end an endless loop. */
  readonly sender?: Sender | undefined;
  /** The running kernel, in a network namespace of its own. */
  readonly linux?: boolean | LinuxOptions | undefined;
  /** Whether the command or the module takes and gives IP packets. */
  readonly packets?: boolean | undefined;
  /** How long to wait for one answer; 10 s when absent. */
  readonly timeoutMs?: number | undefined;
}

/** A sender that is ready to be driven. */
export interface Target {
  /** Scenarios run side by side, one on each. */
  readonly lines: readonly Line[];
  readonly isRealTime: boolean;
  close(): Promise<void>;
}

/** Told as scenarios are done. */
export type OnProgress = (done: number, planned: number) => void;

const TIMEOUT_MS = { usual: 10_000, most: 86_400_000 };

function checkTarget({ exec, module, sender, linux, packets, timeoutMs }: TargetOptions): void {
  if ([exec, module, sender, linux || undefined].filter((each) => each !== undefined).length !== 1)
    throw new InputError('name one sender to test: --exec "COMMAND", --module FILE or --linux');
  if (exec?.trim() === '') throw new InputError('--exec needs a command');
  if (linux && (packets || timeoutMs !== undefined))
    throw new InputError(
      `${packets ? '--packets' : '--timeout'} is for --exec and --module, and not for --linux`,
    );
  if (timeoutMs !== undefined && !(timeoutMs >= 1 && timeoutMs <= TIMEOUT_MS.most))
    throw new InputError(`timeoutMs: ${timeoutMs} is not between 1ms and a day`);
}

/** The sender at the other end of a channel. */
export function targetOn(channel: Channel, packets: boolean): Target {
  const line = packets ? new PacketLine(stackOn(channel)) : segmentLine(channel);
  return { lines: [line], isRealTime: false, close: () => channel.close() };
}

/** Starts the sender afresh, does a job with it, and leaves nothing of it behind. */
export async function runJob<Name extends JobName>(
  options: TargetOptions,
  job: Name,
  task: TaskOf<Name>,
  onProgress?: OnProgress,
): Promise<OutcomeOf<Name>> {
  checkTarget(options);
  const { exec, module, sender, linux, packets = false, timeoutMs = TIMEOUT_MS.usual } = options;
  if (module !== undefined)
    return (await inThread({ module, packets, timeoutMs, job, task }, onProgress)) as OutcomeOf<Name>;
  const { JOBS } = await import('./jobs.js');
  const target = linux
    ? await (await import('./linux/kernel.js')).openKernel(linux === true ? {} : linux)
    : targetOn(
        exec === undefined
          ? inProcess('the sender', sender as Sender, timeoutMs)
          : new Subprocess(exec, timeoutMs),
        packets,
      );
  try {
    return (await JOBS[job](target, task as never, onProgress)) as OutcomeOf<Name>;
  } finally {
    await target.close();
  }
}
