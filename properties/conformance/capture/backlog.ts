import { seqAdd } from '../../../spec/sequence.js';
import type { AckEvent, TraceEvent } from '../../../spec/trace.js';
import { Bale } from './bale.js';
import type { FlowState } from './diagnosis/flow-state.js';

/** A flow that does not calm down is judged as it goes, so that memory follows its flight and not its length. */
const SPARE_EVENTS = 1000;
const EVENTS_PER_SEGMENT = 4;
/** Fewer are gone before the garbage collector meets them. */
const BALE_EVENTS = 1024;

/** A moment with no sign of loss, from which a judge could start. */
interface Mark {
  /** Its place among the entries, and how many events came before it. */
  readonly index: number;
  readonly count: number;
  readonly timeUs: number;
  readonly sentMax: number;
  readonly windowEdge: number;
  readonly resends: number;
}

/**
 * Most captured flows do nothing that any sender is forbidden, and judging takes half of all the time.
 * So their events wait here until one could be a violation, and flights that are over are dropped.
 */
export class Backlog {
  private entries: (TraceEvent | Bale)[] = [];
  private count = 0;
  /** The events since the last bale or mark. */
  private loose = 0;
  /** Where the events start, and where they will once all that was sent by then is acknowledged. */
  private start: Mark;
  private next: Mark | undefined = undefined;
  private mostOutstanding = 0;

  constructor(private readonly flow: FlowState) {
    this.start = this.mark(flow.open.timeUs);
  }

  get isFull(): boolean {
    return this.count - this.start.count >= SPARE_EVENTS + EVENTS_PER_SEGMENT * this.mostOutstanding;
  }

  /** Takes an event that `flow` has already taken. */
  add(event: TraceEvent): void {
    this.entries.push(event);
    this.count++;
    if (++this.loose === BALE_EVENTS) {
      this.entries.push(new Bale(this.entries.splice(-BALE_EVENTS) as TraceEvent[]));
      this.loose = 0;
    }
    if (event.type === 'ack') this.onAck(event);
    else this.mostOutstanding = Math.max(this.mostOutstanding, this.flow.sent.outstanding);
  }

  /** A trace that leads up to the present. */
  trace(): TraceEvent[] {
    const { open } = this.flow;
    const { timeUs, sentMax, windowEdge } = this.start;
    return [
      { ...open, timeUs, seq: seqAdd(open.seq, sentMax), window: windowEdge - sentMax },
      ...this.entries.flatMap((entry) => (entry instanceof Bale ? entry.events() : entry)),
    ];
  }

  private onAck({ sack, timeUs }: AckEvent): void {
    const { flow, next } = this;
    const { acked, resends } = flow;
    const isCalm = flow.duplicateAcks === 0 && sack.length === 0;
    if (acked === flow.sentMax) this.startAt(this.mark(timeUs));
    else if (!isCalm || (next && next.resends !== resends.length)) this.next = undefined;
    else if (next === undefined || acked >= next.sentMax) {
      if (next) this.startAt(next);
      if (acked >= (resends.at(-1)?.sentMax ?? 0)) this.next = this.mark(timeUs);
    }
  }

  private mark(timeUs: number): Mark {
    const { sentMax, windowEdge, resends } = this.flow;
    this.loose = 0;
    return {
      index: this.entries.length,
      count: this.count,
      timeUs,
      sentMax,
      windowEdge,
      resends: resends.length,
    };
  }

  private startAt(mark: Mark): void {
    this.entries = this.entries.slice(mark.index);
    this.start = mark;
    this.next = undefined;
  }
}
