import type { Citation, ClauseId } from '../../spec/clauses/index.js';
import { initialWindowBytes, type Laws } from '../../spec/laws.js';
import type { Episode } from './ledger/account.js';
import type { Ledger } from './ledger/ledger.js';
import { flightOf, type Sent, type Step } from './ledger/step.js';
import type { PropertyContext, Terms } from './property.js';
import { lackOfCause, type Rescue } from './readings/causes.js';
import * as ceilings from './readings/ceilings.js';
import { MODEL_CEILINGS } from './readings/model-ceilings.js';
import { type Load, loadOf } from './readings/room.js';
import { clauseCalling, type Debt } from './rules/owed.js';

/** How each act moves the most that cwnd and ssthresh can lawfully be. */
export interface Ceilings {
  begin(ledger: Ledger, step: Step, terms: Terms): void;
  /** `isOver` says that this ACK ends a recovery. */
  acknowledge(ledger: Ledger, step: Step, isOver: boolean, terms: Terms): void;
  cut(ledger: Ledger, step: Step, goesOn: boolean, terms: Terms): void;
  /** A reduction with no recovery. */
  reduce(ledger: Ledger, step: Step, terms: Terms): void;
  showsUndo(ledger: Ledger, step: Step): boolean;
  restore(ledger: Ledger, step: Step, episode: Episode, terms: Terms): void;
  settle(ledger: Ledger, step: Step, terms: Terms): void;
}

/** A way of failing, as a rule reports it. */
export type Breach = readonly [kind: string, clause: Citation, message: string];

/** What the standards of TCP and of SCTP each answer in their own way. The rules ask, and know neither. */
export interface TransportRules {
  readonly ceilings: Ceilings;
  /** Whether all signals until a recovery ends make one episode, of which a detector judges the first. */
  readonly joinsSignals: boolean;
  /** What was outstanding once the input was taken, as the window counts it. */
  flightOf(ledger: Readonly<Ledger>, step: Readonly<Step>): number;
  loadOf(ledger: Readonly<Ledger>, step: Readonly<Step>, right: number, terms: Terms): Load;
  /** The most that may go out after so many RTOs of idling, from this cwnd. */
  restartBytes(cwnd: number, rtos: number, context: PropertyContext): number;
  /** What is wrong with a retransmission, if nothing called for it. */
  lackOfCause(
    sent: Sent,
    rescue: Rescue,
    resentEdge: number,
    step: Readonly<Step>,
    context: PropertyContext,
  ): Breach | null;
  /** The clause by which the ACKs now call for the first segment. */
  clauseCalling(debt: Debt, step: Readonly<Step>, context: PropertyContext): ClauseId | null;
}

export const TCP: TransportRules = {
  ceilings: { ...ceilings },
  joinsSignals: false,
  flightOf,
  loadOf,
  restartBytes: (_, __, { laws, ledger }) => initialWindowBytes(laws, ledger.mss),
  lackOfCause,
  clauseCalling,
};

const TCP_BY_MODEL: TransportRules = { ...TCP, ceilings: MODEL_CEILINGS };

export function tcpRulesFor({ modelDecrease }: Laws): TransportRules {
  return modelDecrease === null ? TCP : TCP_BY_MODEL;
}
