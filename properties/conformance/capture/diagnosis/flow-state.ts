import type { Range } from '../../../../spec/ranges.js';
import { seqDiff } from '../../../../spec/sequence.js';
import type { OpenEvent } from '../../../../spec/trace.js';
import type { OutcomeEvidence } from '../report.js';
import { AckLog } from './ack-log.js';
import { AckPairing } from './ack-pairing.js';
import type { Resend } from './resend.js';
import { RoundTrip } from './round-trip.js';
import { firstSentAfter, SentData } from './sent-data.js';
import { SurplusAcks } from './surplus.js';

/** What the packets of one flow have shown so far. Positions count bytes from the first, and do not wrap. */
export class FlowState {
  readonly sent = new SentData();
  readonly roundTrip = new RoundTrip();
  readonly surplus = new SurplusAcks();
  readonly log = new AckLog();
  readonly pairing = new AckPairing();
  readonly resends: Resend[] = [];
  /** The cumulative ACK, and the end of all that was sent. */
  acked = 0;
  sentMax = 0;
  /** The end of the last window probe, which counts as sent only once it is accepted. */
  probeEnd = 0;
  /** The last receive window, and the furthest that any has reached. */
  window: number;
  windowEdge: number;
  hasSack: boolean;
  hasAcks = false;
  lastBlocks: readonly Range[] = [];
  /** Transmissions so far. */
  order = 0;
  /** The order of the last retransmission. */
  resendOrder = 0;
  /** Something at least this late in the order has arrived: for certain, and by inference. */
  arrivedOrder = 0;
  reachedOrder = 0;
  /** The latest retransmission that an ACK is taken to have answered. */
  answered: Resend | undefined = undefined;
  /** The clock stepped after this transmission, so it and those before it cannot be timed. */
  untimedOrder = 0;
  duplicateAcks = 0;
  lastAckUs: number;
  lastAdvanceUs: number;
  lastSendUs: number;
  /** Answers that are due to packets without data, and will look like duplicate ACKs. */
  excusedAcks = 0;
  /** Bytes resent after they were acknowledged, whose DSACKs are still due. */
  staleBytes = 0;

  /** DSACKs, and those among them that reported data which was not sent that often. */
  dsacks = 0;
  strayDsacks = 0;
  /** Some retransmission is proven to have arrived as a duplicate, if it arrived. */
  hasDuplicates = false;
  /** Some data was sent, and not captured in its turn. */
  hasGaps = false;
  /** Packets on the wire were not those in the capture, or not in its order, so ACKs cannot be counted against them. */
  isUncountable = false;
  /** Some ACK came after a later one, so that a running count of them is off. */
  hasOvertakenAcks = false;
  /** The snap length may have hidden SACK blocks. */
  hasCutOptions = false;
  /** Bytes that were acknowledged, but never captured. */
  missedBytes = 0;
  /** Packets that passed the capture's place after later ones. */
  reordered = 0;

  constructor(readonly open: OpenEvent) {
    this.window = open.window;
    this.windowEdge = open.window;
    this.hasSack = open.sack;
    this.lastAckUs = open.timeUs;
    this.lastAdvanceUs = open.timeUs;
    this.lastSendUs = open.timeUs;
  }

  /** The network duplicates, or the receiver lies, too often for a DSACK to mean a needless copy. */
  get distrustsDsack(): boolean {
    return this.strayDsacks * 20 > this.dsacks;
  }

  get seesBlocks(): boolean {
    return this.hasSack && !this.hasCutOptions;
  }

  positionOf(seq: number): number {
    return this.sentMax + seqDiff(seq, this.open.seq + this.sentMax);
  }

  /** The order of the last transmission by `timeUs`. */
  lastOrderSentBy(timeUs: number): number {
    const resend = this.resends[firstSentAfter(this.resends, 0, timeUs) - 1];
    return Math.max(resend?.order ?? 0, this.sent.lastOrderSentBy(timeUs), this.reachedOrder);
  }

  /** Records that an earlier copy arrived. Direct evidence replaces a count, which it does not need. */
  prove(resend: Resend, proof: OutcomeEvidence, frame: number | undefined): void {
    if (resend.proof !== undefined && resend.proof !== 'surplus-acks') return;
    this.hasDuplicates = true;
    resend.proof = proof;
    resend.proofFrame = frame;
    this.surplus.onProven(resend);
  }
}
