import type { Retransmission, Vantage } from '../report.js';
import type { Arrivals } from './arrivals.js';
import type { Fates } from './fates.js';
import type { Flow } from './flow.js';
import { type Label, labelResends } from './labels.js';
import type { Resend } from './resend.js';
import { LATEST_COPY_US } from './surplus.js';

/** A flow with fewer is labelled once, at its end. */
const LEAST_BATCH = 2 ** 13;

/** Turns a flow's resends into the rows of its report, which take a fraction of their memory. */
export class Retransmissions {
  private readonly rows: Retransmission[] = [];
  private nextBatch = LEAST_BATCH;

  constructor(
    private readonly flow: Flow,
    private readonly fates: Fates,
  ) {}

  get isBatchDue(): boolean {
    return this.flow.resends.all.length >= this.nextBatch;
  }

  /** Labels those on which no later packet can bear, and forgets those that bear on none of the rest. */
  takeBatch(vantage: Vantage, nowUs: number): void {
    const { flow, fates } = this;
    const { ledger, resends } = flow;
    const countBefore = (timeUs: number): number =>
      resends.all.findIndex((each) => each.timeUs >= timeUs || each.right > ledger.una);
    fates.conclude();
    this.addRows(countBefore(nowUs - LATEST_COPY_US), vantage, undefined);
    resends.forget(countBefore(nowUs - 2 * LATEST_COPY_US));
    fates.forgetBefore((resends.all[0] as Resend).timeUs);
    this.nextBatch = Math.max(LEAST_BATCH, 3 * resends.all.length);
  }

  finish(vantage: Vantage, arrivals: Arrivals | undefined): Retransmission[] {
    this.fates.conclude();
    this.addRows(this.flow.resends.all.length, vantage, arrivals);
    return this.rows;
  }

  private addRows(end: number, vantage: Vantage, arrivals: Arrivals | undefined): void {
    const { flow, rows } = this;
    const { all, forgotten } = flow.resends;
    if (forgotten + end <= rows.length) return;
    const labels = labelResends(flow, this.fates, vantage === 'receiver', (each) => arrivals?.label(each));
    for (let at = rows.length - forgotten; at < end; at++) {
      const { frame, passedUs, left, right, trigger, triggerFrame } = all[at] as Resend;
      const { outcome, evidence, doubt, evidenceFrame } = labels[at] as Label;
      rows.push({
        frame,
        timeUs: passedUs,
        seq: (flow.firstSeq + left) >>> 0,
        relativeSeq: (left + 1) >>> 0,
        length: right - left,
        trigger,
        triggerFrame,
        outcome,
        evidence,
        doubt,
        evidenceFrame,
      });
    }
  }
}
