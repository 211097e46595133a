// A fact of a worked example is `PLACE: QUANTITY VALUES; QUANTITY VALUES`:
//
//   ack 7: sends 5; ssthresh 3000; cwnd 6000
//   ack 8-10: sends - | 11 | 12-13; cwnd 7000 8000 9000
//   all: timers 1100 3100; resends 5 5
//
// Sizes are bytes and times are milliseconds. Segments count from 1, as in a scenario. Among the values, `-` is
// none, `3-5` a run of segments, `2400..2410` any number in that range, and `*` any one value. Where the place
// is a run, the values of its members follow each other, and `|` may part them.
import { unknownName } from '../../../spec/errors.js';
import type { Ack } from '../../../spec/packet.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { SendEvent, TraceEvent } from '../../../spec/trace.js';
import { MILLISECOND_US, parseDurationUs, SECOND_US, UNLIMITED_BYTES } from '../../../spec/units.js';

type Events = readonly TraceEvent[];
type Value = string | number | boolean | undefined;

/** Which segment each send is, and which copy of it. By the send's id. */
type Copies = ReadonlyMap<number, { readonly segment: number; readonly copy: number }>;

function only<Type extends TraceEvent['type']>(events: Events, ...types: Type[]) {
  return events.filter((event): event is Extract<TraceEvent, { type: Type }> =>
    types.includes(event.type as Type),
  );
}

/** A retransmission is a copy of the segment that first held its first byte, or its first TSN. */
function copiesOf(trace: Events): Copies {
  const firsts: { seq: number; copies: number }[] = [];
  const endOf = ({ seq, length, chunks }: SendEvent): number =>
    chunks ? (chunks.at(-1)?.tsn ?? seq) + 1 : seq + length;
  let max: number | undefined;
  return new Map(
    only(trace, 'send').map((send) => {
      if (seqDiff(send.seq, max ?? send.seq) >= 0) firsts.push({ seq: send.seq, copies: 0 });
      if (max === undefined || seqDiff(endOf(send), max) > 0) max = endOf(send);
      const index = firsts.findLastIndex(({ seq }) => seqDiff(send.seq, seq) >= 0);
      const first = firsts[index];
      return [send.id, { segment: index + 1, copy: first ? ++first.copies : 1 }];
    }),
  );
}

/** Each input of this type with the sender's answer, which ends in its window. */
function stepsOf(trace: Events, type: TraceEvent['type']): Events[] {
  return trace.flatMap((event, from) => {
    if (event.type !== type) return [];
    const to = trace.findIndex((each, at) => at > from && each.type === 'window');
    return [trace.slice(from, Math.max(from, to) + 1)];
  });
}

