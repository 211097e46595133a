import type { Level } from '../../spec/clauses/clause.js';
import type { Citation } from '../../spec/clauses/index.js';
import type { Laws } from '../../spec/laws.js';
import type { Knowledge, TraceEvent } from '../../spec/trace.js';
import type { Ledger, Sent, Step } from './ledger/ledger.js';

/** What a property sees, and how it speaks. */
export interface Court {
  readonly laws: Laws;
  /** What the trace has shown so far, the current step included. */
  readonly ledger: Readonly<Ledger>;
  /** Counts one arising of the property's premise. */
  exercised(): void;
  /**
   * `kind` names the way of failing, for limits to refer to. `message` says what was allowed, and what
   * happened. `sent` is the segment at fault, if it may not be the step's first.
   */
  violation(kind: string, clause: Citation, message: string, sent?: Sent): void;
}

/** A streaming monitor over a trace. It sees no machine, so it judges a model, a stack and a capture alike. */
export interface Property<State extends object = object> {
  readonly id: string;
  /** One sentence. */
  readonly says: string;
  /** The strongest level among its clauses. */
  readonly level: Exclude<Level, 'may'>;
  /** Every clause that it checks. */
  readonly clauses: readonly Citation[];
  /** What the trace must know. Without it the verdict is `inconclusive`. */
  readonly needs: readonly Knowledge[];
  /** True where it demands what a legal sender may leave undone or do later. It then judges machines alone. */
  readonly isModelOnly?: boolean;
  /** Whether its premise can arise under these laws. It watches either way. */
  applies?(laws: Laws): boolean;
  /** Its memory: plain data, where the names of instants end in `AtUs`. */
  start(): State;
  /** Called for each input to the sender, with the sender's whole answer. */
  step?(this: void, state: State, step: Readonly<Step>, court: Court): void;
  /** Called for each raw event, for what steps leave out, such as the receiver's replies. */
  event?(this: void, state: State, event: TraceEvent, court: Court): void;
  /** `complete` is false where the trace was cut short. */
  end?(state: State, complete: boolean, court: Court): void;
}

/** Infers a property's state from its `start`. */
export function defineProperty<State extends object>(property: Property<State>): Property<State> {
  return property;
}
