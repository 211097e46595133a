import { seqAdd, seqAfter } from '../../spec/sequence.js';
import type { TraceEvent } from '../../spec/trace.js';
import { UNLIMITED_BYTES } from '../../spec/units.js';
import { windowProbesOf } from '../window-probes.js';
import { secondsText } from './numbers.js';
import { ackText, chunksText, optionsText, pathText } from './packet-text.js';

/** One line of a dialogue. */
export interface Row {
  readonly time: string;
  readonly text: string;
  window: readonly [string, string];
  readonly notes: string[];
  readonly eventIndex: number;
}

/** Turns a trace into rows, as the sender sees it. */
export class RowBuilder {
  readonly rows: Row[] = [];
  /** The latest row for something that the sender was given. */
  input: Row | undefined;
  private lastWindow = 0;
  private highest = 0;

  constructor(private readonly probes: ReadonlySet<number>) {}

  take(event: TraceEvent, eventIndex: number, previous: TraceEvent | undefined): void {
    const add = (text: string): Row => {
      const row: Row = {
        time: secondsText(event.timeUs),
        text,
        window: ['', ''],
        notes: [],
        eventIndex,
      };
      this.rows.push(row);
      return row;
    };
    if (event.type === 'open') {
      this.lastWindow = event.window;
      this.highest = event.seq;
      this.input = add(
        `open mss ${event.mss} window ${event.window}${event.association ? ` sctp${event.association.nrSack ? ' nr-sack' : ''}` : event.sack ? ' sack' : ''}${event.timestamps ? ' timestamps' : ''}`,
      );
    } else if (event.type === 'write') this.input = add(`write ${event.bytes}`);
    else if (event.type === 'timer') this.input = add('timer');
    else if (event.type === 'ack') {
      this.input = add(ackText(event, this.lastWindow));
      this.lastWindow = event.window;
    } else if (event.type === 'send') {
      const { chunks } = event;
      const end = chunks ? seqAdd(chunks.at(-1)?.tsn ?? 0, 1) : seqAdd(event.seq, event.length);
      const isProbe = this.probes.has(event.id);
      const isNew = seqAfter(end, this.highest);
      if (isNew && !isProbe) this.highest = end;
      const kind = isProbe ? ' probe' : isNew ? '' : ' again';
      add(
        `  > ${chunks ? chunksText(chunks) : `${event.seq}:${end}`}${kind}${event.tsval === undefined ? '' : ` ts ${event.tsval}`}${optionsText(event.options)}${pathText(event)}`,
      );
    } else if (event.type === 'window' && this.input !== undefined) {
      const windows = event.association?.paths ?? [event];
      this.input.window = [
        windows.map(({ cwnd }) => Math.round(cwnd)).join('/'),
        windows.map(({ ssthresh }) => (ssthresh >= UNLIMITED_BYTES ? '-' : Math.round(ssthresh))).join('/'),
      ];
    } else if (event.type === 'fault') {
      const isOnSend = previous?.type === 'send';
      (isOnSend ? (this.rows.at(-1) as Row) : add('  (network)')).notes.push(`[${event.note}]`);
    }
  }
}

/** The last event before this one that is no fault. */
export function causeOf(trace: readonly TraceEvent[], index: number): TraceEvent | undefined {
  let at = index - 1;
  while (trace[at]?.type === 'fault') at--;
  return trace[at];
}

/** The lines of a trace's dialogue, without states and failures. */
export function rowsOf(trace: readonly TraceEvent[]): readonly Row[] {
  const builder = new RowBuilder(windowProbesOf(trace));
  for (const [index, event] of trace.entries()) builder.take(event, index, causeOf(trace, index));
  return builder.rows;
}
