import { InputError } from '../../../spec/errors.js';
import { looksLikeTrace } from '../../../spec/trace-lines.js';
import { formatCount } from '../../../spec/units.js';
import { ICMP_PROTOCOL, ICMPV6_PROTOCOL } from '../../../spec/wire/icmp.js';
import { SCTP_PROTOCOL } from '../../../spec/wire/sctp.js';
import { TCP_PROTOCOL } from '../../../spec/wire/tcp.js';
import type { FlowList } from './flow-list.js';
import type { FlowNames } from './flow-report.js';
import { Flows } from './flows.js';
import type { Source } from './input.js';
import { PacketReader, type Reading, type Transport } from './packets.js';
import type { Recorder } from './recorder.js';
import type { ValidationReport } from './report.js';
import { SctpTransport } from './sctp/sctp-transport.js';
import { sctpChecklist } from './sctp/standard.js';
import { readCapture, readRing, withInput } from './sources.js';
import { ANY_SENDER, type Standard } from './standard.js';
import { TcpTransport } from './tcp/tcp-transport.js';
import { whyUnjudged } from './unjudged.js';

/** What `validate` judges, and by what. */
export interface ValidateOptions {
  /** Holds each sender to this profile's laws. By default, only to those that any sender must keep. */
  readonly profile?: string | undefined;
  /** Picks flows: by number, or by the `address:port`, the address or the `:port` of either end. */
  readonly flow?: string | undefined;
  /** A capture of the same traffic from the receiver's end, taken as the truth about what arrived. */
  readonly receiver?: Source | undefined;
  /** A violated `should` makes `ok` false too. */
  readonly strict?: boolean | undefined;
  /** Lists only so many flows, the worst. Memory then follows the flows that are open, however many have ended. */
  readonly mostFlows?: number | undefined;
}

/**
 * Diagnoses and judges a capture (pcap, pcapng or snoop, gzipped or not) or a trace in JSON Lines, as a stream. A list is
 * of the files of one capture, such as a ring buffer's, in any order.
 */
export function validate(
  source: Source | readonly Source[],
  options: ValidateOptions = {},
): Promise<ValidationReport> {
  return validateRecording(source, options, undefined);
}

/** `validate`, with the flows' events passed to a recorder. */
export async function validateRecording(
  source: Source | readonly Source[],
  { profile, flow, receiver, strict, mostFlows }: ValidateOptions,
  recorder: Recorder | undefined,
): Promise<ValidationReport> {
  const sources = [source].flat();
  if (sources.includes('-') && receiver === '-')
    throw new InputError('only one capture can come from standard input');
  if (mostFlows !== undefined && !(Number.isInteger(mostFlows) && mostFlows > 0))
    throw new InputError(`mostFlows must be a whole number above 0, not ${mostFlows}`);
  const standard =
    profile === undefined ? ANY_SENDER : (await import('./profile-standard.js')).profileStandard(profile);
  const flows = new Flows({
    standard,
    mostFlows,
    isWanted: flow === undefined ? () => true : (names) => isPicked(names, flow.trim().toLowerCase()),
    recorder,
    side: receiver === undefined ? 'only' : 'first',
  });
  const reading = await read(sources, flows, standard, receiver !== undefined);
  if (receiver !== undefined && (flow === undefined || flows.count > 0)) await readFarEnd(receiver, flows);
  const reports = flows.finish();
  if (flow !== undefined && reports.length === 0)
    throw new InputError(
      `no flow matches ${JSON.stringify(flow)}, out of ${formatCount(flows.opened, 'flow')}; give a flow's number, or an end as address:port`,
    );
  const { ended } = flows;
  const reason =
    whyUnjudged(reading, ended, flow !== undefined) ??
    (ended.hasFit ? undefined : `no judged flow has the options that "${standard.id}" needs`);
  const isViolated = strict ? ended.totals.violations > 0 : ended.breaksMust;
  return {
    version: 1,
    ok: !isViolated && reason === undefined,
    reason,
    ...reading,
    warnings: [...reading.warnings, ...flows.warnings, ...transportWarnings(standard, ended)],
    failedConnections: flow === undefined ? flows.failed.sort((a, b) => a.firstFrame - b.firstFrame) : [],
    totals: ended.totals,
    flows: reports,
  };
}

/** A profile says nothing about flows of the other transport. Where there are no others, it is refused. */
function transportWarnings({ id, laws }: Standard, { held, totals }: FlowList): string[] {
  if (held === totals.flows) return [];
  const [own, other] = laws.transport === 'tcp' ? ['TCP', 'SCTP'] : ['SCTP', 'TCP'];
  const cause = `"${id}" is a profile of ${own}`;
  if (held === 0) throw new InputError(`${cause}, and there are only flows of ${other} to judge`);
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
  const { warnings } = await withInput(source, (input) => readReceiverCapture(input, flows));
  for (const warning of warnings) flows.warnings.add(`in the receiver's capture, ${warning}`);
}

async function read(
  sources: readonly Source[],
  flows: Flows,
  standard: Standard,
  isPaired: boolean,
): Promise<Reading> {
  const tcp = new TcpTransport(flows);
  const icmp: Transport = { take: (datagram, timeUs, frame) => tcp.takeIcmp(datagram, timeUs, frame) };
  const reader = new PacketReader(
    new Map<number, Transport>([
      [TCP_PROTOCOL, tcp],
      [ICMP_PROTOCOL, icmp],
      [ICMPV6_PROTOCOL, icmp],
      [SCTP_PROTOCOL, new SctpTransport(flows, sctpChecklist(standard))],
    ]),
  );
  const [source] = sources;
  if (source === undefined || sources.length > 1) return readRing(sources, reader);
  return withInput(source, async (input) => {
    if (!looksLikeTrace(input.head)) return readCapture(input, reader);
    if (standard.laws.transport !== 'tcp')
      throw new InputError(`a trace holds flows of TCP, and "${standard.id}" is a profile of SCTP`);
    if (isPaired) throw new InputError("a trace cannot be paired with a receiver's capture");
    const reading = await (await import('./trace-file.js')).readTrace(input, flows);
    return reading.warnings.length > 0 ? reading : { ...reading, warnings: input.warnings };
  });
}
