import type { Episode, Outcome, OutcomeEvidence, Retransmission, Trigger } from '../report.js';

/** One stalled flight can make a path's first few round trips all look long. */
const LEAST_SAMPLES = 5;

/** What the chunks that were sent once say of a path. It is read when the flow has ended. */
export interface PathTiming {
  minRttUs?: number;
  samples: number;
  /** The association's, which met no queue of its own data. */
  readonly handshakeUs?: number | undefined;
}

/** The first SACK that reported a chunk. */
export interface Report {
  readonly timeUs: number;
  readonly frame: number;
  /** How many copies had left by then, how long before it the last of them, and on what path. */
  readonly copies: number;
  readonly afterUs: number;
  readonly path: PathTiming;
  /** It came in that copy's turn, and nothing shows that another packet drew it. */
  readonly isAnswer: boolean;
}

/** What a capture has shown of one TSN. */
export interface History {
  readonly firstSentUs: number;
  copies: number;
  lastSentUs: number;
  lastPath: number;
  /** The packet of its last copy, counted among the flow's. */
  lastPacket: number;
  /** SACKs that showed it missing since its last copy. */
  misses: number;
  /** It was resent after such a SACK. */
  wasMissed: boolean;
  isFastRetransmitted: boolean;
  /** A copy left while the receiver had no room for it, so it may have arrived and been dropped. */
  metClosedWindow: boolean;
  ack: Report | null;
  /** The frames that reported a duplicate of it. */
  readonly duplicateFrames: number[];
}

/** One chunk of a retransmission. */
export interface Copy {
  readonly history: History;
  /** 2 for the first retransmission. */
  readonly number: number;
  readonly followsHole: boolean;
}

/** A packet that carried chunks again. */
export interface Resend extends Pick<Retransmission, 'frame' | 'timeUs' | 'seq' | 'length'> {
  readonly trigger: Trigger;
  readonly copies: readonly Copy[];
}

type Verdict = Pick<Retransmission, 'outcome' | 'evidence' | 'evidenceFrame'>;

const shown = (outcome: Outcome, evidence: OutcomeEvidence, evidenceFrame?: number): Verdict => ({
  outcome,
  evidence,
  evidenceFrame,
});

/** Whether an earlier copy of the chunk reached the receiver. */
function verdictOn({ history, number, followsHole }: Copy): Verdict {
  const { ack, copies, duplicateFrames, metClosedWindow } = history;
  if (ack === null) return { outcome: 'unknown' };
  if (ack.copies < number) return shown('spurious', 'already-acked', ack.frame);
  // More arrivals than there are copies from this one on leave at least one for those before it.
  if (duplicateFrames.length > copies - number) return shown('spurious', 'dsack', duplicateFrames.at(-1));
  const { minRttUs: sampledUs = 0, handshakeUs = sampledUs, samples } = ack.path;
  const minRttUs = Math.min(sampledUs, handshakeUs);
  if (ack.afterUs < minRttUs / 2 && ack.copies === number && samples >= LEAST_SAMPLES)
    return shown('spurious', 'ack-timing', ack.frame);
  // A needless copy that is lost draws no duplicate report either, so that alone shows nothing.
  if (duplicateFrames.length > 0 || metClosedWindow || !ack.isAnswer || ack.afterUs < 0.98 * minRttUs)
    return { outcome: 'unknown' };
  return shown('needed', followsHole ? 'hole' : 'no-dsack', ack.frame);
}

/** `needed` if any is, `spurious` if all are. */
function together(verdicts: readonly Verdict[]): Verdict {
  const [needed, unknown] = (['needed', 'unknown'] as const).map((wanted) =>
    verdicts.find(({ outcome }) => outcome === wanted),
  );
  return needed ?? unknown ?? (verdicts[0] as Verdict);
}

export function retransmissionOf({ copies, ...packet }: Resend): Retransmission {
  const verdict = together(copies.map(verdictOn));
  // A SACK that leaves out one of its chunks does not answer this packet. One duplicate report hints at lost ones.
  const castsDoubt = ({ history: { ack, duplicateFrames } }: Copy): boolean =>
    ack === null || ack.frame > (verdict.evidenceFrame ?? 0) || duplicateFrames.length > 0;
  if (verdict.evidence === 'no-dsack' && copies.some(castsDoubt)) return { ...packet, outcome: 'unknown' };
  return { ...packet, ...verdict };
}

/** `resends` is not empty. */
export function episodeOf(resends: readonly Resend[], minRttUs: number | null): Episode {
  const { frame, timeUs, trigger } = resends[0] as Resend;
  const verdicts = resends.map(retransmissionOf);
  const waitUs = ({ history: { ack, firstSentUs } }: Copy): number =>
    (ack?.timeUs ?? 0) - firstSentUs - (minRttUs ?? 0);
  return {
    frame,
    timeUs,
    trigger,
    retransmissions: resends.length,
    outcome: together(verdicts).outcome,
    evidence: [...new Set(verdicts.flatMap(({ evidence }) => evidence ?? []))],
    undo: 'unknown',
    lostUs: resends.flatMap(({ copies }) => copies).reduce((most, copy) => Math.max(most, waitUs(copy)), 0),
  };
}
