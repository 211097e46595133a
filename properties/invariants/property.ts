import type { Level } from '../../spec/clauses/clause.js';
import type { Citation, Clause } from '../../spec/clauses/index.js';
import type { Laws } from '../../spec/laws.js';
import type { Cause } from '../../spec/limit.js';
import type { NetworkClass } from '../../spec/network-classes.js';
import type { Knowledge, TraceEvent } from '../../spec/trace.js';
import type { Latitude } from './latitude.js';
import type { Ledger } from './ledger/ledger.js';
import type { Sent, Step } from './ledger/step.js';
import type { TransportRules } from './transport.js';

/** What a sender is held to. */
export interface Terms {
  readonly laws: Laws;
  readonly latitude: Latitude;
}

/** What a property can read, and how it reports. */
export interface PropertyContext extends Terms {
  /** What the trace has shown so far, the current step included. */
  readonly ledger: Readonly<Ledger>;
  /** @internal */
  readonly transport: TransportRules;
  /** Counts one arising of the property's premise. */
  exercised(): void;
  /**
   * `kind` names the way of failing, and `cause` what brought it about, for limits to refer to. `message` says what
   * was allowed, and what happened. `sent` is the segment at fault, if it may not be the step's first.
   */
  violation(kind: string, clause: Citation, message: string, sent?: Sent, cause?: Cause): void;
}

/** The first time in a trace that a property failed in one way. */
export interface Finding {
  readonly property: string;
  readonly kind: string;
  readonly cause?: Cause | undefined;
  readonly clause: Clause;
  readonly message: string;
  readonly timeUs: number;
  /** The trace's event that led to it, counted from 0. */
  readonly eventIndex: number;
  readonly frame: number | undefined;
  /** The classes of fault that had struck by then, and those that had since the connection was last calm. */
  readonly struck: readonly NetworkClass[];
  readonly recent: readonly NetworkClass[];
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
  step?(this: void, state: State, step: Readonly<Step>, context: PropertyContext): void;
  /** Called for each raw event, for what steps leave out, such as the receiver's replies. */
  event?(this: void, state: State, event: TraceEvent, context: PropertyContext): void;
  /** `complete` is false where the trace was cut short. */
  end?(state: State, complete: boolean, context: PropertyContext): void;
}

/** Infers a property's state from its `start`. */
export function defineProperty<State extends object>(property: Property<State>): Property<State> {
  return property;
}
