import { z } from 'zod';
import { STALE_TREATMENTS } from '../lifetime.js';
import { ALL_OPTIONS } from '../scenario/scenario.js';
import { USAGE_LIMITS } from '../sctp.js';
import { type LinkRate, linkRate, traces } from './link-rate.js';
import { path } from './parts.js';
import { count, EXPERIMENT_LIMITS, packets, period, rate, share, time } from './quantities.js';
import { queueSettings } from './queue.js';
import { size } from './size.js';

export const EXPERIMENT_VERSION = 1;

/** What the experiment sets for all flows, and a flow for itself. Windows are segments. */
const connection = {
  /** Each flow starts at a random time within this of its `start`. */
  spread: time.optional(),
  /** Bytes to transfer. Without it the application always has more. */
  size: size.optional(),
  initialWindow: packets(1).optional(),
  ssthresh: packets(2).optional(),
  receiveWindow: packets(1).optional(),
  /** How long the receiver may hold an ACK. By default it acknowledges every segment. */
  ackDelay: time.optional(),
  /** What the peer offers. By default, what the profile needs. */
  options: z.array(z.enum(ALL_OPTIONS)).optional(),
};

const span = {
  start: time.default(0),
  stop: period.optional(),
  direction: z.enum(['forward', 'reverse']).default('forward'),
};

/** How a flow of SCTP uses its association. */
const association = z.strictObject({
  /** With 2, a `split` by `address` gives each its own way. */
  paths: count(1, USAGE_LIMITS.paths).default(1),
  /** The payload of each message. By default one fills a packet. */
  message: count(1, 65_495).optional(),
  streams: count(1, USAGE_LIMITS.streams).default(1),
  /** How many of the streams are unordered. */
  unordered: count(0, USAGE_LIMITS.streams).default(0),
  /** The bytes that the sender can keep for retransmission. Unlimited by default. */
  sendBuffer: count(1, 2 ** 30).optional(),
});

const flow = z.strictObject({
  profile: z.string('expected the name of a profile'),
  count: count(1, EXPERIMENT_LIMITS.flows).default(1),
  rtt: period.optional(),
  ...span,
  /** The application writes a segment at a time, at this rate. */
  writeRate: rate.optional(),
  sctp: association.optional(),
  ...connection,
});

/** Real-time datagrams with a lifetime, which run forward for the whole experiment. */
const stream = z.strictObject({
  /** Its constant rate or, with `tfrc`, the most that it sends. */
  rate,
  tfrc: z.boolean().default(false),
  lifetime: period,
  /** The profile whose gateway machines see its packets, and what it asks them to do with a stale one. */
  gateway: z.string().optional(),
  stale: z.enum(STALE_TREATMENTS).default('discard'),
});

/** One setting, and the values that it takes in turn. */
const sweep = z.strictObject({
  parameter: z.string(),
  values: z.array(z.union([z.string(), z.number(), z.boolean()])).min(1),
});

/** A setting, such as `loss` or `forward.0.share`, and the values that it takes in turn. */
export type Sweep = z.output<typeof sweep>;

/** The experiment file. Once read, times are microseconds and rates bits a second. */
export const experimentSchema = z.strictObject({
  version: z.literal(EXPERIMENT_VERSION, `this ackspec reads version ${EXPERIMENT_VERSION}`).optional(),
  name: z.string().optional(),
  engine: z.enum(['packet', 'fluid']).default('packet'),
  flows: z.array(flow, 'expected a list of flows').min(1, 'name at least one flow'),
  rate: linkRate.prefault('10Mbps'),
  /** The Mahimahi traces that rates name. The command reads a file for each name that is not here. */
  traces: traces.optional(),
  /** Propagation, both ways. The delays of parts add to it. */
  rtt: period.prefault('100ms'),
  /** Packets that can wait. By default one bandwidth-delay product. */
  buffer: packets(0).optional(),
  ...queueSettings,
  /** Random loss of data before the bottleneck, marked as an error loss. */
  loss: share.default(0),
  mss: count(1, 65_495).default(1000),
  ...connection,
  /** Whether a flow spends a round trip on its handshake. */
  handshake: z.boolean().default(true),
  forward: path.default([]),
  reverse: path.default([]),
  /** Packets of the same size at a constant rate, which ignore loss. */
  traffic: z
    .array(z.strictObject({ rate, ...span }))
    .max(100)
    .default([]),
  streams: z.array(stream).max(100).default([]),
  duration: period.prefault('20s'),
  /** Time left out of goodput, utilization and the mean queue. */
  warmup: time.default(0),
  /** The fluid engine's step. */
  step: period.optional(),
  seed: z.int('expected a whole number').default(1),
  /** Runs of each point, on seeds that count up from `seed`. */
  seeds: count(1, 1000).default(1),
  /** Several make a grid. */
  sweep: z
    .union(
      [sweep, z.array(sweep).min(1).max(8)],
      'expected a "parameter" with a list of "values", or a list of these',
    )
    .optional(),
  /** The performance property that this experiment is a counterexample to. */
  property: z.string().optional(),
});

/** An experiment as it is written, in a file or in code. */
export type Experiment = z.input<typeof experimentSchema>;

/** An experiment as the engines take it: checked, with units read and defaults filled in. */
export type Plan = Omit<z.output<typeof experimentSchema>, 'buffer' | 'rate'> & {
  readonly buffer: number;
  /** The bottleneck's mean rate, and its rate as it was written. */
  readonly rate: number;
  readonly linkRate: LinkRate;
};

/** A group of like flows in a plan. */
export type FlowPlan = Plan['flows'][number];
