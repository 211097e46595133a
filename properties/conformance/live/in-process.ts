import { InputError } from '../../../spec/errors.js';
import { importModule } from '../../runtime/import-module.js';
import { crashOf, HANG, type Health } from './failure.js';
import type { Channel, Message, Sender } from './protocol.js';

/** The sender that a module exports by default. */
export async function importSender(path: string): Promise<Sender> {
  const { default: sender } = await importModule(path);
  if (typeof sender === 'function') return sender as Sender;
  throw new InputError(`${path} must export by default a function from a message to its answer`);
}

export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return `it threw ${String(error)}`;
  const place = /^\s+(at .*)$/m.exec(error.stack ?? '')?.[1] ?? '';
  return `it threw "${error.message.split('\n')[0]}" ${place}`.trim();
}

/** A channel to a function in this thread. After an error it is trusted to forget everything at the next `open`. */
export function inProcess(name: string, sender: Sender, health: Health): Channel {
  let messages = 0;
  let question: object = {};
  const blame = (cause: string): Error =>
    new InputError(`${name}, message ${messages}: ${cause} (it was sent ${JSON.stringify(question)})`);
  const crash = (cause: string): Error => (messages > 1 ? crashOf(cause) : blame(cause));

  function inTime(answer: Promise<unknown>): Promise<unknown> {
    const { patienceMs } = health;
    return new Promise((resolve, reject) => {
      const watchdog = setTimeout(() => {
        health.hasHung = true;
        reject(crash(`${HANG} within ${patienceMs / 1000} s`));
      }, patienceMs);
      answer.then(resolve, (error) => reject(crash(causeOf(error)))).finally(() => clearTimeout(watchdog));
    });
  }

  return {
    async ask(message) {
      messages++;
      question = message;
      try {
        const answer = sender(message as Message);
        return answer instanceof Promise ? inTime(answer) : answer;
      } catch (error) {
        throw crash(causeOf(error));
      }
    },
    blame,
    close: async () => {},
  };
}
