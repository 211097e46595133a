import { MILLISECOND_US } from '../../../../spec/units.js';
import type { FlowReport, Limiter, Wait } from '../report.js';
import type { Flow } from './flow.js';
import { Rounds } from './rounds.js';
import { type Totals, Waits } from './waits.js';

/** A silence is a stall once it lasts two round trips and this, which a delayed ACK does not. */
const SILENCE_US = 250 * MILLISECOND_US;
/** At this share of the flow's best rate, the path counts as kept busy. */
const BUSY = 0.75;
const LIMITERS: readonly Limiter[] = ['network', 'receiver', 'application', 'recovery', 'unknown'];

/** A time in which the sender waited for a repair or for a silent peer. */
interface Stall {
  readonly startUs: number;
  readonly fromFrame: number;
  endUs: number;
  toFrame: number;
  /** The index of its episode, or -1. */
  episode: number;
  /** While it lasts, as they were at its start; then what it added to them. */
  totals: Totals;
  deliveredBytes: number;
  sentBytes: number;
  resentBytes: number;
  longestSilenceUs: number;
  /** The round trip at its start. */
  readonly rttUs: number;
  readonly mayFillPath: boolean;
}

/** A stall, and how much of it counts as recovery. */
export interface Setback extends Pick<Stall, 'startUs' | 'endUs' | 'episode'> {
  readonly lostUs: number;
}

/** The part of a flow's report that tells where the time went. */
export type Timing = Pick<
  FlowReport,
  | 'startUs'
  | 'durationUs'
  | 'timeUs'
  | 'limitedBy'
  | 'longestWait'
  | 'longestReceiverWait'
  | 'reducedWindowUs'
  | 'closedWindowUs'
  | 'limitingWindowBytes'
> & { readonly setbacks: readonly Setback[] };

/** How a connection began, before the flow's first data. */
export interface Opening {
  readonly timeUs: number;
  readonly frame: number;
  /** The last repeat of a SYN, the end of the handshake, and the frame of that repeat. */
  readonly repeatUs: number;
  readonly doneUs: number;
  readonly repeatFrame: number;
}

/** Splits a flow's duration by what held the sender back. */
export class TimeSplit {
  readonly waits: Waits;
  readonly rounds: Rounds;
  private startUs: number;
  /** The latest packet that belongs to the transfer. */
  private endUs: number;
  private endFrame = 0;
  private readonly stalls: Stall[] = [];
  private stall: Stall | undefined = undefined;
  /** When an ACK last had news, or the flight began. */
  private progressUs = 0;
  /** The network's time within the stalls that have ended. */
  private stalledNetworkUs = 0;

  constructor(private readonly flow: Flow) {
    this.waits = new Waits(flow);
    this.rounds = new Rounds(flow, this.waits);
    this.startUs = this.endUs = flow.open.timeUs;
  }

  /** Call it first, if at all. */
  open({ timeUs, frame, repeatUs, doneUs, repeatFrame }: Opening): void {
    const { waits } = this;
    this.startUs = waits.atUs = timeUs;
    waits.charge('network', frame);
    waits.endRun();
    if (repeatUs > timeUs) {
      this.begin(timeUs, frame).longestSilenceUs = repeatUs - timeUs;
      this.end(repeatUs, repeatFrame, true);
    }
    waits.advance(doneUs);
    waits.charge('network', repeatFrame);
  }

  /** Call it before the ledger takes the packet. `followsLoss`: what the sender sent just before it never came here. */
  beforeSend(timeUs: number, frame: number, isOfBurst: boolean, followsLoss: boolean): void {
    const { ledger } = this.flow;
    if (followsLoss && timeUs - this.endUs > SILENCE_US / 2) {
      const stall = this.stall ?? this.begin(this.waits.atUs, this.endFrame);
      stall.longestSilenceUs = Number.POSITIVE_INFINITY;
    }
    if (ledger.una === ledger.max) this.progressUs = timeUs;
    else this.watchSilence(timeUs);
    this.rounds.beforeSend(timeUs);
    this.waits.beforeSend(timeUs, frame, isOfBurst);
    this.endUs = timeUs;
    this.endFrame = frame;
  }

