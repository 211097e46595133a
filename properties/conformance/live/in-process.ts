import { InputError } from '../../../spec/errors.js';
import { importModule } from '../../import-module.js';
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

/** A channel to a function in this thread. */
export function inProcess(name: string, sender: Sender, timeoutMs: number): Channel {
  let messages = 0;
  let question: object = {};
  const blame = (cause: string): Error =>
    new InputError(`${name}, message ${messages}: ${cause} (it was sent ${JSON.stringify(question)})`);

  function inTime(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const watchdog = setTimeout(() => reject(blame(`no answer within ${timeoutMs / 1000} s`)), timeoutMs);
      answer.then(resolve, (error) => reject(blame(causeOf(error)))).finally(() => clearTimeout(watchdog));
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
        throw blame(causeOf(error));
      }
    },
    blame,
    close: async () => {},
  };
}
