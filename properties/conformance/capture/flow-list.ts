import { fails } from '../../../spec/result.js';
import { type FlowReport, type FlowTotals, isJudged, worstFirst } from './report.js';

/** The reports of the flows that have ended, or of the worst of them, and the totals of all. */
export class FlowList {
  readonly totals: { -readonly [Key in keyof FlowTotals]: number } = {
    flows: 0,
    judged: 0,
    violations: 0,
    needed: 0,
    spurious: 0,
    unknown: 0,
  };
  /** Whether a `must` is violated. */
  breaksMust = false;
  /** Of the flows that were held to the standard that was asked for: how many, and the largest. */
  held = 0;
  largestHeld: FlowReport | undefined = undefined;
  /** Whether any of those was judged, and any that has the options which the standard needs. */
  hasJudged = false;
  hasFit = false;
  private readonly reports: FlowReport[] = [];
  /** A flow that fared no worse than this one is only counted. */
  private mildest: FlowReport | undefined = undefined;

  constructor(
    private readonly standardId: string,
    private readonly mostFlows: number,
  ) {}

  add(report: FlowReport, isFit: boolean): void {
    const { totals } = this;
    const wasJudged = isJudged(report);
    totals.flows++;
    if (wasJudged) totals.judged++;
    for (const { outcome } of report.retransmissions) totals[outcome]++;
    for (const result of report.results) {
      if (result.verdict !== 'violated') continue;
      totals.violations++;
      this.breaksMust ||= fails(result, false);
    }
    if (report.results[0]?.profile === this.standardId) {
      this.held++;
      if (report.bytes > (this.largestHeld?.bytes ?? -1)) this.largestHeld = report;
      this.hasJudged ||= wasJudged;
      this.hasFit ||= wasJudged && isFit;
    }
    if (this.mildest && worstFirst(report, this.mildest) > 0) return;
    if (this.reports.push(report) > 2 * this.mostFlows) this.trim();
  }

  /** In the order in which the flows began. */
  finish(): FlowReport[] {
    if (this.reports.length > this.mostFlows) this.trim();
    return this.reports.sort((a, b) => a.id - b.id);
  }

  private trim(): void {
    this.reports.sort(worstFirst).length = this.mostFlows;
    this.mildest = this.reports.at(-1);
  }
}
