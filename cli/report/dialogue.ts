import { hostOf } from '../../models/crews.js';
import { chartOf } from '../../models/machine/chart.js';
import type { Finding } from '../../properties/invariants/judge.js';
import type { Recording } from '../../properties/search/replay.js';
import { type Ack, dsackOf, type PacketOptions } from '../../spec/packet.js';
import { seqAdd, seqAfter } from '../../spec/sequence.js';
import type { TraceEvent } from '../../spec/trace.js';
import { UNLIMITED_BYTES } from '../../spec/units.js';
import { windowProbesOf } from '../window-probes.js';
import { secondsText } from './numbers.js';
import { chunksText, pathText, sackText } from './sctp-text.js';
import { table } from './table.js';

function optionsText(options: PacketOptions | undefined): string {
  return Object.entries(options ?? {})
    .map(([name, value]) => (value === true ? ` ${name}` : ` ${name} ${value}`))
    .join('');
}

export function ackText(ack: Ack, lastWindow: number): string {
  const dsack = dsackOf(ack);
  const blocks = ack.sack.map(
    (block, index) =>
      ` ${block === dsack ? 'dsack ' : index === (dsack ? 1 : 0) ? 'sack ' : ''}${block.join(':')}`,
  );
  const window = ack.window === lastWindow ? '' : ` window ${ack.window}`;
  const echo = ack.tsecr === undefined ? '' : ` echo ${ack.tsecr}`;
  return `< ack ${ack.ack}${window}${blocks.join('')}${sackText(ack)}${echo}${ack.length > 0 ? ` data ${ack.length}` : ''}${optionsText(ack.options)}${pathText(ack)}`;
}

/** One line of a dialogue. */
export interface Row {
  readonly time: string;
  readonly text: string;
  window: readonly [string, string];
  readonly notes: string[];
  readonly eventIndex: number;
}

/** Turns a trace into rows, as the sender sees it. */
class Scribe {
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
function causeOf(trace: readonly TraceEvent[], index: number): TraceEvent | undefined {
  let at = index - 1;
  while (trace[at]?.type === 'fault') at--;
  return trace[at];
}

/** The lines of a trace's dialogue, without states and failures. */
export function rowsOf(trace: readonly TraceEvent[]): readonly Row[] {
  const scribe = new Scribe(windowProbesOf(trace));
  for (const [index, event] of trace.entries()) scribe.take(event, index, causeOf(trace, index));
  return scribe.rows;
}

/** For each event, the states that the sender's machines moved to just after it. */
function stateChanges({
  moves,
  profile,
}: Pick<Recording, 'moves' | 'profile'>): Map<number, [string, string][]> {
  const changes = new Map<number, [string, string][]>();
  for (const { eventIndex, machine: id, transition } of moves) {
    const { machine } = profile.parts.find((part) => part.machine.id === id) ?? {};
    if (machine === undefined || hostOf(machine.role) !== 'sender') continue;
    const target = chartOf(machine.statechart).transitions[transition]?.target;
    if (target != null) changes.set(eventIndex, [...(changes.get(eventIndex) ?? []), [id, target]]);
  }
  return changes;
}

function noteStates(rows: readonly Row[], moved: ReadonlyMap<Row, Map<string, string>>): void {
  const states = new Map<string, string>();
  for (const row of rows) {
    for (const [id, state] of moved.get(row) ?? []) {
      if (states.get(id) !== state) row.notes.push(`${id}: ${state}`);
      states.set(id, state);
    }
  }
}

function findingText({ property, message, clause }: Finding): string {
  return `!! ${property}: ${message}\n!! ${clause.id} (${clause.level}): ${clause.text}`;
}

/** A run as a packet dialogue, with windows, states, and each failure under the step where it happened. */
export function dialogueOf(
  run: Pick<Recording, 'trace' | 'findings'> & Partial<Pick<Recording, 'moves' | 'profile'>>,
): string {
  const { trace, findings, moves, profile } = run;
  const changes = moves === undefined || profile === undefined ? undefined : stateChanges({ moves, profile });
  const scribe = new Scribe(windowProbesOf(trace));
  const moved = new Map<Row, Map<string, string>>();
  const inputs: Row[] = [];
  for (const [index, event] of trace.entries()) {
    scribe.take(event, index, causeOf(trace, index));
    const input = scribe.input as Row;
    if (inputs.at(-1) !== input) inputs.push(input);
    for (const [id, state] of changes?.get(index) ?? [])
      moved.set(input, (moved.get(input) ?? new Map()).set(id, state));
  }
  const { rows } = scribe;
  noteStates(rows, moved);
  const cells = rows.map(({ time, text, window, notes }) => [time, text, ...window, notes.join(', ')]);
  const lines = table([['time', 'event', 'cwnd', 'ssthresh', 'states and faults'], ...cells]).split('\n');
  for (const finding of findings) {
    const nextInput = inputs.find(({ eventIndex }) => eventIndex > finding.eventIndex);
    const line = nextInput === undefined ? rows.length : rows.indexOf(nextInput);
    lines[line] = `${lines[line]}\n${findingText(finding)}`;
  }
  return lines.join('\n');
}
