import type { OpenEvent } from '../../../../spec/trace.js';
import { FOREIGN } from '../../../invariants/latitude.js';
import { type Ledger, newLedger } from '../../../invariants/ledger/ledger.js';
import { newStep, type Step } from '../../../invariants/ledger/step.js';
import { Resends } from './resends.js';
import { RoundTrips } from './round-trips.js';

/** A step is read only while its event is taken, so one serves every flow. */
const STEP = newStep();

/** What the parts of a diagnosis share: the judge's ledger, and what a capture adds to it. */
export class Flow {
  readonly ledger: Ledger;
  readonly step: Step = STEP;
  readonly resends: Resends;
  readonly roundTrips = new RoundTrips();
  /** The capture was taken away from the sender. Unless `isBlind`, ACKs are put off until it can have had them. */
  isRemote = false;
  isBlind = false;
  /** The handshake tells whether there is SACK. */
  knowsOptions = true;
  /** Its ACKs have room for so few blocks that the loss of one can hide an arrival. */
  hasFewBlocks = false;
  /** The snap length may have hidden SACK blocks. */
  hasCutOptions = false;
  /** Packets on the wire were not those in the ledger, so ACKs cannot be counted against them. */
  isUncountable = false;
  hasAcks = false;
  lastAckFrame: number | undefined = undefined;
  /** The sequence number on the wire of the flow's first byte. */
  firstSeq: number;
  lastAdvanceUs: number;
  /** The size of a full segment, as far as it is known. */
  fullBytes: number;

  constructor(readonly open: OpenEvent) {
    this.ledger = newLedger(open, FOREIGN);
    this.ledger.heardAtUs = open.timeUs;
    this.resends = new Resends(this.ledger);
    this.firstSeq = open.seq;
    this.lastAdvanceUs = open.timeUs;
    this.fullBytes = open.mss;
  }

  get deliveredBytes(): number {
    const { una, sackedBytes, duplicatedSegments, mss, max } = this.ledger;
    return Math.min(una + sackedBytes + duplicatedSegments * mss, max);
  }

  /** From afar and without timestamps a queue on the path does not show, and its jitter can pass for a pause. */
  get hidesQueues(): boolean {
    return this.isRemote && !this.ledger.timestamps;
  }

  /** A capture can show late that there is SACK, or that its blocks are of no use. */
  set hasSack(sack: boolean) {
    Object.assign(this.ledger, { sack });
  }
}
