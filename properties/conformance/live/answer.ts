import { distance } from 'fastest-levenshtein';
import type { Answer, Channel, Line } from './protocol.js';

type Check = readonly [test: (value: unknown) => boolean, expected: string];

/** The start of a value, fit for a one-line message. */
export function excerpt(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? String(value));
  return text.length > 160 ? `${text.slice(0, 160)}...` : text;
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isWhole = (value: unknown, below: number): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) < below;
const isWords = (value: unknown): boolean =>
  Array.isArray(value) && value.every((each) => typeof each === 'string');

const UINT32: Check = [(value) => isWhole(value, 2 ** 32), 'an unsigned 32-bit number'];
const BYTES: Check = [(value) => typeof value === 'number' && !Number.isNaN(value), 'a number of bytes'];
const FLAG: Check = [(value) => typeof value === 'boolean', 'true or false'];

const ANSWER_FIELDS = new Map(
  Object.entries<Check>({
    send: [(value) => Array.isArray(value) && value.every(isObject), 'a list of segments'],
    wake: [(value) => Number.isFinite(value), 'a time in microseconds, or null'],
    at: [(value) => Number.isInteger(value), 'a time in whole microseconds'],
    cwnd: BYTES,
    ssthresh: BYTES,
    sack: FLAG,
    timestamps: FLAG,
    ecn: FLAG,
    implements: [isWords, 'a list of machine ids'],
    packets: [isWords, 'a list of packets in base64'],
  }),
);
const SEGMENT_FIELDS = Object.entries<Check>({
  seq: UINT32,
  length: [(value) => isWhole(value, 2 ** 30), 'a whole number of bytes'],
  ect: [(value) => value == null || FLAG[0](value), FLAG[1]],
  cwr: [(value) => value == null || FLAG[0](value), FLAG[1]],
  tsval: [(value) => value == null || UINT32[0](value), UINT32[1]],
});

/** Asks, and refuses an answer that the protocol does not allow. Fields that it does not know are ignored. */
export async function askChecked(
  channel: Channel,
  message: object,
): Promise<Answer & { packets?: string[] }> {
  const answer = await channel.ask(message);
  if (!isObject(answer)) throw channel.blame(`expected a JSON object, but got ${excerpt(answer)}`);
  for (const name in answer) {
    const check = ANSWER_FIELDS.get(name);
    if (check !== undefined && answer[name] != null && !check[0](answer[name]))
      throw channel.blame(`"${name}" must be ${check[1]}, but is ${excerpt(answer[name])}`);
  }
  for (const segment of (answer.send ?? []) as Record<string, unknown>[]) {
    for (const [name, [test, expected]] of SEGMENT_FIELDS) {
      if (!test(segment[name])) throw channel.blame(`"${name}" must be ${expected}, in ${excerpt(segment)}`);
    }
  }
  return answer;
}

/** In an answer with no `implements`, a field that is spelt nearly so. */
export function misspeltIn(answer: Answer): string | undefined {
  if (answer.implements != null) return undefined;
  return Object.keys(answer).find(
    (name) => distance(name.toLowerCase(), 'implements') <= 3 && name !== 'implements',
  );
}

/** A line to a sender that speaks in segments. */
export function segmentLine(channel: Channel): Line {
  return {
    async ask(message) {
      const answer = await askChecked(channel, message);
      if (answer.packets != null && answer.send == null && message.type === 'open')
        throw channel.blame('it answers with IP packets; test it with --packets');
      const { wake, at, cwnd, ssthresh, sack, timestamps } = answer;
      const send = answer.send?.map(({ seq, length, tsval, ect, cwr }) => ({ seq, length, tsval, ect, cwr }));
      if (message.type !== 'open') return { send, wake, at, cwnd, ssthresh };
      return {
        send,
        wake,
        cwnd,
        ssthresh,
        sack,
        timestamps,
        ecn: answer.ecn,
        implements: answer.implements,
        misspelt: misspeltIn(answer),
      };
    },
    blame: (cause) => channel.blame(cause),
  };
}