  afterSend(timeUs: number, length: number): void {
    this.rounds.afterSend();
    this.waits.afterSend(timeUs, length);
  }

  /** Call it before `beforeSend`. */
  onResend(timeUs: number, length: number, episode: number): void {
    const stall = this.stall ?? this.begin(this.dueUs(timeUs), this.endFrame);
    stall.episode = episode;
    stall.resentBytes += length;
    this.rounds.hasCongestion = true;
  }

  /** Call it once the ledger and the episodes have taken the ACK. */
  onAck(timeUs: number, frame: number, hasData: boolean, episode: number): void {
    const { ledger, step, roundTrips } = this.flow;
    const wasOutstanding = step.before.una < ledger.max;
    if (wasOutstanding) this.watchSilence(timeUs);
    this.waits.onAck(timeUs, hasData);
    if (wasOutstanding || ledger.currentWindow === 0) {
      this.endUs = timeUs;
      this.endFrame = frame;
    }
    if (step.deliveredBytes > 0 || step.isDuplicate) this.progressUs = timeUs;
    const { stall } = this;
    if (stall && episode < 0 && (stall.episode >= 0 || (step.ackedBytes > 0 && ledger.sackedBytes === 0))) {
      const wasSilent = stall.longestSilenceUs > 2 * roundTrips.pathSmoothedUs + SILENCE_US;
      this.end(timeUs, frame, stall.episode >= 0 || wasSilent);
    }
    if (this.stall === undefined && (ledger.sackedBytes > 0 || step.isDuplicate)) this.begin(timeUs, frame);
    if (ledger.una >= this.rounds.edge && step.ackedBytes > 0)
      this.rounds.end(timeUs, (this.stall ?? this.waits).totals.network - this.stalledNetworkUs);
  }

  /** Nothing is known of the time since the latest event. */
  skipTo(timeUs: number): void {
    if (this.stall) this.end(this.waits.atUs, this.endFrame, this.stall.episode >= 0);
    this.waits.skipTo(timeUs, this.endFrame);
    this.endUs = this.progressUs = timeUs;
    this.rounds.restart(timeUs);
  }

  /** `lastUs` is when the capture last showed the connection. */
  finish(lastUs: number): Timing {
    const { waits, stall, flow } = this;
    if (stall) {
      stall.longestSilenceUs = Math.max(stall.longestSilenceUs, this.endUs - this.progressUs);
      this.end(this.endUs, this.endFrame, stall.episode >= 0 || stall.longestSilenceUs > SILENCE_US);
    }
    waits.chargeUpTo(this.endUs, this.endFrame);
    waits.endRun();
    const { receiver, application, network, unknown, closed } = waits.totals;
    const timeUs = { receiver, application, recovery: 0, network, unknown };
    const setbacks = this.stalls.map((each) => this.setbackOf(each, timeUs));
    if (!flow.hasAcks) [timeUs.unknown, timeUs.network] = [timeUs.unknown + timeUs.network, 0];
    // An ACK that was put off until the sender had it may lie beyond the capture's end.
    timeUs.network -= Math.min(Math.max(this.endUs - lastUs, 0), timeUs.network);
    let limitedBy: Limiter = 'network';
    let durationUs = 0;
    for (const limiter of LIMITERS) {
      timeUs[limiter] = Math.max(Math.round(timeUs[limiter]), 0);
      durationUs += timeUs[limiter];
      if (timeUs[limiter] > timeUs[limitedBy]) limitedBy = limiter;
    }
    return {
      startUs: this.startUs,
      durationUs,
      timeUs,
      limitedBy,
      longestWait:
        (limitedBy === 'recovery' ? this.longestStall(setbacks) : waits.longest[limitedBy]) ?? null,
      longestReceiverWait: waits.longest.receiver ?? null,
      reducedWindowUs: Math.min(Math.round(this.rounds.reducedWindowUs), timeUs.network),
      closedWindowUs: Math.min(closed, timeUs.receiver),
      limitingWindowBytes: waits.limitingWindowBytes,
      setbacks,
    };
  }

