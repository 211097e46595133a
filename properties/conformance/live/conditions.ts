import { BASE_LAWS } from '../../../spec/laws.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { Judge } from '../../invariants/judge.js';
import { FOREIGN, mayHaveIdled } from '../../invariants/latitude.js';
import type { Ledger } from '../../invariants/ledger/ledger.js';
import type { Step } from '../../invariants/ledger/step.js';
import type { Property } from '../../invariants/property.js';

type Test = (step: Readonly<Step>, ledger: Readonly<Ledger>) => boolean;

const resends = ({ sends }: Readonly<Step>, leastCopies = 1): boolean =>
  sends.some(({ kind, earlierCopies }) => kind === 'retransmission' && earlierCopies >= leastCopies);
const isBare: Test = ({ ack, ackedBytes }, { una, firstSeq }) =>
  ack?.length === 0 && ackedBytes === 0 && seqDiff(ack.ack, firstSeq) === una;

/**
 * What a sender can have been through, as its packets show it. Many faults of the network lead to a timeout, and the
 * sender cannot tell them apart, so a finding's cause is told in these terms and not in those of its scenario.
 */
const TESTS = {
  'duplicate-ack': ({ isDuplicate }) => isDuplicate,
  'idle-duplicate': (step, ledger) => isBare(step, ledger) && step.repeatsLastAck && !step.isDuplicate,
  'fast-retransmit': (step) => step.kind === 'ack' && step.ackedBytes === 0 && resends(step),
  timeout: (step) => step.kind === 'timer' && resends(step),
  'repeated-timeout': (step) => step.kind === 'timer' && resends(step, 2),
  'stretch-ack': ({ ackedSegments }) => ackedSegments > 1,
  'divided-ack': ({ ackedBytes, ackedSegments }) => ackedBytes > 0 && ackedSegments === 0,
  'old-ack': ({ ack }, { una, firstSeq }) => ack !== null && seqDiff(ack.ack, firstSeq) < una,
  'ack-of-unsent-data': ({ kind, ack }) => kind === 'ack' && ack === null,
  'window-update': (step, ledger) => isBare(step, ledger) && !step.repeatsLastAck,
  'small-window': (_, { lastWindow, mss }) => lastWindow < mss,
  'zero-window': (_, { lastWindow }) => lastWindow === 0,
  'peer-data': ({ ack }) => ack !== null && ack.length > 0,
  sack: ({ ack }) => ack !== null && ack.sack.length > 0,
  dsack: ({ dsack }) => dsack !== null,
  reneging: (_, { struck }) => struck.includes('renege'),
  idle: (step, ledger) =>
    step.kind === 'write' && ledger.una === step.before.max && mayHaveIdled(ledger, step),
  wrap: (_, { firstSeq, written }) => firstSeq > 0 && (firstSeq + written) >>> 31 !== (firstSeq - 1) >>> 31,
} as const satisfies Record<string, Test>;

/** Something that a sender has been through. */
export type Condition = keyof typeof TESTS;

export const CONDITIONS = Object.keys(TESTS) as readonly Condition[];

/** Keeps the ledger of what the packets show, and makes no reading of the sender. */
export class PacketReader extends Judge {
  /** For each condition, the event at which it first held. */
  readonly since = new Map<Condition, number>();

  constructor(properties: readonly Property[] = []) {
    super(properties, BASE_LAWS, FOREIGN);
  }

  protected override judgeStep(): void {
    const { step, ledger } = this.state;
    for (const name of CONDITIONS)
      if (!this.since.has(name) && TESTS[name](step, ledger)) this.since.set(name, this.inputIndex);
  }
}

/** An event of SCTP as if each chunk were a byte, in a window that is open or closed. */
function inChunks(event: TraceEvent, mss: number): TraceEvent {
  const roomOf = (window: number): number => (window < mss ? 0 : 2 ** 20);
  if (event.type === 'open') return { ...event, mss: 1, window: roomOf(event.window) };
  if (event.type === 'send') return { ...event, length: event.chunks?.length ?? 0 };
  if (event.type === 'fate') return { ...event, length: 1 };
  return event.type === 'ack' ? { ...event, window: roomOf(event.window) } : event;
}

/** Gives, for any event of a sender's trace, what the sender had been through once it had answered that. */
export function conditionsIn(trace: readonly TraceEvent[]): (eventIndex: number) => Condition[] {
  const [open] = trace;
  const reader = new PacketReader();
  // A trace without writes is a receiver's.
  if (open?.type === 'open' && open.knows.includes('writes'))
    for (const event of trace) reader.take(open.association ? inChunks(event, open.mss) : event);
  return (eventIndex) => CONDITIONS.filter((name) => (reader.since.get(name) ?? Infinity) <= eventIndex);
}
