import type { TraceEvent } from '../../../spec/trace.js';
import type { Step } from '../ledger/step.js';
import type { Court, Property } from '../property.js';
import type { Association } from './association.js';

/** What a property of an SCTP machine sees. */
export interface SctpCourt extends Court {
  readonly association: Readonly<Association>;
}

interface SctpProperty<State extends object> extends Property<State> {
  step?(this: void, state: State, step: Readonly<Step>, court: SctpCourt): void;
  event?(this: void, state: State, event: TraceEvent, court: SctpCourt): void;
  end?(state: State, complete: boolean, court: SctpCourt): void;
}

/** Infers a property's state from its `start`. */
export function defineSctpProperty<State extends object>(property: SctpProperty<State>): Property<State> {
  return property;
}
