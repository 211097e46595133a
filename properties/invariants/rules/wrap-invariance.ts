import { clauseOf } from '../../../spec/clauses/index.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import { DEFAULT_SCENARIO } from '../../../spec/scenario/scenario.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { defineProperty, type Finding } from '../property.js';

/** This one is about a pair of traces, so whoever makes the pair reports on it, by way of `Footprint`. */
export const wrapInvariance = defineProperty({
  id: 'wrap-invariance',
  says: 'Two paired runs are the same from any first sequence number and timestamp.',
  level: 'must',
  clauses: ['rfc9293/3.4/modulo'],
  needs: ['writes', 'timers', 'fates'],
  start: () => ({}),
});

/** Where two traces part. */
export interface Divergence {
  readonly eventIndex: number;
  readonly timeUs: number;
}

/** The finding that a run parts from the same run with the usual first numbers. */
export function differenceAt(divergence: Divergence, struck: readonly NetworkClass[]): Finding {
  const { seq, tsval } = DEFAULT_SCENARIO;
  return {
    ...divergence,
    property: wrapInvariance.id,
    kind: 'differs',
    clause: clauseOf('rfc9293/3.4/modulo'),
    message: `From here on the sender acts otherwise than it does with seq ${seq} and tsval ${tsval}.`,
    frame: undefined,
    struck,
    recent: struck,
  };
}

const FIELDS = 4;

/** What a sender did, with sequence numbers counted from its first. */
export class Footprint {
  private readonly values: number[] = [];
  private firstSeq = 0;
  events = 0;

  readonly take = (event: TraceEvent): void => {
    if (event.type === 'open') this.firstSeq = event.seq;
    else if (event.type === 'send')
      this.values.push(this.events, event.timeUs, seqDiff(event.seq, this.firstSeq), event.length);
    else if (event.type === 'window') this.values.push(this.events, event.timeUs, event.cwnd, event.ssthresh);
    else if (event.type === 'end') this.values.push(this.events, event.timeUs, 0, 0);
    this.events++;
  };

  /** The first event of this trace that `other` lacks. */
  divergenceFrom(other: Footprint): Divergence | undefined {
    const at = this.values.findIndex((value, index) => !Object.is(value, other.values[index]));
    if (at < 0) return undefined;
    const [eventIndex = 0, timeUs = 0] = this.values.slice(at - (at % FIELDS));
    return { eventIndex, timeUs };
  }
}
