import type { AnyStateMachine } from 'xstate';
import type { PerformanceId } from '../../spec/experiment/performance.js';
import type { Laws } from '../../spec/laws.js';
import type { Limit } from '../../spec/limit.js';
import type { ActionName } from '../../spec/scenario/rules.js';
import type { PeerOption } from '../../spec/scenario/scenario.js';
import type { Transport } from '../../spec/sctp.js';
import type { Fluid } from './fluid-law.js';

/** In the order in which a host tells them of an event: a verdict comes before the window moves. */
export const ROLES = [
  'detector',
  'response',
  'start-up',
  'window',
  'threshold',
  'recovery',
  'add-on',
  'timer',
  'receiver',
  'gateway',
] as const;

/** The part that a machine plays. */
export type Role = (typeof ROLES)[number];

/** A machine's settings, such as a threshold, or the choice between two readings of its source. */
export type Parameters = Readonly<Record<string, number | boolean | string>>;

/** The values that a number can take. `above` and `below` leave the end out, and `most` may name another parameter. */
export interface ParameterRange {
  readonly least?: number;
  readonly above?: number;
  readonly most?: number | string;
  readonly below?: number;
  readonly isWhole?: boolean;
}

/** An algorithm: its statechart, and what the rest of ackspec needs to know about it. */
export interface Machine {
  readonly id: string;
  /** TCP when absent. */
  readonly transport?: Transport;
  readonly role: Role;
  /** One sentence. */
  readonly summary: string;
  readonly statechart: AnyStateMachine;
  /** What each variable of the context means. */
  readonly variables?: Readonly<Record<string, string>>;
  /** Defaults. A profile changes one as in `rto[minRtoUs=200000]`. */
  readonly parameters?: Parameters;
  /** The values that a parameter of words can take, in lower case. */
  readonly choices?: Readonly<Record<string, readonly string[]>>;
  /** The values that a number can take. Without one it is from 0 up; a time, whose name ends in `Us`, 1 µs to a day. */
  readonly ranges?: Readonly<Record<string, ParameterRange>>;
  /** Machines that always come with it, such as a detector's response. */
  readonly brings?: readonly string[];
  /** Machines that its source runs it beside. Each steps in only where a profile leaves its role empty. */
  readonly setting?: readonly string[];
  /** Other defaults for the parameters of the machines beside it, by their ids. */
  readonly tunes?: Readonly<Record<string, Parameters>>;
  /** What the peer must offer for the algorithm to work. */
  readonly needs?: readonly PeerOption[];
  /** Machines that it cannot run beside, each with the reason. */
  readonly clashes?: Readonly<Record<string, string>>;
  /** Other machines' own properties that do not apply beside it, since it decides what they describe. With reasons. */
  readonly overrules?: Readonly<Record<string, string>>;
  /** What it adds to, or changes in, the laws that its profile is judged by. Lists add up; no two machines may differ on any other law. */
  readonly laws?: Partial<Laws> | ((parameters: never) => Partial<Laws>);
  /** Ids of properties of its own, checked beside those that all share. */
  readonly properties?: readonly string[] | ((parameters: never) => readonly string[]);
  /** Where its guarantees end. */
  readonly limits?: readonly Limit[] | ((parameters: never) => readonly Limit[]);
  /** Further limits, which only the parts of an experiment's forward path bring about. No scenario gets their excuse. */
  readonly pathLimits?: readonly Limit[];
  /** Performance properties that it does not promise, each with the reason. A miss is then a `limit`. */
  readonly performanceLimits?: Readonly<Partial<Record<PerformanceId, string>>>;
  /** How it moves the window, for the fluid engine, which refuses a machine without. `{}` says that it changes nothing there. */
  readonly fluid?: Fluid;
  /** Scenario verbs that matter to this machine alone, which the adversary then uses too, or more often. */
  readonly provokedBy?: readonly ActionName[];
  /**
   * Situations that it exists for and that chance seldom brings about, each as lines of scenario text joined by `;`.
   * The adversary starts some of its scenarios from one, and adds faults of its own near the last that is named.
   */
  readonly preludes?: readonly string[];
}
