import { SECOND_US } from '../../spec/units.js';
import type { Tcb } from '../host/sender-world.js';

/** The sampling period is cut into so many parts, of which each keeps its largest sample (RFC 7661, 4.5.1). */
const PARTS = 5;

export const NO_PIPE_ACK = {
  samples: [] as { fromAtUs: number; bytes: number }[],
  definedAtUs: null as number | null,
};

export const PIPE_ACK_VARIABLES = {
  samples: 'The largest sample of each fifth of the sampling period.',
  definedAtUs: 'When the first round trip of measuring is over; null before it has begun.',
};

type PipeAck = typeof NO_PIPE_ACK;

/** rfc7661/4.2/period */
export const samplingPeriodUs = ({ srttUs }: Readonly<Tcb>): number => Math.max(3 * srttUs, SECOND_US);

/** rfc7661/4.2/sample */
export function takeSample(pipeAck: PipeAck, tcb: Readonly<Tcb>, bytes: number): void {
  const { samples } = pipeAck;
  const last = samples.at(-1);
  pipeAck.definedAtUs ??= tcb.nowUs + tcb.srttUs;
  if (last !== undefined && tcb.nowUs - last.fromAtUs < samplingPeriodUs(tcb) / PARTS)
    last.bytes = Math.max(last.bytes, bytes);
  else if (samples.push({ fromAtUs: tcb.nowUs, bytes }) > PARTS + 1) samples.shift();
}

/** Null while it is undefined. */
export function pipeAckBytes({ samples, definedAtUs }: Readonly<PipeAck>, tcb: Readonly<Tcb>): number | null {
  if (definedAtUs === null || tcb.nowUs <= definedAtUs) return null;
  const oldestUs = tcb.nowUs - samplingPeriodUs(tcb);
  let most = 0;
  for (const { fromAtUs, bytes } of samples) if (fromAtUs >= oldestUs) most = Math.max(most, bytes);
  return most;
}
