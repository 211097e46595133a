import { z } from 'zod';
import { ALL_CLASSES } from './network-classes.js';
import type { TraceEvent } from './trace.js';
import { TRACE_VERSION } from './trace-lines.js';

const whole = z.int().min(0);
const uint32 = whole.max(2 ** 32 - 1);
const bytes = whole.max(2 ** 30);

const stamped = {
  timeUs: whole.describe('Microseconds on any clock that never goes back.'),
  flow: z.union([z.string(), z.int()]).optional().describe('Tells apart the flows of one file.'),
  frame: whole.optional().describe('What reports call this event. By default, its line.'),
  path: whole.optional(),
};
const options = z.record(z.string(), z.union([z.number(), z.boolean(), z.array(z.number())])).optional();
const segment = { seq: uint32, length: bytes.min(1).describe('Payload bytes.') };
const acknowledgement = {
  ...stamped,
  ack: uint32,
  window: bytes.describe('The receive window in bytes, already scaled.'),
  sack: z
    .array(z.tuple([uint32, uint32]))
    .max(64)
    .default([])
    .describe('In wire order, a DSACK first.'),
  length: bytes.default(0).describe("The peer's own payload bytes."),
  tsval: uint32.optional(),
  tsecr: uint32.optional(),
  options,
};

/** One line of a trace file. Fields that it does not know are ignored, so a log may carry more. */
export const traceLineSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('open'),
    version: z.literal(TRACE_VERSION),
    ...stamped,
    seq: uint32.describe('The first data byte.'),
    mss: bytes.min(1).describe('The payload of a full segment.'),
    window: bytes.describe("The peer's first receive window."),
    sack: z.boolean().default(false),
    timestamps: z.boolean().default(false),
    ecn: z.boolean().optional().describe('Whether both ends have agreed on ECN.'),
    knows: z
      .array(z.enum(['writes', 'timers', 'window', 'fates']))
      .default([])
      .describe('The kinds of event that this log records every one of.'),
    tickUs: whole.min(1).optional().describe("The granularity of the sender's clock."),
    sender: z.string().optional(),
    receiver: z.string().optional(),
  }),
  z.object({ type: z.literal('write'), ...stamped, bytes: whole }),
  z.object({
    type: z.literal('send'),
    ...stamped,
    id: whole.min(1).optional().describe("Counts the flow's sends from 1."),
    ...segment,
    tsval: uint32.optional(),
    options,
  }),
  z.object({ type: z.literal('ack'), ...acknowledgement }),
  z.object({ type: z.literal('timer'), ...stamped }),
  z.object({
    type: z.literal('window'),
    ...stamped,
    cwnd: z.number().describe('Bytes.'),
    ssthresh: z.number().nullable().describe('Bytes; null is unlimited.'),
  }),
  z.object({
    type: z.literal('fate'),
    ...stamped,
    id: whole.min(1),
    ...segment,
    fate: z.enum(['delivered', 'corrupted', 'lost-to-congestion', 'lost-to-error', 'expired', 'refused']),
    isMarked: z.boolean().optional().describe("It has arrived with ECN's mark."),
  }),
  z.object({ type: z.literal('reply'), ...acknowledgement }),
  z.object({
    type: z.literal('fault'),
    ...stamped,
    network: z.enum(ALL_CLASSES),
    note: z.string().default(''),
  }),
  z.object({ type: z.literal('end'), ...stamped, complete: z.boolean().default(false) }),
]);

/** A checked line. */
export type TraceLine = z.infer<typeof traceLineSchema>;

/** The event that a line stands for. `sends` is how many its flow had before it. */
export function eventOf(line: TraceLine, lineNumber: number, sends: number): TraceEvent {
  const frame = line.frame ?? lineNumber;
  if (line.type === 'send') return { ...line, frame, id: line.id ?? sends + 1 };
  if (line.type === 'window') return { ...line, frame, ssthresh: line.ssthresh ?? Number.POSITIVE_INFINITY };
  return { ...line, frame };
}

/** The JSON Schema of one line of a trace file. */
export function traceJsonSchema(): Record<string, unknown> {
  const title = `One line of an ackspec trace, version ${TRACE_VERSION}`;
  return { title, ...z.toJSONSchema(traceLineSchema, { io: 'input' }) };
}
