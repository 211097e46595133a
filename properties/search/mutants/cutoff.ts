import type { TraceSink } from '../../../spec/trace.js';

/** Twice the longest example. A mutant that resends without end would otherwise take minutes to judge. */
const MAX_EVENTS = 30_000;

/** Ends a run that has grown too long. That is no crash: only what it has broken by then counts. */
export class Cutoff {
  private events = 0;

  get isReached(): boolean {
    return this.events > MAX_EVENTS;
  }

  readonly take: TraceSink = () => {
    this.events++;
    if (this.isReached) throw new RangeError('the run is cut off');
  };
}
