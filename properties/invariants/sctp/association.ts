import type { Range, Ranges } from '../../../spec/ranges.js';
import { without } from '../../../spec/ranges.js';
import {
  type AssociationOpening,
  type AssociationView,
  chunkBytes,
  type DataChunk,
} from '../../../spec/sctp.js';
import type { OpenEvent, SendEvent } from '../../../spec/trace.js';
import type { Basis } from '../ledger/account.js';
import type { Ledger, Numbering } from '../ledger/ledger.js';
import { unitIndex } from '../ledger/pieces.js';
import type { Loss, Sent } from '../ledger/step.js';
import type { Load } from '../readings/room.js';

// The ledger takes each chunk for a segment. Here is what RFC 9260 adds: paths, miss indications and marks.

export type Mark = 'fast' | 'timeout' | 'probe';

export interface Chunk {
  readonly data: DataChunk;
  /** Its payload's place in the ledger. */
  readonly left: number;
  /** Where its last copy went, and by path the copies that are not known to be lost. */
  path: number;
  readonly copiesByPath: number[];
  /** Some SACK has reported its last copy. */
  wasAcked: boolean;
  /** Since its last copy: SACKs that showed it missing, and those of them that count by HTNA. */
  reports: number;
  misses: number;
  isFastRetransmitted: boolean;
  /** Why it may be resent. It then counts in no flight. */
  mark: Mark | null;
}

/** What one step did on one path. */
export interface PathStep {
  readonly cwndBefore: number;
  readonly ssthreshBefore: number;
  readonly flightBefore: number;
  /** The chunks newly acknowledged, their size with headers, and whether one had been sent only once. */
  readonly acked: Chunk[];
  ackedBytes: number;
  reportsOriginal: boolean;
  /** The SACK spoke of this path; that left nothing outstanding on it. */
  isTouched: boolean;
  isEmptied: boolean;
  /** The flight once the SACK and any undo were taken, and what that SACK lets cwnd grow by. */
  flight: number;
  earnedBytes: number;
  /** Its timer ran out, after running since then; it was started. */
  expiredSinceUs: number | null;
  isArmed: boolean;
  isReduced: boolean;
  isRestored: boolean;
  readonly sends: Sent[];
  readonly losses: Loss[];
  /** What its last packet left into. */
  load: Load | null;
}

/** One destination. Its windows are NaN where the trace does not show them. */
export interface Path {
  readonly index: number;
  cwnd: number;
  ssthresh: number;
  mostCwnd: number;
  mostSsthresh: number;
  /** The most that ssthresh was as the latest episode began. */
  priorSsthresh: number;
  basis: Basis;
  partialBytesAcked: number;
  /** As in the account, for this path's own reductions. */
  reducedEdge: number;
  signalSendId: number;
  flight: number;
  payloadFlight: number;
  marked: number;
  isOnePacket: boolean;
  /** When its timer last started, by the rules R1 to R4; null while it is stopped. */
  armedAtUs: number | null;
  step: PathStep;
}

/** A packet of data. */
export interface Departure {
  readonly event: SendEvent;
  readonly sends: Sent[];
  /** The chunks that still waited to be resent once it had left. */
  waiting: number;
}

export interface Association {
  readonly opening: AssociationOpening;
  readonly pmdcs: number;
  readonly paths: readonly Path[];
  readonly numbering: Numbering<Chunk>;
  /** The path whose window the ledger holds, and that of the episode's first signal. */
  path: Path;
  episodePath: Path;
  /** The peer's window less what is in flight, and the furthest that this has reached. */
  rwnd: number;
  edge: number;
  isProbing: boolean;
  /** What the last SACK of new data acknowledged, with headers. */
  lastAckedBytes: number;
  /** Above the cumulative ack: what NR blocks have reported. */
  readonly nonRenegable: Ranges;
  /** The packets whose fate is still to come, and the one that arrived last. */
  readonly travelling: Map<number, SendEvent>;
  arrived: SendEvent | null;

  /** Of this step's SACK: the highest chunk newly acknowledged, and the chunks that it takes back. */
  htna: number;
  reneged: readonly Chunk[];
  /** This step's packets, each resent chunk as it was before, and what the sender shows of itself. */
  departures: Departure[];
  readonly resent: Map<Sent, Readonly<Chunk>>;
  view: AssociationView | undefined;
}

