import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { InputError } from '../../../spec/errors.js';
import { excerpt } from './answer.js';
import { crashOf, Failure, HANG, type Health } from './failure.js';
import type { Channel } from './protocol.js';

const MOST_LINE_CHARACTERS = 64_000_000;
const KEPT_LOG_CHARACTERS = 20_000;
/** How long a command has to exit once its input is closed. */
const GRACE_MS = 1000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SHELL_STATUS: Readonly<Record<number, string>> = {
  126: 'the command cannot be run (status 126)',
  127: 'the command was not found (status 127)',
};

/** A shell command, or a program with its arguments. */
export interface Command {
  readonly name: string;
  readonly words: string | readonly [string, ...string[]];
}

function deathOf(status: number | null, signal: NodeJS.Signals | null): string {
  // A shell gives the signal that ended its command as a status above 128.
  const name = signal ?? Object.entries(constants.signals).find(([, number]) => number + 128 === status)?.[0];
  const cause = name === undefined ? `exited with status ${status}` : `was ended by ${name}`;
  return SHELL_STATUS[status ?? 0] ?? `the command ${cause} before it answered`;
}

const running = new Set<Subprocess>();

function killAll(signal?: NodeJS.Signals | number): void {
  for (const each of running) each.kill();
  if (typeof signal === 'string' && process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** One life of a command that answers each line with one line. It leads a process group, so all of it can be ended. */
class Subprocess implements Channel {
  failure: Error | undefined = undefined;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly exited: Promise<void>;
  private watchdog: NodeJS.Timeout;
  private waiting: { resolve(line: string): void; reject(error: Error): void } | undefined;
  private unfinished = '';
  private question = '';
  /** The end of its standard error on this connection. */
  private log = '';
  private lines = 0;

  constructor(
    private readonly command: Command,
    private readonly health: Health,
  ) {
    const { words } = command;
    const detached = process.platform !== 'win32';
    const child =
      typeof words === 'string'
        ? spawn(words, { shell: true, detached })
        : spawn(words[0], words.slice(1), { detached });
    this.child = child;
    this.watchdog = this.watch(health.timeoutMs);
    child.stdout.setEncoding('utf8').on('data', (text: string) => this.read(text));
    child.stderr.on('data', (bytes: Buffer) => {
      process.stderr.write(bytes);
      this.log = (this.log + bytes).slice(-KEPT_LOG_CHARACTERS);
    });
    // Whatever breaks the pipe also ends the command or its answers, which says more.
    child.stdin.on('error', () => {});
    this.exited = new Promise((resolve) => {
      child.on('error', (error) =>
        resolve(this.fail(this.blame(`the command cannot be started: ${error.message}`))),
      );
      child.on('close', (status, signal) => resolve(this.die(deathOf(status, signal))));
    });
    if (running.size === 0) for (const event of ['exit', ...SIGNALS]) process.on(event, killAll);
    running.add(this);
  }

  async ask(message: object): Promise<unknown> {
    if (this.failure !== undefined) throw this.failure;
    // Starting has the whole timeout.
    if (++this.lines === 2) this.watchdog = this.watch(this.health.patienceMs);
    this.question = JSON.stringify(message);
    if (this.question.startsWith('{"type":"open"')) this.log = '';
    this.watchdog.refresh();
    const line = await new Promise<string>((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.child.stdin.write(`${this.question}\n`);
    });
    this.health.hasAnswered = true;
    try {
      return JSON.parse(line.trim());
    } catch {
      throw this.blame(`expected JSON, but got ${excerpt(line)}; anything else belongs on standard error`);
    }
  }

  blame(cause: string): Error {
    const question = this.question.replace(/"data":"[^"]*"/, '"data":"..."');
    return new InputError(`${this.command.name}, line ${this.lines}: ${cause} (it was sent ${question})`);
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog);
    this.child.stdin.end();
    const deadline = setTimeout(() => this.kill(), this.failure === undefined ? GRACE_MS : 0);
    await this.exited;
    clearTimeout(deadline);
    this.kill();
  }

  kill(): void {
    if (!running.delete(this)) return;
    if (running.size === 0) for (const event of ['exit', ...SIGNALS]) process.off(event, killAll);
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // The group is gone already, or the system has no groups.
      this.child.kill('SIGKILL');
    }
  }

  private watch(timeoutMs: number): NodeJS.Timeout {
    clearTimeout(this.watchdog);
    const { child, health } = this;
    const expire = (lines: number): void => {
      if (this.waiting === undefined || this.lines !== lines) return;
      // A child of the command can keep its output open after it has died.
      const hasDied = child.exitCode !== null || child.signalCode !== null;
      const advice = this.unfinished === '' ? 'flush the output after each line' : 'end it with a newline';
      const hang = `${HANG} within ${timeoutMs / 1000} s${health.hasAnswered ? '' : `; ${advice}`}`;
      health.hasHung = true;
      this.die(hasDied ? deathOf(child.exitCode, child.signalCode) : hang);
    };
    // An answer that came while this process was busy is read first.
    return setTimeout(() => setImmediate(expire, this.lines), timeoutMs);
  }

  private read(text: string): void {
    if (this.failure !== undefined) return;
    const { waiting } = this;
    const end = text.indexOf('\n');
    if (waiting === undefined || (end >= 0 && end < text.length - 1)) {
      const lines = waiting === undefined ? text : this.unfinished + text;
      this.fail(this.blame(`it printed more than one line for one message: ${excerpt(lines.slice(0, 200))}`));
    } else if (end >= 0) {
      this.waiting = undefined;
      waiting.resolve(this.unfinished + text.slice(0, end));
      this.unfinished = '';
    } else {
      this.unfinished += text;
      if (this.unfinished.length > MOST_LINE_CHARACTERS)
        this.fail(this.blame(`the line is over the limit of ${MOST_LINE_CHARACTERS} characters`));
    }
  }

  private die(cause: string): void {
    this.fail(this.health.hasAnswered ? crashOf(cause, this.log) : this.blame(cause));
  }

  private fail(failure: Error): void {
    this.failure ??= failure;
    this.waiting?.reject(this.failure);
    this.waiting = undefined;
  }
}

/** A channel to a command, which is started when it is first needed, and again after each crash. */
export function toCommand(command: Command, health: Health): Channel {
  let current: Subprocess | undefined;
  let isClosed = false;
  return {
    async ask(message) {
      // A run beside the one that ended the test may still be under way.
      if (isClosed) throw new InputError(`${command.name}: the test is over`);
      current ??= new Subprocess(command, health);
      try {
        return await current.ask(message);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        await current.close();
        current = undefined;
        throw error;
      }
    },
    blame: (cause) => current?.blame(cause) ?? new InputError(`${command.name}: ${cause}`),
    async close() {
      isClosed = true;
      await current?.close();
    },
  };
}
