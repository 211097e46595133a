import type { TraceEvent } from '../../../spec/trace.js';
import type { Answer } from './protocol.js';

/** Whether a sender shows its window. One that is shown only now and then cannot be followed. */
export class ShownWindow {
  /** The answers that could have shown it, and those that gave each half of it. */
  private answers = 0;
  private cwnd = 0;
  private ssthresh = 0;

  get isShown(): boolean {
    return this.cwnd > 0 && this.lack === null;
  }

  /** What is missing from a window that is shown in part. */
  get lack(): string | null {
    const { answers, cwnd, ssthresh } = this;
    if (cwnd + ssthresh === 0 || cwnd + ssthresh === 2 * answers) return null;
    if (ssthresh === 0) return 'it gives "cwnd" without "ssthresh", which may be null for no limit';
    return cwnd === 0 ? 'it gives "ssthresh" without "cwnd"' : 'some answers lack "cwnd" or "ssthresh"';
  }

  take({ cwnd, ssthresh }: Answer): void {
    this.answers++;
    this.cwnd += Number(Number.isFinite(cwnd));
    this.ssthresh += Number(ssthresh !== undefined);
  }

  /** The trace with a window from its start, or with none at all. */
  applyTo(trace: readonly TraceEvent[]): readonly TraceEvent[] {
    const first = trace.find(({ type }) => type === 'window');
    if (this.isShown)
      return first === undefined || first === trace[1]
        ? trace
        : trace.toSpliced(1, 0, { ...first, timeUs: 0 });
    return trace
      .filter(({ type }) => type !== 'window')
      .map((event) =>
        event.type === 'open' ? { ...event, knows: event.knows.filter((what) => what !== 'window') } : event,
      );
  }
}