function numbersIn(run: string): number[] {
  const [first = 1, last = first] = run.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/**
 * The places are `all`, `open`, a time (`200ms`) or a span (`200ms-1s`, both included), and these with a number or
 * a run: `ack`, `timer` and `write` (as the sender meets them), `reply` (as the receiver sends them), `segment`
 * (with `copy N` for a later one) and `retransmission`.
 */
function eventsAt(trace: Events, copies: Copies, place: string): Events[] {
  const [noun = '', run = '1', , copy = '1'] = place.split(' ');
  const pick = (all: readonly Events[]): Events[] => numbersIn(run).map((number) => all[number - 1] ?? []);
  const withFate = (send?: SendEvent): Events =>
    only(trace, 'send', 'fate').filter(({ id }) => id === send?.id);
  const sends = only(trace, 'send');
  switch (noun) {
    case 'all':
      return [trace];
    case 'open':
    case 'write':
    case 'ack':
    case 'timer':
      return pick(stepsOf(trace, noun));
    case 'reply':
      return pick(only(trace, 'reply').map((reply) => [reply]));
    case 'retransmission':
      return pick(sends.filter(({ id }) => copies.get(id)?.copy !== 1).map(withFate));
    case 'segment':
      return numbersIn(run).map((segment) =>
        withFate(
          sends.find(
            ({ id }) => copies.get(id)?.segment === segment && copies.get(id)?.copy === Number(copy),
          ),
        ),
      );
    default: {
      const [fromUs = 0, toUs = fromUs] = place.split('-').map(parseDurationUs);
      return [trace.filter(({ timeUs }) => timeUs >= fromUs && timeUs <= toUs)];
    }
  }
}

const timesOf = (events: Events): Value[] => events.map(({ timeUs }) => timeUs / MILLISECOND_US);
const limitOf = (bytes?: number): Value =>
  bytes !== undefined && bytes >= UNLIMITED_BYTES ? 'unlimited' : bytes;
const blocksOf = (blocks: Ack['sack'] = []): Value[] => blocks.map((block) => block.join(':'));
const windowOf = (events: Events) => only(events, 'window').at(-1);
/** The packet that a place such as `segment 3`, `ack 3` or `reply 3` names. */
const packetOf = (events: Events) => only(events, 'send', 'ack', 'reply')[0];
const ackOf = (events: Events) => only(events, 'ack', 'reply')[0];

const cwndsOf = (events: Events): number[] => only(events, 'window').map(({ cwnd }) => cwnd);

function paceOf([first, ...rest]: readonly SendEvent[]): Value {
  const spanUs = (rest.at(-1)?.timeUs ?? Number.NaN) - (first?.timeUs ?? 0);
  return (rest.reduce((bytes, { length }) => bytes + length, 0) * SECOND_US) / spanUs;
}

const QUANTITIES: Readonly<Record<string, (events: Events, copies: Copies) => Value[]>> = {
  // The sender's state at the end of the place. SCTP's alternate path is the second.
  cwnd: (events) => [windowOf(events)?.cwnd],
  ssthresh: (events) => [limitOf(windowOf(events)?.ssthresh)],
  cwnd2: (events) => [windowOf(events)?.association?.paths[1]?.cwnd],
  ssthresh2: (events) => [limitOf(windowOf(events)?.association?.paths[1]?.ssthresh)],
  queued: (events) => [windowOf(events)?.association?.queuedBytes],
  // Over the whole place: the range of cwnd, and the bytes a second from its first segment to its last.
  'least-cwnd': (events) => [Math.min(...cwndsOf(events))],
  'most-cwnd': (events) => [Math.max(...cwndsOf(events))],
  pace: (events) => [paceOf(only(events, 'send'))],
  // Segments: all that leave, those that leave again, and those that reach the receiver.
  sends: (events, copies) => only(events, 'send').map(({ id }) => copies.get(id)?.segment),
  resends: (events, copies) =>
    only(events, 'send').map(({ id }) => (copies.get(id)?.copy === 1 ? undefined : copies.get(id)?.segment)),
  arrivals: (events, copies) =>
    only(events, 'fate').map(({ id, fate }) => (fate === 'delivered' ? copies.get(id)?.segment : undefined)),
  lengths: (events) => only(events, 'send').map(({ length }) => length),
  paths: (events) => only(events, 'send').map(({ path = 0 }) => path + 1),
  tsns: (events) => only(events, 'send').flatMap(({ chunks = [] }) => chunks.map(({ tsn }) => tsn)),
  fates: (events) => only(events, 'fate').map(({ fate }) => fate),
  // Cumulative ACKs: as the receiver sends them, and as they reach the sender.
  replies: (events) => only(events, 'reply').map(({ ack }) => ack),
  acks: (events) => only(events, 'ack').map(({ ack }) => ack),
  // Times: of the place's first event, of timers that fire, of replies, and of arrivals.
  at: (events) => timesOf(events.slice(0, 1)),
  timers: (events) => timesOf(only(events, 'timer')),
  'replies-at': (events) => timesOf(only(events, 'reply')),
  'arrives-at': (events) => timesOf(only(events, 'fate').filter(({ fate }) => fate === 'delivered')),
  // Of one packet. A block is `LEFT:RIGHT`, and `option.NAME` is any other field.
  sack: (events) => blocksOf(ackOf(events)?.sack),
  'nr-sack': (events) => blocksOf(ackOf(events)?.nonRenegable?.blocks),
  duplicates: (events) => [...(ackOf(events)?.duplicates ?? [])],
  window: (events) => [ackOf(events)?.window],
  echo: (events) => [ackOf(events)?.tsecr],
  tsval: (events) => [packetOf(events)?.tsval],
};

function valuesOf(quantity: string, events: Events, copies: Copies): string[] {
  const [, option] = quantity.split('option.');
  const values = option
    ? [packetOf(events)?.options?.[option]].flat()
    : QUANTITIES[quantity]?.(events, copies);
  if (values === undefined) throw unknownName('quantity', quantity, Object.keys(QUANTITIES));
  return values.filter((value) => value !== undefined).map(String);
}

function agrees(text: string, values: readonly string[]): boolean {
  const wanted = text
    .split(' ')
    .filter((word) => word !== '' && word !== '-')
    .flatMap((word) => (/^\d+-\d+$/.test(word) ? numbersIn(word).map(String) : [word]));
  const fits = (word: string, value = ''): boolean => {
    const [least, most] = word.split('..').map(Number) as [number, number?];
    return most === undefined
      ? word === '*' || word === value
      : Number(value) >= least && Number(value) <= most;
  };
  return wanted.length === values.length && wanted.every((word, index) => fits(word, values[index]));
}

/** A line for each part of the fact that the trace contradicts. A place that the trace lacks contradicts it. */
export function mismatchOf(trace: Events, fact: string): string[] {
  const [, place, claims] = /^(.+?): (.+)$/.exec(fact) ?? [];
  if (place === undefined || claims === undefined) throw new SyntaxError(`"${fact}" has no place`);
  const copies = copiesOf(trace);
  const members = eventsAt(trace, copies, place);
  if (!/^\d/.test(place) && members.some((events) => events.length === 0)) return [`there is no ${place}`];
  return claims.split('; ').flatMap((claim) => {
    const [quantity = '', text = ''] = claim.split(/ (.*)/);
    const values = members.map((events) => valuesOf(quantity, events, copies));
    const parts = text.split('|');
    const found = parts.length === 1 ? [values.flat()] : values;
    if (parts.length === found.length && parts.every((part, at) => agrees(part, found[at] ?? []))) return [];
    return [
      `${place}: ${quantity} should be ${text}, but is ${values.map((each) => each.join(' ') || '-').join(' | ')}`,
    ];
  });
}
