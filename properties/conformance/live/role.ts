import type { Arbitrary } from 'fast-check';
import type { Profile } from '../../../models/profile.js';
import type { Limit } from '../../../spec/limit.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { Finding, Property } from '../../invariants/property.js';
import type { Corpus } from '../../search/corpus.js';
import type { Standard } from './claims.js';
import type { Conversation } from './converse.js';
import type { Line } from './protocol.js';

/** What is tested: a TCP sender, a TCP receiver, or an SCTP sender. */
export type RoleName = 'sender' | 'receiver' | 'sctp';

/** What one conversation showed. */
export interface Judgement {
  /** With the reason, for one that is a claimed algorithm's own limit. */
  readonly findings: readonly (Finding & { readonly limit?: string | undefined })[];
  /** By the ids of the properties that could be judged. */
  readonly premises: Readonly<Record<string, number>>;
  readonly undos: number;
}

/** How to judge one conversation. */
export interface Judging {
  readonly standard: Standard;
  /** Ways of failing to read on past, as if they were lawful. */
  readonly waived: readonly Limit[];
  /** Further properties, which only watch. */
  readonly probes: readonly Property[];
}

/** Plays a scenario on some line, for at most that long. Null where the path ran late every time. */
export type Play = (scenario: Scenario, untilUs?: number) => Promise<Conversation | null>;

/** All that differs between the things that can be tested. */
export interface Role {
  /** The properties that every report has a row for. */
  readonly properties: readonly Property[];
  /** The id that results go under. */
  readonly id: string;
  /** Every machine that has been claimed on any connection, and the profile that takes their place. */
  readonly claims: ReadonlySet<string>;
  readonly given?: Profile | undefined;
  /** Learns from a few plain connections what judging needs to know. */
  prepare?(play: Play): Promise<void>;
  converse(line: Line, scenario: Scenario, untilUs: number): Promise<Conversation>;
  standardOf(conversation: Conversation): Standard;
  judge(conversation: Conversation, judging: Judging): Judgement;
  /** Scenarios with these faults and no others; null mixes all. */
  adversary(
    play: Play,
    network: readonly NetworkClass[] | null,
    corpus: Corpus,
  ): Promise<Arbitrary<Scenario>>;
  /** Tells the adversary of a run that is worth going on from. */
  learn?(conversation: Conversation): void;
  /** Once an adversary has been made: the scenarios that a search starts with, so that each claim is put to use. */
  readonly first?: readonly Scenario[];
  /** Scenarios one step simpler that can still be played, the most promising first. */
  simpler(scenario: Scenario): Iterable<Scenario>;
}

/** The premises of those of a judge's properties that the trace knew enough for. */
export function premisesOf(
  properties: readonly Property[],
  counts: readonly number[],
  isJudged: (index: number) => boolean,
): Judgement['premises'] {
  return Object.fromEntries(
    properties.flatMap(({ id }, index) => (isJudged(index) ? [[id, counts[index] ?? 0]] : [])),
  );
}
