import { NO_BLOCKS } from '../../../spec/packet.js';
import type { Range } from '../../../spec/ranges.js';
import type { AckEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';

/** The first number of an event. That of an ACK is its count of blocks. */
const SEND = -1;
const OTHER = -2;
const SEND_NUMBERS = 7;
const ACK_NUMBERS = 8;

/** NaN stands for a value that is absent. */
const given = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

/** Only a capture of TCP has a backlog, so no event has SCTP's fields. */
function isPlain(event: TraceEvent): event is SendEvent | AckEvent {
  return (event.type === 'send' || event.type === 'ack') && event.options === undefined;
}

function numbersFor(event: TraceEvent): number {
  if (!isPlain(event)) return 1;
  return event.type === 'send' ? SEND_NUMBERS : ACK_NUMBERS + 2 * event.sack.length;
}

/** A run of events, kept as numbers, which the garbage collector need neither read nor move. */
export class Bale {
  private readonly numbers: Float64Array;
  /** Those that numbers cannot hold. */
  private readonly others: TraceEvent[] = [];

  constructor(events: readonly TraceEvent[]) {
    const numbers = new Float64Array(events.reduce((sum, event) => sum + numbersFor(event), 0));
    let at = 0;
    for (const event of events) {
      if (!isPlain(event)) {
        numbers[at++] = OTHER;
        this.others.push(event);
        continue;
      }
      numbers[at++] = event.type === 'send' ? SEND : event.sack.length;
      numbers[at++] = event.timeUs;
      numbers[at++] = event.frame ?? Number.NaN;
      numbers[at++] = event.length;
      numbers[at++] = event.tsval ?? Number.NaN;
      if (event.type === 'send') {
        numbers[at++] = event.id;
        numbers[at++] = event.seq;
        continue;
      }
      numbers[at++] = event.tsecr ?? Number.NaN;
      numbers[at++] = event.ack;
      numbers[at++] = event.window;
      for (const block of event.sack) {
        numbers[at++] = block[0];
        numbers[at++] = block[1];
      }
    }
    this.numbers = numbers;
  }

  events(): TraceEvent[] {
    const events: TraceEvent[] = [];
    let [at, other] = [0, 0];
    const next = (): number => this.numbers[at++] as number;
    while (at < this.numbers.length) {
      const kind = next();
      if (kind === OTHER) {
        events.push(this.others[other++] as TraceEvent);
        continue;
      }
      const [timeUs, frame, length, tsval] = [next(), given(next()), next(), given(next())];
      if (kind === SEND) {
        events.push({ type: 'send', timeUs, frame, id: next(), seq: next(), length, tsval });
        continue;
      }
      const [tsecr, ack, window] = [given(next()), next(), next()];
      const sack = kind === 0 ? NO_BLOCKS : Array.from({ length: kind }, (): Range => [next(), next()]);
      events.push({
        type: 'ack',
        timeUs,
        frame,
        ack,
        window,
        sack,
        length,
        tsval,
        tsecr,
        options: undefined,
      });
    }
    return events;
  }
}
