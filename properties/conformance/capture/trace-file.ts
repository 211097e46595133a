import { at, causeOf, InputError } from '../../../spec/errors.js';
import type { OpenEvent } from '../../../spec/trace.js';
import { LineReader, TRACE_VERSION } from '../../../spec/trace-lines.js';
import { eventOf, type TraceLine, traceLineSchema } from '../../../spec/trace-schema.js';
import type { FlowAnalysis } from './flow-analysis.js';
import type { Flows } from './flows.js';
import type { Input } from './input.js';
import type { Reading } from './packets.js';

interface LoggedFlow {
  readonly analysis: FlowAnalysis;
  timeUs: number;
  sends: number;
  readonly openLine: number;
  /** The types of event that `knows` promises, and none of which has come yet. */
  readonly awaited: Set<string>;
}

/** No sender sends without these, so a log that knows them has some. */
const PROMISED: Readonly<Record<string, string>> = { writes: 'write', window: 'window' };

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function parseLine(text: string): TraceLine {
  const value = parseJson(text);
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new InputError('not a JSON object; a trace has one whole object on each line');
  const { success, data, error } = traceLineSchema.safeParse(value);
  if (success) return data;
  const { path, message } = error.issues[0] as (typeof error.issues)[number];
  if (path[0] === 'version')
    throw new InputError(`an "open" event needs "version": ${TRACE_VERSION}, the only one known`);
  const types = traceLineSchema.options.map(({ shape }) => shape.type.value);
  if (path[0] === 'type') throw new InputError(`"type" must be one of ${types.join(', ')}`);
  throw new InputError(`"${path.join('.')}": ${causeOf({ message })}`);
}

/** Reads a trace in JSON Lines. Its flows may be interleaved. */
export async function readTrace({ head, chunks }: Input, flows: Flows): Promise<Reading> {
  const open = new Map<string, LoggedFlow>();
  let events = 0;
  const close = (key: string): void => {
    const flow = open.get(key);
    if (flow === undefined) return;
    const [missing] = flow.awaited;
    if (missing !== undefined && flow.sends > 0)
      throw new InputError(
        `the flow opened in line ${flow.openLine} sends, but has no "${missing}" event; log them, or take them out of "knows"`,
      );
    flows.close(flow.analysis, 'sender');
    open.delete(key);
  };
  const take = (line: TraceLine, lineNumber: number): void => {
    const key = `${line.flow ?? ''}`;
    events++;
    if (line.type === 'open') {
      close(key);
      const names = { sender: line.sender ?? (key || 'sender'), receiver: line.receiver ?? 'receiver' };
      const analysis = flows.open(eventOf(line, lineNumber, 0) as OpenEvent, names, 'log');
      const awaited = new Set(line.knows.flatMap((kind) => PROMISED[kind] ?? []));
      open.set(key, { analysis, timeUs: line.timeUs, sends: 0, openLine: lineNumber, awaited });
      return;
    }
    const flow = open.get(key);
    if (flow === undefined)
      throw new InputError('an event of a flow that is not open; start with an "open" event');
    if (line.timeUs < flow.timeUs)
      throw new InputError(`"timeUs" goes back from ${flow.timeUs} to ${line.timeUs}`);
    flow.timeUs = line.timeUs;
    flow.awaited.delete(line.type);
    flow.analysis.onLogged(eventOf(line, lineNumber, flow.sends));
    if (line.type === 'send') flow.sends++;
    if (line.type === 'end') close(key);
  };
  const takeText = (text: string, line: number): void =>
    at(`line ${line}`, () => take(parseLine(text), line));

  const reader = new LineReader(head, takeText);
  for await (const chunk of chunks) reader.push(chunk);
  const last = reader.end();
  const isCut = events > 0 && last.text.startsWith('{') && parseJson(last.text) === undefined;
  if (last.text !== '' && !isCut) takeText(last.text, last.line);
  if (events === 0) throw new InputError('the file is empty');
  for (const [key, { awaited }] of open) {
    // The cut may have taken them.
    if (isCut) awaited.clear();
    close(key);
  }
  const warnings = isCut ? [`the file is cut short in line ${last.line}; these are the results so far`] : [];
  return { format: 'trace', packets: events, skipped: {}, undecoded: 0, warnings };
}
