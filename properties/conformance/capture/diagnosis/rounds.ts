import type { Flow } from './flow.js';
import type { Waits } from './waits.js';

/** Up to this much above the least, a round trip has met no standing queue. */
const UNQUEUED = 1.25;
/** With no queue, a flight no larger than a first window is held down by its losses. */
const LEAST_FILLING_SEGMENTS = 10;
/** Where jitter can pass for a pause, so many rounds in a row must have one. */
const LEAST_DOUBTFUL_ROUNDS = 3;

/** What only whole round trips show: the flow's best rate, a window that losses keep small, and a full send buffer. */
export class Rounds {
  bestBytesPerUs = 0;
  reducedWindowUs = 0;
  /** The sender has had a reason to reduce its window. */
  hasCongestion = false;
  /** The round under way ends when this is acknowledged. */
  edge = 0;
  /** When it began, and by then the bytes delivered and the network's time outside stalls. */
  private startUs: number;
  private startBytes = 0;
  private startNetworkUs = 0;
  /** Its largest flight and its longest pause, and the largest flight before it. */
  private flightBytes = 0;
  private pauseUs = 0;
  private earlierFlightBytes = 0;
  /** The latest rounds in a row that looked held by the send buffer. */
  private fullRounds = 0;

  constructor(
    private readonly flow: Flow,
    private readonly waits: Waits,
  ) {
    this.startUs = flow.open.timeUs;
  }

  get mostFlightBytes(): number {
    return Math.max(this.earlierFlightBytes, this.flightBytes);
  }

  get mayFillPath(): boolean {
    const { ledger, roundTrips } = this.flow;
    const hasQueue = roundTrips.pathSmoothedUs > 2 * roundTrips.pathMinUs;
    return hasQueue || ledger.max - ledger.una > LEAST_FILLING_SEGMENTS * ledger.mss;
  }

  beforeSend(timeUs: number): void {
    this.pauseUs = Math.max(this.pauseUs, timeUs - this.flow.ledger.sentAtUs);
  }

  afterSend(): void {
    const { una, max } = this.flow.ledger;
    this.flightBytes = Math.max(this.flightBytes, max - una);
  }

  /** Begins the round anew, and concludes nothing. */
  restart(timeUs: number): void {
    this.startUs = timeUs;
    this.startBytes = this.flow.deliveredBytes;
  }

  /** `networkUs` is the network's time so far, outside stalls. */
  end(timeUs: number, networkUs: number): void {
    const { flow, waits } = this;
    const passedUs = timeUs - this.startUs;
    if (passedUs < flow.roundTrips.pathMinUs || passedUs === 0) return;
    const bytesPerUs = (flow.deliveredBytes - this.startBytes) / passedUs;
    const isSlow = (!this.isQueued && bytesPerUs < 0.9 * this.bestBytesPerUs) || !this.mayFillPath;
    if (this.hasCongestion && isSlow) this.reducedWindowUs += networkUs - this.startNetworkUs;
    // With no loss and an open window, a flight grows until the path is full. So the send buffer is what is full.
    const isFlat = this.flightBytes <= 1.1 * this.earlierFlightBytes;
    const isFull = !this.hasCongestion && isFlat && waits.filledUs < this.startUs && this.hasLeftPathIdle;
    this.fullRounds = isFull ? this.fullRounds + 1 : 0;
    waits.isBufferFull = this.fullRounds >= (flow.hidesQueues ? LEAST_DOUBTFUL_ROUNDS : 1);
    if (bytesPerUs > this.bestBytesPerUs && !waits.isStalled) this.bestBytesPerUs = bytesPerUs;
    this.earlierFlightBytes = this.mostFlightBytes;
    this.edge = flow.ledger.max + 1;
    this.startNetworkUs = networkUs;
    this.flightBytes = this.pauseUs = 0;
    this.restart(timeUs);
  }

  private get isQueued(): boolean {
    const { pathSmoothedUs, pathMinUs } = this.flow.roundTrips;
    return pathSmoothedUs > UNQUEUED * pathMinUs;
  }

  /** Whether the round's longest pause is one that a sender with a full path, or with an even pace, does not make. */
  private get hasLeftPathIdle(): boolean {
    const { roundTrips, hidesQueues } = this.flow;
    // A burst meets a queue of its own making.
    if (this.isQueued) return this.pauseUs > 0.75 * roundTrips.pathSmoothedUs;
    const share = hidesQueues ? 1 / 2 : 1 / 3;
    // With time, pacing spreads a full buffer over more of the round trip.
    return this.pauseUs > (this.waits.isBufferFull ? share / 2 : share) * roundTrips.pathMinUs;
  }
}
