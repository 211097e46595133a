import type { TraceEvent } from '../../../spec/trace.js';
import type { Step } from '../ledger/step.js';
import type { Property, PropertyContext } from '../property.js';
import type { Association } from './association.js';

/** What a property of an SCTP machine sees. */
export interface SctpContext extends PropertyContext {
  readonly association: Readonly<Association>;
}

interface SctpProperty<State extends object> extends Property<State> {
  step?(this: void, state: State, step: Readonly<Step>, context: SctpContext): void;
  event?(this: void, state: State, event: TraceEvent, context: SctpContext): void;
  end?(state: State, complete: boolean, context: SctpContext): void;
}

/** Infers a property's state from its `start`. */
export function defineSctpProperty<State extends object>(property: SctpProperty<State>): Property<State> {
  return property;
}
