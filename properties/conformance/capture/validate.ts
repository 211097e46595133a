import { InputError, placeOf } from '../../../spec/errors.js';
import { wrongKind } from '../../../spec/file-kinds.js';
import { fails } from '../../../spec/result.js';
import { looksLikeTrace } from '../../../spec/trace-lines.js';
import { formatCount } from '../../../spec/units.js';
import { SCTP_PROTOCOL } from '../../../spec/wire/sctp.js';
import { TCP_PROTOCOL } from '../../../spec/wire/tcp.js';
import type { FlowNames } from './flow-analysis.js';
import { Flows } from './flows.js';
import { type Input, openInput, type Source } from './input.js';
import { type Reading, readCapture, type Transport } from './packets.js';
import type { Recorder } from './recorder.js';
import { type FlowReport, isJudged, type ValidationReport } from './report.js';
import { SctpTransport } from './sctp/sctp-transport.js';
import { sctpDocket } from './sctp/standard.js';
import { ANY_SENDER, type Standard } from './standard.js';
import { TcpTransport } from './tcp/tcp-transport.js';
import { whyUnjudged } from './unjudged.js';

/** What `validate` judges, and by what. */
export interface ValidateOptions {
  /** Holds each sender to this profile's laws. By default, only to those that any sender must keep. Too little judged makes `ok` false. */
  readonly profile?: string | undefined;
  /** Picks flows: by number, or by the `address:port`, the address or the `:port` of either end. */
  readonly flow?: string | undefined;
  /** A capture of the same traffic from the receiver's end, taken as the truth about what arrived. */
  readonly receiver?: Source | undefined;
  /** A violated `should`, or too little judged, makes `ok` false too. */
  readonly strict?: boolean | undefined;
}

/** Judges a capture (pcap, pcapng or snoop, gzipped or not) or a trace in JSON Lines, as a stream. */
export function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return validateRecording(source, options, undefined);
}

/** `validate`, with the flows' events passed to a recorder. */
export async function validateRecording(
  source: Source,
  { profile, flow, receiver, strict }: ValidateOptions,
  recorder: Recorder | undefined,
): Promise<ValidationReport> {
  if (source === '-' && receiver === '-')
    throw new InputError('only one capture can come from standard input');
  const standard =
    profile === undefined ? ANY_SENDER : (await import('./profile-standard.js')).profileStandard(profile);
  const flows = new Flows({
    standard: standard.laws.transport === 'tcp' ? standard : ANY_SENDER,
    isWanted: flow === undefined ? () => true : (names) => isPicked(names, flow.trim().toLowerCase()),
    recorder,
    side: receiver === undefined ? 'only' : 'first',
  });
  const reading = await read(source, async (input) => {
    const transports = new Map<number, Transport>([
      [TCP_PROTOCOL, new TcpTransport(flows)],
      [SCTP_PROTOCOL, new SctpTransport(flows, sctpDocket(standard))],
    ]);
    if (!looksLikeTrace(input.head)) return readCapture(input.chunks, transports);
    if (standard.laws.transport !== 'tcp')
      throw new InputError(`a trace holds flows of TCP, and "${standard.id}" is a profile of SCTP`);
    if (receiver !== undefined) throw new InputError("a trace cannot be paired with a receiver's capture");
    const { readTrace } = await import('./trace-file.js');
    return readTrace(input, flows);
  });
  if (receiver !== undefined && (flow === undefined || flows.count > 0)) await readFarEnd(receiver, flows);
  const reports = flows.finish();
  if (flow !== undefined && reports.length === 0)
    throw new InputError(
      `no flow matches ${JSON.stringify(flow)}, out of ${formatCount(flows.opened, 'flow')}; give a flow's number, or an end as address:port`,
    );
  const held = reports.filter(({ results }) => results[0]?.profile === standard.id);
  const isAnyFit = held.some((each) => isJudged(each) && !flows.unfit.has(each.id));
  const reason =
    whyUnjudged(reading, held, flow !== undefined) ??
    (isAnyFit ? undefined : `no judged flow has the options that "${standard.id}" needs`);
  const isViolated = reports.some(({ results }) => results.some((result) => fails(result, strict)));
  const asksForVerdict = Boolean(strict) || profile !== undefined;
  return {
    version: 1,
    ok: !isViolated && !(asksForVerdict && reason !== undefined),
    reason,
    ...reading,
    warnings: [...reading.warnings, ...flows.warnings, ...transportWarnings(standard, held, reports)],
    flows: reports,
  };
}

/** A profile says nothing about flows of the other transport. Where there are no others, it is refused. */
function transportWarnings(
  { id, laws }: Standard,
  held: readonly FlowReport[],
  flows: readonly FlowReport[],
): string[] {
  if (held.length === flows.length) return [];
  const [own, other] = laws.transport === 'tcp' ? ['TCP', 'SCTP'] : ['SCTP', 'TCP'];
  const cause = `"${id}" is a profile of ${own}`;
  if (held.length === 0) throw new InputError(`${cause}, and there are only flows of ${other} to judge`);
  return [`${cause}, so flows of ${other} are held only to what any sender must keep`];
}

function isPicked({ id, sender, receiver }: FlowNames, pick: string): boolean {
  const isEnd = (name: string): boolean =>
    name === pick ||
    name.startsWith(`${pick}:`) ||
    name.startsWith(`[${pick}]:`) ||
    (/^:\d+$/.test(pick) && name.endsWith(pick));
  return pick === `${id}` || isEnd(sender.toLowerCase()) || isEnd(receiver.toLowerCase());
}

async function readFarEnd(source: Source, flows: Flows): Promise<void> {
  const { length } = flows.sightings;
  if (length === 0)
    throw new InputError("a receiver's capture is for flows of TCP, and there is none to pair it with");
  if (length < flows.count) flows.warnings.add("the receiver's capture is not used for flows of SCTP");
  const { readReceiverCapture } = await import('./receiver-capture.js');
  const { warnings } = await read(source, (input) => readReceiverCapture(input, flows));
  for (const warning of warnings) flows.warnings.add(`in the receiver's capture, ${warning}`);
}

/** Puts the source's name in front of any complaint about it. */
async function read(source: Source, take: (input: Input) => Promise<Reading>): Promise<Reading> {
  try {
    const input = await openInput(source);
    const reading = await take(input).catch((error: unknown) => {
      throw (error instanceof InputError && wrongKind(input.head, ['capture', 'gzip', 'trace'])) || error;
    });
    return reading.warnings.length > 0 ? reading : { ...reading, warnings: input.warnings };
  } catch (error) {
    if (!(error instanceof InputError) || typeof source !== 'string') throw error;
    throw new InputError(`${placeOf(source)}: ${error.message}`);
  }
}
