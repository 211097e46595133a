import type { Finding } from '../../../properties/invariants/property.js';
import type { Move, Recording } from '../../../properties/search/replay.js';
import { seqAdd } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { ackText } from '../packet-text.js';
import { type Row, rowsOf } from '../rows.js';

/** Something that reaches one end of the connection, and all that it causes there. */
export interface Step {
  /** Where it begins in the trace. */
  readonly eventIndex: number;
  readonly timeUs: number;
  readonly isAtReceiver: boolean;
  readonly lines: Pick<Row, 'text' | 'window' | 'notes'>[];
  readonly moves: Move[];
  readonly findings: Finding[];
}

const INPUTS: readonly TraceEvent['type'][] = ['open', 'write', 'ack', 'timer'];

const isArrival = (event: TraceEvent): boolean => event.type === 'fate' && event.fate === 'delivered';

function startsStep(event: TraceEvent, current: Step | undefined): boolean {
  if (current === undefined || INPUTS.includes(event.type) || isArrival(event)) return true;
  // A delayed ACK and a scripted segment leave with no input before them.
  if (event.type !== 'reply' && event.type !== 'send') return false;
  return event.timeUs !== current.timeUs || current.isAtReceiver !== (event.type === 'reply');
}

function receiverText(event: TraceEvent, isSctp: boolean): string | undefined {
  if (event.type === 'reply') return ackText(event, event.window).replace('<', '  answers');
  if (event.type === 'fate' && isArrival(event))
    return `receiver gets ${isSctp ? `the packet of tsn ${event.seq}` : `${event.seq}:${seqAdd(event.seq, event.length)}`}`;
  if (event.type === 'deliver') return `  delivers tsn ${event.chunk.tsn} on stream ${event.chunk.stream}`;
  return undefined;
}

/** Cuts a run into the steps that a reader goes through. */
export function stepsOf({ trace, moves, findings, profile }: Recording): Step[] {
  const rows = new Map(rowsOf(trace).map((row) => [row.eventIndex, row]));
  const steps: Step[] = [];
  const stepOfEvent = trace.map((event, index) => {
    if (startsStep(event, steps.at(-1))) {
      const isAtReceiver = event.type === 'reply' || isArrival(event);
      steps.push({
        eventIndex: index,
        timeUs: event.timeUs,
        isAtReceiver,
        lines: [],
        moves: [],
        findings: [],
      });
    }
    const step = steps.at(-1) as Step;
    const text = receiverText(event, profile.laws.transport === 'sctp');
    const line = text === undefined ? rows.get(index) : { text, window: ['', ''] as const, notes: [] };
    if (line !== undefined) step.lines.push(line);
    return step;
  });
  const stepAt = (eventIndex: number): Step | undefined =>
    stepOfEvent[Math.max(eventIndex, 0)] ?? steps.at(-1);
  for (const move of moves) stepAt(move.eventIndex)?.moves.push(move);
  for (const finding of findings) stepAt(finding.eventIndex)?.findings.push(finding);
  return steps;
}
