import type { Laws } from '../../../spec/laws.js';
import type { OpenEvent, TraceEvent } from '../../../spec/trace.js';
import { Judge } from '../judge.js';
import type { Step } from '../ledger/step.js';
import type { Property } from '../property.js';
import { type Association, newAssociation } from './ledger/ledger.js';
import { takeFate } from './ledger/take-send.js';
import { type Facts, type Tell, type Turn, TurnReader } from './ledger/turn.js';
import type { SctpCourt, SctpProperty } from './property.js';

/** By fact, the properties that listen for it. */
type Hearers = Record<
  keyof Facts,
  { index: number; hear(state: object, fact: never, court: SctpCourt): void }[]
>;

const known = new WeakMap<readonly Property[], Hearers>();

function findHearers(properties: readonly SctpProperty[]): Hearers {
  const of = (name: keyof Facts): Hearers['sack'] =>
    properties.flatMap(({ on }, index) => (on?.[name] === undefined ? [] : { index, hear: on[name] }));
  return {
    sack: of('sack'),
    undo: of('undo'),
    credit: of('credit'),
    ignored: of('ignored'),
    expiry: of('expiry'),
    reduction: of('reduction'),
    adjustment: of('adjustment'),
    departure: of('departure'),
    settled: of('settled'),
  };
}

function hearersOf(properties: readonly Property[]): Hearers {
  const hearers = known.get(properties) ?? findHearers(properties);
  known.set(properties, hearers);
  return hearers;
}

/** The judge, with a ledger of chunks and paths beside that of bytes. */
export class SctpJudge extends Judge implements SctpCourt {
  association!: Association;
  private turn: Turn | undefined = undefined;

  private readonly hearers = hearersOf(this.properties);

  private readonly tell: Tell = (name, fact) => {
    for (const { index, hear } of this.hearers[name]) {
      const monitor = this.state.monitors[index];
      this.current = index;
      if (monitor) hear(monitor, fact as never, this);
    }
  };

  override closeStep(): void {
    const { turn } = this;
    this.turn = undefined;
    if (turn !== undefined) new TurnReader(this.association, turn, this.tell).read(this.laws.undo.length > 0);
  }

  protected override open(event: OpenEvent): void {
    if (event.association === undefined) throw new RangeError('the trace is not one of SCTP');
    this.association = newAssociation(event, event.association);
    super.open(event);
    // The ledger of bytes cannot tell when an association is calm.
    this.ledger.troubleEndsAtUs = Number.POSITIVE_INFINITY;
  }

  protected override begin(kind: Step['kind'], timeUs: number, frame: number | undefined): void {
    super.begin(kind, timeUs, frame);
    const isUnexplained = kind === 'quiet' && !this.ledger.knows.timers;
    const cause = kind === 'timer' ? kind : isUnexplained ? 'unknown' : 'other';
    this.turn = { timeUs, cause, sack: undefined, events: [], view: undefined };
  }

  protected override record(event: TraceEvent): void {
    switch (event.type) {
      case 'ack':
        this.begin('ack', event.timeUs, event.frame);
        (this.turn as Turn).sack = event;
        break;
      case 'send':
        if (this.turn === undefined || !this.ledger.knows.timers)
          this.begin('quiet', event.timeUs, event.frame);
        if (this.ledger.knows.fates) this.association.travelling.set(event.id, event);
        this.turn?.events.push(event);
        break;
      case 'fate':
        if (event.fate !== 'delivered' && this.turn !== undefined) this.turn.events.push(event);
        else takeFate(this.association, event);
        break;
      case 'window':
        if (this.turn !== undefined) this.turn.view = event.association;
        this.closeStep();
        break;
      default:
        super.record(event);
    }
  }
}

/** The judge for a sender with these laws. */
export function judgeFor(properties: readonly Property[], laws: Laws): Judge {
  return laws.transport === 'sctp' ? new SctpJudge(properties, laws) : new Judge(properties, laws);
}