export function newPathStep({
  cwnd,
  ssthresh,
  flight,
}: Pick<Path, 'cwnd' | 'ssthresh' | 'flight'>): PathStep {
  return {
    cwndBefore: cwnd,
    ssthreshBefore: ssthresh,
    flightBefore: flight,
    acked: [],
    ackedBytes: 0,
    reportsOriginal: false,
    isTouched: false,
    isEmptied: false,
    flight,
    earnedBytes: 0,
    expiredSinceUs: null,
    isArmed: false,
    isReduced: false,
    isRestored: false,
    sends: [],
    losses: [],
    load: null,
  };
}

function newPath(_: unknown, index: number): Path {
  return {
    index,
    cwnd: Number.NaN,
    ssthresh: Number.NaN,
    mostCwnd: Number.POSITIVE_INFINITY,
    mostSsthresh: Number.POSITIVE_INFINITY,
    priorSsthresh: 0,
    basis: 'initial',
    partialBytesAcked: 0,
    reducedEdge: -1,
    signalSendId: 0,
    flight: 0,
    payloadFlight: 0,
    marked: 0,
    isOnePacket: false,
    armedAtUs: null,
    step: newPathStep({ cwnd: Number.NaN, ssthresh: Number.NaN, flight: 0 }),
  };
}

export function newAssociation({ mss, window }: OpenEvent, opening: AssociationOpening): Association {
  const paths = Array.from({ length: opening.paths }, newPath);
  return {
    opening,
    pmdcs: chunkBytes(mss),
    paths,
    numbering: { base: 0, units: [] },
    path: paths[0] as Path,
    episodePath: paths[0] as Path,
    rwnd: window,
    edge: window,
    isProbing: false,
    lastAckedBytes: 0,
    nonRenegable: [],
    travelling: new Map(),
    arrived: null,
    htna: 0,
    reneged: [],
    departures: [],
    resent: new Map(),
    view: undefined,
  };
}

type Known = Readonly<Association>;

export function pathOf({ paths }: Known, { path = 0 }: { readonly path?: number | undefined }): Path {
  return paths[path] as Path;
}

export function chunkAt({ numbering }: Known, offset: number): Chunk {
  return numbering.units[unitIndex(numbering, offset)] as Chunk;
}

export function chunksIn({ numbering }: Known, ranges: readonly Range[]): Chunk[] {
  const chunks: Chunk[] = [];
  for (const [left, right] of ranges)
    for (let at = unitIndex(numbering, left); (numbering.units[at]?.left ?? right) < right; at++)
      chunks.push(numbering.units[at] as Chunk);
  return chunks;
}

/** The chunks before `end` that no SACK reports, in order. */
export function outstanding(association: Known, { una, sacked }: Readonly<Ledger>, end: number): Chunk[] {
  return una < end ? chunksIn(association, without([[una, end]], sacked)) : [];
}

/** Whether nothing before this chunk is outstanding on its path. */
export function isEarliest(association: Known, ledger: Readonly<Ledger>, { left, path }: Chunk): boolean {
  if (
    left > ledger.una &&
    chunkAt(association, ledger.una).path === path &&
    ledger.sacked[0]?.[0] !== ledger.una
  )
    return false;
  return !outstanding(association, ledger, left).some((earlier) => earlier.path === path);
}

/** Puts a chunk into its path's flight, or with -1 takes it out. */
export function countInFlight(association: Association, chunk: Chunk, sign: 1 | -1): void {
  const path = pathOf(association, chunk);
  path.flight += sign * chunkBytes(chunk.data.length);
  path.payloadFlight += sign * chunk.data.length;
  association.rwnd -= sign * chunk.data.length;
}

export function setMark(association: Association, chunk: Chunk, mark: Mark | null): void {
  if ((chunk.mark === null) !== (mark === null)) {
    countInFlight(association, chunk, mark === null ? 1 : -1);
    pathOf(association, chunk).marked += mark === null ? -1 : 1;
  }
  chunk.mark = mark;
}

export function arm(path: Path, nowUs: number): void {
  path.armedAtUs = nowUs;
  path.step.isArmed = true;
}

/** A path as scenarios and dialogues name it. */
export function pathName({ paths }: Known, index: number): string {
  return paths.length === 1 ? 'the path' : `path ${index + 1}`;
}