  /** When the ACK was due that has not come by `timeUs`. */
  private dueUs(timeUs: number): number {
    const { ledger, roundTrips } = this.flow;
    const sentUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? this.waits.atUs;
    return Math.min(
      Math.max(sentUs + Math.round(roundTrips.pathSmoothedUs), this.progressUs, this.waits.atUs),
      timeUs,
    );
  }

  private watchSilence(timeUs: number): void {
    const silenceUs = timeUs - this.progressUs;
    const rttUs = this.flow.roundTrips.pathSmoothedUs;
    if (
      this.stall === undefined &&
      (silenceUs <= 2 * rttUs + MILLISECOND_US || rttUs === 0 || !this.flow.hasAcks)
    )
      return;
    const stall = this.stall ?? this.begin(this.dueUs(timeUs), this.endFrame);
    if (silenceUs > stall.longestSilenceUs) stall.longestSilenceUs = silenceUs;
  }

  private begin(startUs: number, fromFrame: number): Stall {
    const { waits } = this;
    waits.chargeUpTo(startUs, fromFrame);
    waits.isStalled = true;
    this.stall = {
      startUs,
      fromFrame,
      endUs: startUs,
      toFrame: fromFrame,
      episode: -1,
      totals: waits.totals.since(),
      deliveredBytes: this.flow.deliveredBytes,
      sentBytes: this.flow.ledger.max,
      resentBytes: 0,
      longestSilenceUs: 0,
      mayFillPath: this.rounds.mayFillPath,
      rttUs: this.flow.roundTrips.pathSmoothedUs,
    };
    return this.stall;
  }

  /** A stall that came to nothing, as when two segments change places, does not count. */
  private end(endUs: number, toFrame: number, counts: boolean): void {
    const { waits } = this;
    const stall = this.stall as Stall;
    this.stall = undefined;
    if (counts) waits.chargeUpTo(endUs, toFrame);
    waits.isStalled = false;
    if (!counts) return;
    stall.endUs = endUs;
    stall.toFrame = toFrame;
    stall.totals = waits.totals.since(stall.totals);
    stall.deliveredBytes = this.flow.deliveredBytes - stall.deliveredBytes;
    stall.sentBytes = this.flow.ledger.max - stall.sentBytes;
    this.stalledNetworkUs += stall.totals.network;
    this.stalls.push(stall);
  }

  /** A sender that keeps the path busy while it repairs loses only the time that its retransmissions take. */
  private setbackOf(stall: Stall, timeUs: Record<Limiter, number>): Setback {
    const { startUs, endUs, episode, totals } = stall;
    const { bestBytesPerUs } = this.rounds;
    const spanUs = endUs - startUs;
    const openUs = spanUs - totals.closed;
    const isLast = stall === this.stalls.at(-1) && endUs >= this.endUs - stall.rttUs;
    const isBusy =
      bestBytesPerUs > 0 &&
      stall.mayFillPath &&
      // Reno's half is enough, while the queue drains.
      (stall.sentBytes >= stall.deliveredBytes / 4 || isLast) &&
      stall.deliveredBytes >= BUSY * bestBytesPerUs * spanUs &&
      stall.longestSilenceUs < stall.rttUs / 2;
    const lostUs = Math.round(
      Math.max(isBusy ? Math.min(stall.resentBytes / bestBytesPerUs, openUs) : openUs, 0),
    );
    const share = lostUs > 0 ? lostUs / openUs : 0;
    timeUs.receiver -= share * (totals.receiver - totals.closed);
    timeUs.application -= share * totals.application;
    timeUs.network -= share * totals.network;
    timeUs.unknown -= share * totals.unknown;
    timeUs.recovery += lostUs;
    return { startUs, endUs, episode, lostUs };
  }

  private longestStall(setbacks: readonly Setback[]): Wait | undefined {
    const durationUs = setbacks.reduce((most, { lostUs }) => Math.max(most, lostUs), 0);
    const stall = this.stalls[setbacks.findIndex(({ lostUs }) => lostUs === durationUs)];
    return stall && { fromFrame: stall.fromFrame, toFrame: stall.toFrame, durationUs };
  }
}
