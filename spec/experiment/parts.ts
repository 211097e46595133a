// The parts that a path is built from. Once read, times are microseconds and rates bits a second.
import { z } from 'zod';
import { linkRate } from './link-rate.js';
import { count, packets, period, share, time, timeRange } from './quantities.js';
import { queueSettings } from './queue.js';

/** Stalls of `length`, with `gap` from the end of one to the next. Equal settings stall together. */
const stalls = { first: time.optional(), gap: timeRange.optional(), length: timeRange };

const wire = {
  /** Where the profile's gateway machine sees data: as it joins the queue, or as it reaches the head. */
  gateway: z.enum(['entry', 'head', 'none']).default('entry'),
  /** The link stands still, and its queue fills. */
  spikes: z.strictObject(stalls).optional(),
  /** The link sends blocks, repeats the damaged ones, and delivers in order. */
  arq: z
    .strictObject({
      blockBytes: count(1, 65_535),
      blockLoss: share,
      retryDelay: time,
      attempts: count(1, 100),
    })
    .optional(),
};

function part<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  return z.strictObject({ type: z.literal(type), ...shape });
}

const link = part('link', {
  rate: linkRate,
  buffer: packets(0),
  delay: time.default(0),
  ...queueSettings,
  ...wire,
});

const SIMPLE_PARTS = [
  link,
  part('loss', { share, cause: z.enum(['error', 'congestion']).default('error') }),
  /** Two states, each lasting its mean time, or an exponential draw around it. */
  part('gilbert', {
    good: period,
    bad: period,
    goodLoss: share.default(0),
    badLoss: share,
    periods: z.enum(['exponential', 'fixed']).default('exponential'),
  }),
  /** `header` is the share of hits that leave a packet unreadable; by default the header's share of it. */
  part('corrupt', { share, header: share.optional() }),
  /** Loses a flow's segments by number, from 1. A number given twice loses the retransmission too. */
  part('drop', {
    segments: z.array(count(1, 2 ** 31)).default([]),
    /** Also each multiple of this, once. */
    every: count(1, 2 ** 31).optional(),
    flow: count(0, 9_999).default(0),
  }),
  /** Delays `share` of the packets. A uniform draw spans `mean` plus and minus `deviation`. */
  part('delay', {
    mean: time,
    distribution: z.enum(['constant', 'uniform', 'normal', 'exponential']).default('constant'),
    deviation: time.default(0),
    share: share.default(1),
    keepOrder: z.boolean().default(false),
  }),
  /** Holds a packet back until `by` others have passed, or for `atMost`. */
  part('displace', { share, by: packets(1), atMost: period.prefault('1s') }),
  /** Holds all packets while a stall lasts, and loses none. */
  part('spikes', stalls),
  /** Each row holds from its time until the next row's. */
  part('table', {
    rows: z
      .array(z.strictObject({ at: time, delay: time.default(0), loss: share.default(0) }))
      .refine((rows) => rows.every((row, at) => row.at > (rows[at - 1]?.at ?? -1)), 'times must rise'),
    keepOrder: z.boolean().default(true),
  }),
] as const;

/** Parallel paths. `address` follows the path that a multihomed sender chose. */
const split = part('split', {
  paths: z
    .array(z.array(z.discriminatedUnion('type', SIMPLE_PARTS)).max(32))
    .min(2)
    .max(16),
  by: z.enum(['round-robin', 'random', 'address']).default('round-robin'),
});

/** One direction of the network, in the order in which a packet meets its parts. */
export const path = z
  .array(
    z.discriminatedUnion('type', [
      ...SIMPLE_PARTS,
      split,
      /** The place of the experiment's own rate, buffer and loss. First, unless it is named. */
      part('bottleneck', wire),
      /** The place where ACKs pass the gateways. Last, unless it is named. */
      part('gateways', {}),
    ]),
  )
  .max(32);

/** A part of a path, as it was read. */
export type Part = z.output<typeof path>[number];

/** The parts of a path, with those inside each `split`. */
export function everyPart(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.type === 'split' ? part.paths.flat() : [part]));
}

/** A part of a path, as it is written. */
export type PartInput = z.input<typeof path>[number];

/** The part of one type. */
export type PartOf<Type extends Part['type']> = Extract<Part, { type: Type }>;
