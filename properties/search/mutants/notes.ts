import type { ReceiverWorld } from '../../../models/host/receiver-world.js';
import type { SenderWorld } from '../../../models/host/sender-world.js';
import type { Parameters } from '../../../models/machine/definition.js';
import type { Scope } from '../../../models/machine/logic.js';

/** What a sender's guard or action sees, with those of the machine's variables that a slip needs. */
export type Sender<Context = object> = Scope<SenderWorld, Context>;
/** The same for a receiver. */
export type Receiver<Context = object> = Scope<ReceiverWorld, Context>;

/** A mistake that an implementer could make. `original` runs the guard or action that is replaced. */
export interface Slip {
  /** One sentence. */
  readonly says: string;
  readonly guards?: Readonly<Record<string, (scope: never, original: () => boolean) => boolean>>;
  readonly actions?: Readonly<Record<string, (scope: never, original: () => void) => void>>;
  /** Values that the machine runs with, while it is still judged by the profile's. */
  readonly parameters?: Parameters;
}

/** What cannot be derived from a machine's chart. */
export interface MutantNotes {
  /** Further profiles to try its mutants in, for what it does only beside others or with other parameters. */
  readonly alsoIn?: readonly string[];
  /** Written faults, by name. */
  readonly slips?: Readonly<Record<string, Slip>>;
  /** By a mutant's id less the machine: why it does no harm. `harmlessReason` says when that stands. */
  readonly harmless?: Readonly<Record<string, string>>;
}
