import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../../spec/errors.js';
import { excerpt, segmentLine } from './answer.js';
import { Health } from './failure.js';
import { inProcess } from './in-process.js';
import type { JobName, ResultOf, TaskOf } from './jobs.js';
import type { LinuxOptions } from './linux/kernel.js';
import { inThread, ThreadLost } from './module-thread.js';
import { PacketLine } from './packet-line.js';
import type { Channel, Line, OnProgress, Sender, Target } from './protocol.js';
import type { RoleName } from './role.js';
import { SctpLine } from './sctp/line.js';
import { stackOn } from './stack.js';
import { type Command, toCommand } from './subprocess.js';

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
  /** Whether the command or the module takes and gives whole packets. */
  readonly packets?: boolean | undefined;
  /** How long to wait for one answer; 10 s when absent. */
  readonly timeoutMs?: number | undefined;
  /** Copies of `exec` that run side by side: 1 when absent, or with `packets` one for each core, up to 4. */
  readonly workers?: number | undefined;
}

const TIMEOUT_MS = { usual: 10_000, most: 86_400_000 };
/** One thread plays the network for all copies, and more than this many would only wait for it. */
const USEFUL_WORKERS = 4;

function checkTarget(
  { exec, module, sender, linux, packets, timeoutMs, workers }: TargetOptions,
  role: RoleName,
): void {
  if ([exec, module, sender, linux || undefined].filter((each) => each !== undefined).length !== 1)
    throw new InputError('name one sender to test: --exec "COMMAND", --module FILE or --linux');
  if (exec?.trim() === '') throw new InputError('--exec needs a command');
  if (linux && (packets || timeoutMs !== undefined))
    throw new InputError(
      `${packets ? '--packets' : '--timeout'} is for --exec and --module, and not for --linux`,
    );
  if (timeoutMs !== undefined && !(timeoutMs >= 1 && timeoutMs <= TIMEOUT_MS.most))
    throw new InputError(`timeoutMs: ${timeoutMs} is not between 1ms and a day`);
  if (workers !== undefined && exec === undefined) throw new InputError('--workers is for --exec');
  if (workers !== undefined && !(Number.isInteger(workers) && workers >= 1 && workers <= 256))
    throw new InputError(`workers: ${workers} is not a whole number from 1 to 256`);
  if (role === 'receiver' && !packets && !linux)
    throw new InputError('--role receiver needs a whole stack: --packets or --linux');
  if (role === 'sctp' && !packets) throw new InputError('an SCTP sender is tested with --packets');
}

/** The sender at the other end of these channels. */
export function targetOn(channels: readonly Channel[], packets: boolean, role: RoleName): Target {
  const lineOn = (channel: Channel): Line =>
    packets ? new (role === 'sctp' ? SctpLine : PacketLine)(stackOn(channel)) : segmentLine(channel);
  return {
    lines: channels.map(lineOn),
    isRealTime: false,
    close: async () => void (await Promise.all(channels.map((channel) => channel.close()))),
  };
}

function commandOf({ exec, module = '' }: TargetOptions): Command {
  if (exec !== undefined) return { name: excerpt(exec), words: exec };
  const script = fileURLToPath(new URL('./module-process.js', import.meta.url));
  return { name: module, words: [process.execPath, script, module] };
}

async function open(options: TargetOptions, role: RoleName): Promise<Target> {
  const { exec, sender, linux, packets = false, timeoutMs = TIMEOUT_MS.usual } = options;
  if (linux) return (await import('./linux/kernel.js')).openKernel(linux === true ? {} : linux);
  const health = new Health(timeoutMs);
  if (sender !== undefined) return targetOn([inProcess('the sender', sender, health)], packets, role);
  const usual = packets && exec !== undefined ? Math.min(availableParallelism(), USEFUL_WORKERS) : 1;
  const channels = Array.from({ length: options.workers ?? usual }, () =>
    toCommand(commandOf(options), health),
  );
  return targetOn(channels, packets, role);
}

/** Starts the sender afresh, does a job with it, and leaves nothing of it behind. */
export async function runJob<Name extends JobName>(
  options: TargetOptions,
  job: Name,
  task: TaskOf<Name>,
  onProgress?: OnProgress,
): Promise<ResultOf<Name>> {
  checkTarget(options, task.role);
  const { module, packets = false, timeoutMs = TIMEOUT_MS.usual } = options;
  try {
    if (module !== undefined)
      return (await inThread({ module, packets, timeoutMs, job, task }, onProgress)) as ResultOf<Name>;
  } catch (error) {
    // The job has gone with the thread, and is done again with the module in a process.
    if (!(error instanceof ThreadLost)) throw error;
  }
  const { JOBS } = await import('./jobs.js');
  const target = await open(options, task.role);
  try {
    return (await JOBS[job](target, task as never, onProgress)) as ResultOf<Name>;
  } finally {
    await target.close();
  }
}
