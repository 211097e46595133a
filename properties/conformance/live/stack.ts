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

export function stackOn(channel: Channel): Stack {
  return {
    async ask(message) {
      const line =
        message.type === 'packet'
          ? { ...message, data: Buffer.from(message.data).toString('base64') }
          : message;
      const { packets, send, ...rest } = await askChecked(channel, line);
      if (send?.length) throw channel.blame('it answers with segments; test it without --packets');
      return {
        ...rest,
        meanwhile: undefined,
        packets: (packets ?? []).map((text) => Buffer.from(text, 'base64')),
      };
    },
    blame: (cause) => channel.blame(cause),
  };
}
