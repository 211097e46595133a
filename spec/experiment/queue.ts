// How a queue chooses the packets that it drops or marks.
import { z } from 'zod';
import { MILLISECOND_US } from '../units.js';
import { HEADER_BYTES } from './outcome.js';
import { count, packets, period, share } from './quantities.js';

/** The queue disciplines. */
export const QUEUES = ['drop-tail', 'red', 'codel', 'fq-codel'] as const;

const RED_DEFAULTS = { probability: 0.1, weight: 0.002 };

/** Random early detection (Floyd and Jacobson, 1993). The thresholds are packets. */
const red = z
  .strictObject({
    min: packets(0),
    max: packets(1),
    probability: share.default(RED_DEFAULTS.probability),
    weight: share.default(RED_DEFAULTS.weight),
  })
  .refine(({ min, max }) => min < max, 'min must be less than max');

/** RFC 8289, 5.3. `flows` and `quantum` are FQ-CoDel's (RFC 8290, 5.2). */
const codel = z.strictObject({
  target: period.optional(),
  interval: period.optional(),
  flows: count(1, 65_536).optional(),
  quantum: count(64, 2 ** 20).optional(),
});

/** The settings that the bottleneck and each further link have for their queue. */
export const queueSettings = {
  /** By default `red` where that has settings, and else `drop-tail`. */
  queue: z.enum(QUEUES).optional(),
  red: red.optional(),
  codel: codel.optional(),
  /** Whether RED and CoDel mark an ECN-capable packet in place of dropping it. They do by default. */
  ecn: z.boolean().optional(),
  /** Marks an ECN-capable packet that finds more than this many waiting (RFC 8257, 3.1). */
  markAbove: packets(0).optional(),
};

/** A queue's settings, as they were read. */
export type QueueSettings = z.output<z.ZodObject<typeof queueSettings>> & { readonly buffer: number };

export type Red = z.output<typeof red>;

export type Codel = Record<keyof z.output<typeof codel>, number>;

export function queueOf({ queue, red }: QueueSettings): (typeof QUEUES)[number] {
  return queue ?? (red === undefined ? 'drop-tail' : 'red');
}

/** RED's settings, where the queue is RED. Its thresholds default to a quarter and three quarters of the buffer. */
export function redOf(settings: QueueSettings): Red | undefined {
  if (queueOf(settings) !== 'red') return undefined;
  const { buffer } = settings;
  return settings.red ?? { min: buffer >> 2, max: Math.max(1, Math.ceil(0.75 * buffer)), ...RED_DEFAULTS };
}

export function codelOf({ codel = {} }: QueueSettings, mss: number): Codel {
  return {
    target: codel.target ?? 5 * MILLISECOND_US,
    interval: codel.interval ?? 100 * MILLISECOND_US,
    flows: codel.flows ?? 1024,
    quantum: codel.quantum ?? mss + HEADER_BYTES,
  };
}

/** Why a setting of this queue could not act, nor in any of the `others` that it is compared with. */
export function whyIdleQueue(settings: QueueSettings, others: readonly string[] = []): string | undefined {
  const { red, codel, ecn, markAbove, buffer } = settings;
  const queue = queueOf(settings);
  const lacks = (name: RegExp): boolean => ![queue, ...others].some((each) => name.test(each));
  const reasons: Record<string, boolean> = {
    [`"red" changes nothing, as the queue is ${queue}`]: red !== undefined && lacks(/red/),
    [`"codel" changes nothing, as the queue is ${queue}`]: codel !== undefined && lacks(/codel/),
    '"flows" and "quantum" are for fq-codel': (codel?.flows ?? codel?.quantum) !== undefined && lacks(/fq/),
    '"ecn" changes nothing, as the queue is drop-tail': ecn !== undefined && lacks(/red|codel/),
    'red never drops with a weight of 0': red?.weight === 0,
    [`red never drops, as its min of ${red?.min} is over the buffer of ${buffer}`]: (red?.min ?? 0) > buffer,
    [`"markAbove" never marks, as the buffer holds ${buffer}`]:
      markAbove !== undefined && markAbove + 1 >= buffer,
  };
  return Object.keys(reasons).find((reason) => reasons[reason]);
}
