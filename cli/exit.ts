// How the process ends. Status 0 and 1 are verdicts, so only a command that has run to its end may give them.
import { inspect } from 'node:util';
import { InputError } from '../spec/errors.js';
import { systemCauseOf } from '../spec/system-errors.js';

/** Bad usage, unreadable input or a failure of our own. */
export const NO_VERDICT = 2;

/** How long a loaded module's timers may run on after the command, and still fail it. */
const GRACE_MS = 1000;

let isEnding = false;
let hasComplained = false;

/** Writes one line to standard error. Only the first is written, since the others follow from it. */
export function complain(message: string): void {
  if (hasComplained) return;
  hasComplained = true;
  const line = message
    .trim()
    .replace(/\s*[\r\n]+\s*/g, ' ')
    .replace(/\p{Cc}/gu, '?');
  process.stderr.write(`ackspec: ${line}\n`);
}

/** What was thrown, and unless it is about the input, the first place in its stack outside Node and libraries. */
function describe(thrown: unknown): string {
  if (thrown instanceof InputError) return thrown.message;
  if (!(thrown instanceof Error)) return `stopped by an exception: ${inspect(thrown)}`;
  const places = [...`${thrown.stack}`.matchAll(/^\s+at (?:.*?\(|async )?(?:file:\/\/)?(.*:\d+):\d+\)?$/gm)];
  const place = places.find(([, each = '']) => !/^node:|\/node_modules\/(?!ackspec\/)/.test(each))?.[1];
  return `stopped by ${thrown.name}: ${thrown.message}${place === undefined ? '' : ` (${place})`}`;
}

function exit(status: number): never {
  isEnding = true;
  // The last listener has the last word.
  process.on('exit', () => {
    process.exitCode = status;
  });
  process.exit(status);
}

function fail(message: string): never {
  complain(message);
  exit(NO_VERDICT);
}

/** Waits for a slow reader. A write that fails never comes back: the stream's `error` ends the process. */
function flushed(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => {
    if (stream.writableLength === 0) resolve();
    else stream.write('', (error) => error || resolve());
  });
}

/** Runs a command, which gives its status, and ends the process whatever a user's module does or leaves running. */
export async function runToExit(command: () => Promise<number>): Promise<void> {
  let status: number | undefined;
  process.on('uncaughtException', (thrown) => fail(describe(thrown)));
  process.on('unhandledRejection', (thrown) => fail(describe(thrown)));
  process.stdout.on('error', (error) => fail(`cannot write standard output: ${systemCauseOf(error)}`));
  process.stderr.on('error', () => exit(NO_VERDICT));
  process.on('beforeExit', () =>
    status === undefined ? fail('a loaded module waits for a promise that never settles') : exit(status),
  );
  process.on('exit', (code) => {
    if (isEnding) return;
    complain(`a loaded module called process.exit(${code})`);
    process.exitCode = NO_VERDICT;
  });

  const reached = await command().catch((thrown: unknown) => {
    complain(describe(thrown));
    return NO_VERDICT;
  });
  status = reached;
  const end = (): Promise<never> =>
    Promise.all([process.stdout, process.stderr].map(flushed)).then(() => exit(reached));
  setTimeout(end, reached === NO_VERDICT ? 0 : GRACE_MS).unref();
}
