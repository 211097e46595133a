import { plural, secondsText } from '../../../cli/report/numbers.js';
import { hitsData, Numbering } from '../../../models/network/scenario/numbering.js';
import type { Recording } from '../../../properties/search/replay.js';
import { type Ack, dsackOf } from '../../../spec/packet.js';
import type { Rule } from '../../../spec/scenario/rules.js';
import type { TraceEvent } from '../../../spec/trace.js';

/** One packet's way across the network. */
export interface Flight {
  /** How a scenario names it. */
  readonly target: 'segment' | 'ack';
  readonly number: number;
  readonly copy: number;
  readonly retransmission: number;
  readonly label: string;
  /** The rules that picked it. */
  readonly rules: readonly Rule[];
  /** Places in the trace. It has no arrival if it was lost. */
  readonly left: number;
  arrived?: number;
}

const identityOf = ({ ack, window, sack, tsval }: Ack): string => `${ack} ${window} ${sack} ${tsval}`;

function ackLabel(ack: Ack): string {
  return `ack ${ack.ack}${dsackOf(ack) ? ' dsack' : ack.sack.length > 0 ? ' sack' : ''}`;
}

/** The packets of a run, in the order in which they left. */
export function flightsOf({ trace, scenario }: Pick<Recording, 'trace' | 'scenario'>): Flight[] {
  const numbering = new Numbering(scenario.seq);
  const data = new Map<number, Flight>();
  const acks: Flight[] = [];
  // A trace does not say which reply an ACK is. Like ones are taken to keep their order.
  const underWay = new Map<string, Flight[]>();

  function take(event: TraceEvent, left: number): void {
    if (event.type === 'send') {
      const name = numbering.name(event);
      const label = `segment ${name.segment}${name.copy === 1 ? '' : ` copy ${name.copy}`}`;
      const rules = scenario.rules.filter((rule) => hitsData(rule, name));
      data.set(event.id, { ...name, target: 'segment', number: name.segment, label, rules, left });
    } else if (event.type === 'reply') {
      const number = acks.length + 1;
      const rules = scenario.rules.filter(
        ({ target, first, last }) => target === 'ack' && first <= number && number <= last,
      );
      const label = ackLabel(event);
      const flight: Flight = { target: 'ack', number, copy: 1, retransmission: 0, label, rules, left };
      acks.push(flight);
      if (!rules.some(({ action }) => action === 'lose'))
        underWay.set(identityOf(event), [...(underWay.get(identityOf(event)) ?? []), flight]);
    } else {
      const flight = arrivalOf(event);
      if (flight !== undefined) flight.arrived ??= left;
    }
  }

  function arrivalOf(event: TraceEvent): Flight | undefined {
    if (event.type === 'ack') return underWay.get(identityOf(event))?.shift();
    return event.type === 'fate' && event.fate === 'delivered' ? data.get(event.id) : undefined;
  }

  trace.forEach(take);
  return [...data.values(), ...acks].sort((a, b) => a.left - b.left);
}

/** What a run cost, in a line. */
export function countsOf({ trace }: Recording, flights: readonly Flight[]): string {
  const segments = flights.filter(({ target }) => target === 'segment');
  const resent = segments.filter(({ copy }) => copy > 1).length;
  const lastUs = trace.findLast(({ type }) => type === 'ack')?.timeUs ?? 0;
  return `${plural(segments.length - resent, 'segment')}, ${plural(resent, 'retransmission')}, last ACK at ${secondsText(lastUs)} s`;
}
