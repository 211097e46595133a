import { type ChildProcessByStdio, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { InputError } from '../../../spec/errors.js';
import { excerpt } from './answer.js';
import type { Channel } from './protocol.js';

const MOST_LINE_CHARACTERS = 4_000_000;
/** How long a command has to exit once its input is closed. */
const GRACE_MS = 1000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SHELL_STATUS: Readonly<Record<number, string>> = {
  126: 'the command cannot be run (status 126)',
  127: 'the command was not found (status 127)',
};

function deathOf(status: number | null, signal: NodeJS.Signals | null): string {
  const cause = signal === null ? `exited with status ${status}` : `was ended by ${signal}`;
  return SHELL_STATUS[status ?? 0] ?? `the command ${cause} before it answered`;
}

/** A shell command that answers each line with one line. It leads a process group, so all of it can be ended. */
export class Subprocess implements Channel {
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly exited: Promise<void>;
  private readonly watchdog: NodeJS.Timeout;
  private waiting: { resolve(line: string): void; reject(error: Error): void } | undefined;
  private failure: Error | undefined = undefined;
  private unfinished = '';
  private question = '';
  private lines = 0;

  constructor(
    private readonly command: string,
    timeoutMs: number,
  ) {
    const detached = process.platform !== 'win32';
    const child = spawn(command, { shell: true, detached, stdio: ['pipe', 'pipe', 'inherit'] });
    this.child = child;
    this.watchdog = setTimeout(() => {
      const cause = this.unfinished === '' ? 'flush the output after each line' : 'end it with a newline';
      // A child of the command can keep its output open after it has died.
      const hasDied = child.exitCode !== null || child.signalCode !== null;
      if (this.waiting === undefined) return;
      if (hasDied) this.fail(deathOf(child.exitCode, child.signalCode));
      else this.fail(`no answer within ${timeoutMs / 1000} s; ${cause}`);
    }, timeoutMs);
    child.stdout.setEncoding('utf8').on('data', (text: string) => this.read(text));
    // Whatever breaks the pipe also ends the command or its answers, which says more.
    child.stdin.on('error', () => {});
    this.exited = new Promise((resolve) => {
      child.on('error', (error) => resolve(this.fail(`the command cannot be started: ${error.message}`)));
      child.on('close', (status, signal) => resolve(this.fail(deathOf(status, signal))));
    });
    process.on('exit', this.kill);
    for (const signal of SIGNALS) process.on(signal, this.interrupt);
  }

  async ask(message: object): Promise<unknown> {
    if (this.failure !== undefined) throw this.failure;
    this.lines++;
    this.question = JSON.stringify(message);
    this.watchdog.refresh();
    const line = await new Promise<string>((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.child.stdin.write(`${this.question}\n`);
    });
    try {
      return JSON.parse(line.trim());
    } catch {
      throw this.blame(`expected JSON, but got ${excerpt(line)}; anything else belongs on standard error`);
    }
  }

  blame(cause: string): Error {
    const question = this.question.replace(/"data":"[^"]*"/, '"data":"..."');
    return new InputError(`${excerpt(this.command)}, line ${this.lines}: ${cause} (it was sent ${question})`);
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog);
    this.child.stdin.end();
    const deadline = setTimeout(this.kill, this.failure === undefined ? GRACE_MS : 0);
    await this.exited;
    clearTimeout(deadline);
    this.kill();
  }

  private read(text: string): void {
    if (this.failure !== undefined) return;
    const { waiting } = this;
    const end = text.indexOf('\n');
    if (waiting === undefined || (end >= 0 && end < text.length - 1)) {
      const lines = waiting === undefined ? text : this.unfinished + text;
      this.fail(`it printed more than one line for one message: ${excerpt(lines.slice(0, 200))}`);
    } else if (end >= 0) {
      this.waiting = undefined;
      waiting.resolve(this.unfinished + text.slice(0, end));
      this.unfinished = '';
    } else {
      this.unfinished += text;
      if (this.unfinished.length > MOST_LINE_CHARACTERS)
        this.fail(`the line is over the limit of ${MOST_LINE_CHARACTERS} characters`);
    }
  }

  private fail(cause: string): void {
    this.failure ??= this.blame(cause);
    this.waiting?.reject(this.failure);
    this.waiting = undefined;
  }

  private readonly kill = (): void => {
    process.off('exit', this.kill);
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    this.child.stdout.destroy();
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // The group is gone already, or the system has no groups.
      this.child.kill('SIGKILL');
    }
  };

  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.kill();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
}
