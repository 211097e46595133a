import { addRange, covers, dropBefore, type Ranges, rangeAt, without } from '../../../spec/ranges.js';
import { sackEntries } from '../../../spec/sctp.js';
import { seqAdd, seqAfter, seqBefore, seqReaches } from '../../../spec/sequence.js';
import type { ReplyEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { defineSctpProperty, type SctpContext } from './property.js';

// A copy that the network makes arrives unseen, so once that has happened some counts cannot be made.

const MAX_SACK_DELAY_US = 500 * MILLISECOND_US;

/** What has reached the receiver. */
interface Inbox {
  /** The TSNs that have ever arrived, those that it must still hold, and those that it has delivered. */
  arrived: Ranges;
  held: Ranges;
  readonly delivered: Ranges;
  /** At least this much of its buffer is free. */
  room: number;
  /** If its last SACK closed the window: one past the highest TSN that it reported. */
  closedAt: number | null;
  /** Since its last SACK. */
  duplicates: number[];
  hasBit: boolean;
}

const arrivalOf = (event: TraceEvent, { association }: SctpContext): SendEvent | null =>
  event.type === 'fate' && event.fate === 'delivered' ? association.arrived : null;
const hasUnseenCopies = ({ ledger }: SctpContext): boolean => ledger.struck.includes('duplicate');

function takeArrival(inbox: Inbox, { chunks = [], options }: SendEvent, context: SctpContext): void {
  inbox.hasBit ||= options?.xmit === true;
  for (const { tsn, length } of chunks) {
    const end = seqAdd(tsn, 1);
    addRange(inbox.arrived, tsn, end);
    if (rangeAt(inbox.held, tsn) !== undefined) inbox.duplicates.push(tsn);
    else if (inbox.room > (hasUnseenCopies(context) ? context.ledger.mss : 0)) addRange(inbox.held, tsn, end);
    else inbox.held = [...inbox.delivered];
    inbox.room -= length;
  }
}

function checkContent(inbox: Inbox, reply: ReplyEvent, context: SctpContext): void {
  const { firstSeq: firstTsn } = context.ledger;
  const { closedAt } = inbox;
  inbox.closedAt = null;
  const { ack, sack, duplicates = [], nonRenegable } = reply;
  const reported: Ranges = ack === firstTsn ? [...sack] : [[firstTsn, ack], ...sack];
  const invented = reported.find((block) => !covers(inbox.arrived, ...block));
  if (invented !== undefined)
    context.violation(
      'unreceived',
      'rfc9260/6.2/acknowledge',
      `The SACK reports TSNs ${invented.join(':')}, which had not all arrived.`,
    );
  if (sack.length + (nonRenegable?.blocks.length ?? 0) + duplicates.length >= sackEntries(context.ledger.mss))
    return;
  const edge = sack.at(-1)?.[1] ?? ack;
  if (closedAt !== null && seqAfter(edge, closedAt))
    context.violation(
      'overfull',
      'rfc9260/6.2/full',
      `TSN ${seqAdd(edge, -1)} was accepted into a closed window.`,
    );
  if (reply.window === 0) inbox.closedAt = edge;
  const [omitted] = without(inbox.held, reported);
  if (omitted !== undefined)
    context.violation(
      'omitted',
      'rfc9260/6.2/acknowledge',
      `The SACK leaves out TSN ${omitted[0]}, which the receiver holds.`,
    );
  const unreported = inbox.duplicates.find((tsn) => !duplicates.includes(tsn));
  if (unreported !== undefined)
    context.violation(
      'duplicate',
      'rfc9260/6.2/report-duplicates',
      `The SACK does not report the duplicate of TSN ${unreported}.`,
    );
}

export const sackIsTrue = defineSctpProperty<Inbox>({
  id: 'sack-is-true',
  says: "An SCTP receiver's SACKs report what it holds, its duplicates and the retransmit bit, and nothing else.",
  level: 'must',
  clauses: [
    'rfc9260/6.2/acknowledge',
    'rfc9260/6.2/full',
    'rfc9260/6.2/report-duplicates',
    'sctp-eifel/4/bit-b',
  ],
  needs: ['fates'],
  start: () => ({
    arrived: [],
    held: [],
    delivered: [],
    room: 0,
    closedAt: null,
    duplicates: [],
    hasBit: false,
  }),
  event(inbox, event, context) {
    const arrival = arrivalOf(event, context);
    if (arrival !== null) takeArrival(inbox, arrival, context);
    else if (event.type === 'open') inbox.room = event.window;
    else if (event.type === 'fault' && event.network === 'renege') inbox.held = [...inbox.delivered];
    else if (event.type === 'deliver') {
      const { tsn } = event.chunk;
      addRange(inbox.delivered, tsn, seqAdd(tsn, 1));
      addRange(inbox.held, tsn, seqAdd(tsn, 1));
    } else if (event.type === 'reply') {
      context.exercised();
      checkContent(inbox, event, context);
      const isHonest = !context.ledger.struck.includes('lying-receiver') && !hasUnseenCopies(context);
      if (isHonest && inbox.hasBit !== (event.options?.xmitEcho === true))
        context.violation(
          'bit',
          'sctp-eifel/4/bit-b',
          `The SACK ${inbox.hasBit ? 'lacks' : 'has'} the retransmit bit, unlike its chunks.`,
        );
      inbox.room = event.window;
      inbox.duplicates.length = 0;
      inbox.hasBit = false;
    }
  },
});

/** The packets that have had no SACK yet. */
interface Backlog {
  packets: number;
  firstAtUs: number;
  /** Why the latest must be answered before anything else happens. */
  urgency: 'full' | 'gap' | 'duplicate' | 'second' | null;
  /** The TSNs that have arrived, from the last cumulative ack on. */
  arrived: Ranges;
  last: Pick<ReplyEvent, 'ack' | 'window' | 'sack'>;
}

const URGENCIES = {
  full: ['rfc9260/6.2/full', 'met a closed window'],
  gap: ['rfc9260/6.7/gap', 'met a gap'],
  duplicate: ['rfc9260/6.2/duplicate', 'held only duplicates'],
  second: ['rfc9260/6.2/delay', 'was the second without one'],
} as const;

function urgencyOf({ packets, arrived, last }: Backlog, { chunks = [] }: SendEvent): Backlog['urgency'] {
  const isOld = chunks.every(({ tsn }) => seqBefore(tsn, last.ack));
  const first = chunks[0]?.tsn ?? last.ack;
  const leavesGap = seqAfter(first, last.ack) && !covers(arrived, last.ack, first);
  if (isOld) return 'duplicate';
  if (last.window === 0 && last.sack.length === 0) return 'full';
  return leavesGap ? 'gap' : packets > 0 ? 'second' : null;
}

function checkOverdue(backlog: Backlog, timeUs: number, context: SctpContext): void {
  if (backlog.urgency !== null) {
    const [clause, what] = URGENCIES[backlog.urgency];
    context.violation(backlog.urgency, clause, `A packet ${what}, and got no SACK at once.`);
  } else if (backlog.packets > 0 && timeUs - backlog.firstAtUs > MAX_SACK_DELAY_US)
    context.violation('late', 'rfc9260/6.2/delay', 'A packet has had no SACK for over 500 ms.');
}

export const sackInTime = defineSctpProperty<Backlog>({
  id: 'sack-in-time',
  says: 'An SCTP receiver answers gaps, duplicates and every second packet at once, the rest soon, and none twice.',
  level: 'must',
  clauses: ['rfc9260/6.7/gap', 'rfc9260/6.2/duplicate', 'rfc9260/6.2/delay', 'rfc9260/6.2/one-sack'],
  needs: ['fates'],
  start: () => ({
    packets: 0,
    firstAtUs: 0,
    urgency: null,
    arrived: [],
    last: { ack: 0, window: 0, sack: [] },
  }),
  event(backlog, event, context) {
    const arrival = arrivalOf(event, context);
    if (event.type === 'open') backlog.last = { ack: event.seq, window: event.window, sack: [] };
    else if (event.type === 'ack' || event.type === 'timer' || arrival !== null)
      checkOverdue(backlog, event.timeUs, context);
    else if (event.type === 'reply') {
      if (backlog.packets === 0 && event.window <= backlog.last.window && !hasUnseenCopies(context))
        context.violation(
          'extra',
          'rfc9260/6.2/one-sack',
          'A SACK answers no packet, and brings no more room.',
        );
      backlog.packets = 0;
      backlog.urgency = null;
      backlog.last = event;
      dropBefore(backlog.arrived, event.ack);
    }
    if (arrival === null) return;
    context.exercised();
    backlog.urgency = urgencyOf(backlog, arrival);
    if (backlog.packets++ === 0) backlog.firstAtUs = event.timeUs;
    for (const { tsn } of arrival.chunks ?? [])
      if (seqReaches(tsn, backlog.last.ack)) addRange(backlog.arrived, tsn, seqAdd(tsn, 1));
  },
});
