import { PLAIN_USAGE, type Usage } from '../sctp.js';
import { MILLISECOND_US, SECOND_US } from '../units.js';
import type { Rule } from './rules.js';

export const SCENARIO_VERSION = 1;

/** What the peer can offer. `dsack` implies `sack`. */
export const PEER_OPTIONS = ['sack', 'dsack', 'timestamps'] as const;

/** These, ECN, and what only an SCTP peer can offer. Such a peer always has SACKs and duplicate reports. */
export const ALL_OPTIONS = [...PEER_OPTIONS, 'ecn', 'nr-sack'] as const;

/** Something that the peer offers. */
export type PeerOption = (typeof ALL_OPTIONS)[number];

/** The application queues data. */
export interface Write {
  readonly bytes: number;
  readonly atUs: number;
}

/** A segment that the scenario sends itself, in place of a sender, to exercise the receiver. */
export interface ScriptedSend {
  readonly seq: number;
  readonly length: number;
  readonly atUs: number;
}

/** A whole run: the connection, the application, and what the network does to which packet. */
export interface Scenario extends Usage {
  readonly name: string;
  readonly profile: string;
  readonly mss: number;
  /** Propagation, both ways. */
  readonly rttUs: number;
  /** The least time between two data packets on the path. */
  readonly gapUs: number;
  /** The receiver's buffer in bytes. */
  readonly window: number;
  /** Bytes; null is unlimited. */
  readonly ssthresh: number | null;
  /** The first data byte. */
  readonly seq: number;
  /** Where the sender's timestamp clock starts, and how long its tick is. */
  readonly tsval: number;
  readonly tickUs: number;
  /** Null offers what the profile needs. */
  readonly options: readonly PeerOption[] | null;
  /** How long the receiver may hold an ACK; 0 acknowledges every segment. */
  readonly ackDelayUs: number;
  /** Whether the receiver takes the timestamp of a segment that it already has. */
  readonly echoDuplicates: boolean;
  readonly writes: readonly Write[];
  readonly sends: readonly ScriptedSend[];
  readonly rules: readonly Rule[];
}

/** What a scenario means where its text is silent. */
export const DEFAULT_SCENARIO: Scenario = {
  name: '',
  profile: 'newreno',
  mss: 1000,
  rttUs: 100 * MILLISECOND_US,
  gapUs: MILLISECOND_US,
  window: 64_000,
  ssthresh: null,
  seq: 0,
  tsval: 1,
  tickUs: MILLISECOND_US,
  options: null,
  ackDelayUs: 0,
  echoDuplicates: false,
  ...PLAIN_USAGE,
  writes: [],
  sends: [],
  rules: [],
};

/** Text past these is refused, so that every run ends soon. */
export const SCENARIO_LIMITS = {
  characters: 1_000_000,
  lines: 2_000,
  writes: 5_000,
  segments: 20_000,
  bytes: 2 ** 30,
  durationUs: 3600 * SECOND_US,
  repeats: 64,
} as const;
