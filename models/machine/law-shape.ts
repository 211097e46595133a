import type { Detection, Evidence, Laws, Undo } from '../../spec/laws.js';
import { NR_POLICIES } from '../../spec/sctp.js';
import { fields, flag, listOf, nullable, number, oneOf, type Shape } from '../../spec/shape.js';

/** The type checker holds each list to its type. */
function someOf<Name extends string>(kind: string, all: Record<Name, 0>): Shape {
  return listOf(oneOf(kind, Object.keys(all)));
}

const amount = number(0);

/** The laws that mean nothing to the judge of TCP. */
export const SCTP_LAWS: readonly (keyof Laws)[] = [
  'transport',
  'initialRtoUs',
  'pathMaxRetrans',
  'awaitsCoverAck',
  'nrPolicy',
];

/** Some laws, as a machine states them. */
export const lawShape = fields<Laws>(
  {
    transport: oneOf('transport', ['tcp', 'sctp']),
    initialWindowSegments: nullable(number(1)),
    slowStartSegmentsPerAck: nullable(amount),
    avoidanceSegmentsPerRtt: nullable(amount),
    leastAvoidanceSegmentsPerRtt: nullable(amount),
    cubicC: nullable(amount),
    decrease: nullable(number(0, 1)),
    decreasesFromCwnd: flag,
    decreaseOfUnusedWindow: number(0, 1),
    modelDecrease: nullable(number(0, 1)),
    lossWindowSegments: number(1),
    minSsthreshSegments: amount,
    ssthreshDrifts: flag,
    defersSsthresh: flag,
    validatesWindow: flag,
    unusedWindowKeptUs: amount,
    pacingGain: nullable(amount),
    burstSegments: number(1),
    // biome-ignore format: a list of names
    evidence: someOf<Evidence>('evidence', {
      'duplicate-acks': 0, 'partial-ack': 0, bulk: 0, 'overtaken-copy': 0, sack: 0, 'forward-ack': 0,
      'small-flight': 0, 'small-flight-any-sack': 0, overdue: 0, time: 0, echoes: 0, notice: 0, probe: 0,
    }),
    dupThresh: number(1),
    dupThreshRises: flag,
    reducesGradually: flag,
    reducesOnEce: flag,
    negotiatesEcn: flag,
    echoIsLoss: flag,
    accounting: oneOf('accounting', ['inflation', 'pipe']),
    recoversWholeFlight: flag,
    liftsRecoverCheck: flag,
    joinsFastRecovery: flag,
    limitedTransmitSegments: amount,
    timeoutProbeSegments: amount,
    minRtoUs: amount,
    maxRtoUs: number(1),
    leastBackoff: number(1),
    rtoRestartSegments: amount,
    samplesAnyAck: flag,
    setsRtt: flag,
    // biome-ignore format: a list of names
    detection: someOf<Detection>('detection', {
      echo: 0, 'original-echo': 0, progress: 0, 'sack-progress': 0, dsack: 0, border: 0, flag: 0, 'any-echo': 0,
    }),
    undo: someOf<Undo>('undo', { revalidate: 0, provisional: 0, restore: 0, double: 0 }),
    initialRtoUs: number(1),
    pathMaxRetrans: amount,
    awaitsCoverAck: flag,
    nrPolicy: nullable(oneOf('policy', NR_POLICIES)),
  },
  [],
  'law',
);
