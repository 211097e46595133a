import type { Range } from '../../../spec/ranges.js';
import type { AckEvent, Fate, SendEvent } from '../../../spec/trace.js';
import type { DetectorEvidence, Signal } from './account.js';
import type { Ledger } from './ledger.js';

/** A segment of a step. */
export interface Sent {
  readonly event: SendEvent;
  readonly left: number;
  readonly right: number;
  /** `probe` goes into a closed window; `stale` is wholly acknowledged. */
  readonly kind: 'new' | 'retransmission' | 'probe' | 'stale';
  /** For a retransmission: every earlier copy of its first byte was lost. */
  readonly wasNeeded: boolean;
  /** For a retransmission: how often its first byte was sent before, and when first and last. */
  readonly earlierCopies: number;
  readonly lastSentAtUs: number;
  readonly firstSentAtUs: number;
  /** For a retransmission: something that was sent after its last copy has been reported. */
  readonly wasOvertaken: boolean;
  /** It is the next in order after a timeout. */
  isGoBack: boolean;
  /** It is the first segment, which a signal or a partial ACK resends whatever the window. */
  isForced: boolean;
}

/** A copy that will not arrive. */
export interface Loss {
  readonly id: number;
  readonly left: number;
  readonly right: number;
  readonly fate: Fate;
  readonly isRetransmission: boolean;
  /** Another copy had arrived, or still can. */
  readonly isHarmless: boolean;
}

/** One input to the sender, its answer, and what that amounts to. */
export interface Step {
  /** `quiet` holds sends whose cause the trace does not show. */
  kind: 'open' | 'write' | 'ack' | 'timer' | 'quiet';
  timeUs: number;
  frame: number | undefined;
  /** The time of the step before. */
  previousAtUs: number;
  /** A timer has fired, or was due as this input came. */
  isTimerDue: boolean;
  /** Null for other steps, and for an ACK of data that was never sent. */
  ack: AckEvent | null;
  ackedBytes: number;
  sackedBytes: number;
  /** Acknowledged or SACKed, and not known to have arrived before. */
  deliveredBytes: number;
  /** The segments whose last byte this ACK acknowledges. */
  ackedSegments: number;
  /** By RFC 5681, and by its most generous reading. */
  isDuplicate: boolean;
  mayBeDuplicate: boolean;
  /** It has the ACK number and the window of the one before, even if nothing is outstanding. */
  repeatsLastAck: boolean;
  /** It carries an ECN-Echo that the sender is bound to answer. */
  isEcho: boolean;
  /** The first of the duplicates that it reports, and all of them. */
  dsack: Range | null;
  dsacks: readonly Range[];
  /** Some newly acknowledged or SACKed byte was sent only once; some newly acknowledged byte was resent. */
  reportsOriginal: boolean;
  acksRetransmission: boolean;
  /** It shows that a retransmission has been overtaken. */
  overtakesResend: boolean;
  sends: Sent[];
  /** Losses that became known since the last step. */
  losses: Loss[];
  /** Data packets that left the network at its far end, or were dropped as stale, since the last step. */
  arrivals: number;
  /** The ledger's values before this input. */
  before: Pick<
    Ledger,
    | 'una'
    | 'max'
    | 'sackedBytes'
    | 'hasSeenDsack'
    | 'sentAtUs'
    | 'cwnd'
    | 'ssthresh'
    | 'phase'
    | 'episode'
    | 'tailProbe'
    | 'recoveryPoint'
    | 'reducedEdge'
    | 'ecePoint'
    | 'signalAtUs'
    | 'resentEdge'
    | 'newSegments'
    | 'limitedBytes'
  >;

  /** The signal that the sender acted on, and the retransmission that shows it. */
  signal: 'fast' | 'timeout' | null;
  signalSend: Sent | null;
  /** That signal found the sender open, once it had taken the ACK. */
  beginsEpisode: boolean;
  /** The send that is a tail loss probe, and what this ACK shows of an earlier one (RFC 8985, 7.4.2). */
  tailProbe: Sent | null;
  probeOutcome: 'repaired' | 'needless' | null;
  /** The sender reduced its window with no recovery, and the sign of congestion that it had, if any. */
  bareSignal: 'probe-repair' | 'lost-copy' | 'ece' | 'none' | null;
  /** Its window machine set ssthresh by an estimate of its own. */
  isEstimate: boolean;
  /** It took a reduction for needless. */
  isUndo: boolean;
  /** Its window shows that, or is hidden; and the signal whose reduction that takes back. */
  givesBack: boolean;
  undone: Signal | null;
  /** What the detectors had seen by then. */
  evidence: DetectorEvidence | null;
}

export function newStep(): Step {
  return {
    kind: 'open',
    timeUs: 0,
    frame: undefined,
    previousAtUs: 0,
    isTimerDue: false,
    ack: null,
    ackedBytes: 0,
    sackedBytes: 0,
    deliveredBytes: 0,
    ackedSegments: 0,
    isDuplicate: false,
    mayBeDuplicate: false,
    repeatsLastAck: false,
    isEcho: false,
    dsack: null,
    dsacks: [],
    reportsOriginal: false,
    acksRetransmission: false,
    overtakesResend: false,
    sends: [],
    losses: [],
    arrivals: 0,
    before: {
      una: 0,
      max: 0,
      sackedBytes: 0,
      hasSeenDsack: false,
      sentAtUs: 0,
      cwnd: Number.NaN,
      ssthresh: Number.NaN,
      phase: 'open',
      episode: null,
      tailProbe: null,
      recoveryPoint: 0,
      reducedEdge: -1,
      ecePoint: -1,
      signalAtUs: 0,
      resentEdge: 0,
      newSegments: 0,
      limitedBytes: 0,
    },
    signal: null,
    signalSend: null,
    beginsEpisode: false,
    tailProbe: null,
    probeOutcome: null,
    bareSignal: null,
    isEstimate: false,
    isUndo: false,
    givesBack: false,
    undone: null,
    evidence: null,
  };
}

/** What was outstanding once the input was taken, before any answer. */
export function flightOf({ una }: Readonly<Ledger>, { before }: Readonly<Step>): number {
  return Math.max(0, before.max - una);
}

/** The step's retransmission of the first unacknowledged byte. */
export function firstResendOf({ una }: Readonly<Ledger>, { sends }: Readonly<Step>): Sent | undefined {
  for (const sent of sends) if (sent.kind === 'retransmission' && sent.left <= una) return sent;
  return undefined;
}

/** Whether a timer's signal came as the sender answered another input, which it may have done first or last. */
export function isPolled({ kind, signal }: Readonly<Step>): boolean {
  return kind === 'write' ? signal !== null : kind === 'ack' && signal === 'timeout';
}

/** The send that a tail loss probe would be. On a write or an ACK it goes beside the answer to that. */
export function probeOf({ kind, sends }: Readonly<Step>): Sent | undefined {
  if (kind !== 'write' && kind !== 'ack') return sends[0];
  return sends.find((sent) => sent.kind === 'retransmission') ?? sends.at(-1);
}

export function sentBytes({ sends }: Readonly<Step>): number {
  let bytes = 0;
  for (const { left, right } of sends) bytes += right - left;
  return bytes;
}
