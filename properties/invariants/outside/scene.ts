import type { NetworkClass } from '../../../spec/network-classes.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import type { Ledger, Sent, Step } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Place } from './reading.js';
import type { Conditions, Rules } from './rules.js';

const LEAST_PATIENCE_US = 250 * MILLISECOND_US;

/** Whether a sender ever lets a timer send what an ACK or a write had allowed, as one that paces does. */
export function defersOutput(trace: readonly TraceEvent[], rules: Rules, { rttUs }: Conditions): boolean {
  let [una, max, inputAtUs, sentAtUs, isOnTimer, isClosed] = [0, 0, 0, -1, false, false];
  for (const event of trace) {
    if (event.type === 'open') [una, max] = [event.seq, event.seq];
    else if (event.type === 'timer') isOnTimer = true;
    else if (event.type === 'ack' || event.type === 'write') {
      [isOnTimer, inputAtUs] = [false, event.timeUs];
      if (event.type === 'ack') isClosed = event.window === 0;
      if (event.type === 'ack' && seqDiff(event.ack, una) > 0 && seqDiff(event.ack, max) <= 0)
        una = event.ack;
    } else if (event.type === 'send' && event.length > 0) {
      const isNew = seqDiff(event.seq, max) >= 0;
      if (isOnTimer && !isClosed) {
        const mayBeProbe = rules.probesTail && una !== max && event.timeUs - sentAtUs >= rttUs;
        const isPrompt =
          event.timeUs - inputAtUs < rttUs / 2 && event.seq !== una && rules.recovery !== 'time';
        if (isNew ? !mayBeProbe : isPrompt) return true;
      }
      [isOnTimer, sentAtUs] = [false, event.timeUs];
      if (seqDiff(event.seq + event.length, max) > 0) max = (event.seq + event.length) >>> 0;
    }
  }
  return false;
}

/** The latest step, and all else that does not depend on how the sender is read. */
export class Scene implements Place {
  ledger!: Readonly<Ledger>;
  step!: Readonly<Step>;
  timeUs = 0;
  eventIndex = 0;
  struck: readonly NetworkClass[] = [];
  /** The step's sends that carry data, and the first of them that resends SND.UNA. */
  sends: readonly Sent[] = [];
  firstResend: Sent | undefined = undefined;
  /** Whether this ACK is a duplicate, and how many since SND.UNA moved: by the most generous reading. */
  isDuplicate = false;
  duplicates = 0;
  /** Plain duplicates with no other ACK between them. */
  unbrokenDuplicates = 0;
  /** Segments that this ACK acknowledges or SACKs, at least in part. */
  ackedSegments = 0;
  largestSegment = 0;
  hasSeenDsack = false;
  hadSacks = false;
  /** The latest ACK, and the latest moment at which a timer can have been started. */
  heardAtUs = 0;
  stirredAtUs = 0;
  /** When SND.UNA was first sent. */
  firstSentAtUs = 0;
  /** SND.UNA when an ACK last closed the window. */
  closedAt = -1;
  private longestRttUs: number;
  private currentWindow = -1;
  private ends: number[] = [];

  constructor(
    readonly rules: Rules,
    readonly conditions: Conditions,
    readonly defers: boolean,
  ) {
    this.longestRttUs = conditions.rttUs;
  }

  get mss(): number {
    return this.ledger.mss;
  }

  get showsWindow(): boolean {
    return this.ledger.knows.window;
  }

  /** What was outstanding once the input was taken, before any answer. */
  get flight(): number {
    return Math.max(0, this.step.before.max - this.ledger.una);
  }

  /** How long after its cause a send can still be put down to it. */
  get patienceUs(): number {
    return Math.max(LEAST_PATIENCE_US, 2 * this.longestRttUs) + this.conditions.clockErrorUs;
  }

  /** Whether every copy of the first segment was lost before this step. */
  get isFirstLost(): boolean {
    return this.firstResend?.wasNeeded ?? this.ledger.pieces[this.ledger.head]?.liveCopies === 0;
  }

  seq(offset: number): number {
    return wireSeq(this.ledger, offset);
  }

  hasOnly(...classes: readonly NetworkClass[]): boolean {
    return this.struck.every((each) => classes.includes(each));
  }

  /** How many of the segments as they were first sent end in this span. */
  segmentsEndingIn(left: number, right: number): number {
    return this.ends.reduce((count, end) => count + Number(end > left && end <= right), 0);
  }

  enter(ledger: Readonly<Ledger>, step: Readonly<Step>, eventIndex: number): void {
    this.ledger = ledger;
    this.step = step;
    this.eventIndex = eventIndex;
    this.timeUs = step.timeUs;
    this.struck = ledger.struck;
    if (step.kind === 'open') this.currentWindow = ledger.lastWindow;
    this.sends = step.sends.filter(({ left, right }) => right > left);
    this.firstResend = this.sends.find(({ kind, left }) => kind === 'retransmission' && left <= ledger.una);
    this.isDuplicate = false;
    if (step.ack !== null) this.hear(step.ack.ack, step.ack.window, step.ack.length);
    this.firstSentAtUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? step.timeUs;
    for (const { left, right } of this.sends)
      this.largestSegment = Math.max(this.largestSegment, right - left);
  }

  leave(): void {
    const { ledger, step } = this;
    this.hasSeenDsack ||= step.dsack !== null;
    this.hadSacks = ledger.sacked.length > 0;
    // A probe timer restarts the retransmission timer even when it sends nothing (rfc8985/7.3/rearm).
    this.stirredAtUs = step.timeUs;
    if (step.ackedBytes > 0) this.ends = this.ends.filter((end) => end > ledger.una);
    for (const { right } of this.sends) if (right > (this.ends.at(-1) ?? ledger.una)) this.ends.push(right);
  }

  private hear(ack: number, window: number, length: number): void {
    const { ledger, step } = this;
    const isCurrent = ack === this.seq(ledger.una);
    // RFC 5681 compares the window with that of "the last incoming acknowledgment", which may be an old one or not.
    const isRepeat = isCurrent && step.ackedBytes === 0 && length === 0 && window === this.currentWindow;
    this.isDuplicate = step.isDuplicate || (isRepeat && (this.flight > 0 || this.defers));
    if (isCurrent) this.currentWindow = window;
    if (window === 0) this.closedAt = ledger.una;
    this.duplicates = step.ackedBytes > 0 ? 0 : this.duplicates + Number(this.isDuplicate);
    this.unbrokenDuplicates = step.isDuplicate && step.dsack === null ? this.unbrokenDuplicates + 1 : 0;
    this.ackedSegments = this.segmentsEndingIn(step.before.una, ledger.una);
    this.heardAtUs = step.timeUs;
    if (step.reportsOriginal && !step.acksRetransmission && step.ackedBytes > 0)
      this.longestRttUs = Math.max(this.longestRttUs, step.timeUs - this.firstSentAtUs);
  }
}
