import { mapped } from '../../../spec/data.js';
import { askChecked } from './answer.js';
import type { Answer, Channel, Line } from './protocol.js';

/** What a whole stack is told. A packet's `data` is base64 on a channel. */
export type StackMessage = { readonly now: number } & (
  | {
      readonly type: 'open';
      readonly version: number;
      readonly role?: 'receiver' | undefined;
      readonly address: string;
      readonly port: number;
      readonly peerAddress: string;
      readonly peerPort: number;
      readonly mss: number;
      readonly seq: number;
      readonly sack: boolean;
      readonly timestamps: boolean;
      readonly ecn?: boolean | undefined;
    }
  | {
      readonly type: 'open';
      readonly version: number;
      readonly transport: 'sctp';
      readonly port: number;
      readonly peerPort: number;
      readonly mss: number;
      readonly seq: number;
      readonly message: number | undefined;
    }
  | { readonly type: 'write'; readonly bytes: number }
  | { readonly type: 'packet'; readonly data: Uint8Array }
  | { readonly type: 'timer'; readonly until?: number | undefined }
);

export interface StackAnswer extends Omit<Answer, 'send'> {
  readonly packets: readonly Uint8Array[];
  /** What a stack on a real clock did by itself, before the message came. */
  readonly meanwhile?: StackAnswer;
}

/** A TCP that takes and gives IP packets, or an SCTP that does so with its own. */
export interface Stack extends Pick<Line, 'blame' | 'clock'> {
  ask(message: StackMessage): Promise<StackAnswer>;
}

function lineOf({ type, now, data }: Extract<StackMessage, { type: 'packet' }>): object {
  return { type, now, data: Buffer.from(data).toString('base64') };
}

export function stackOn(channel: Channel): Stack {
  return {
    async ask(message) {
      const answer = await askChecked(channel, message.type === 'packet' ? lineOf(message) : message);
      if (answer.send?.length) throw channel.blame('it answers with segments; test it without --packets');
      const packets = mapped(answer.packets ?? [], (text) => Buffer.from(text, 'base64'));
      if (message.type === 'open') return { ...answer, meanwhile: undefined, packets };
      const { wake, at, cwnd, ssthresh } = answer;
      return { packets, wake, at, cwnd, ssthresh };
    },
    blame: (cause) => channel.blame(cause),
  };
}
