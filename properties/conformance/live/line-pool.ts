import type { Line } from './protocol.js';

const LEAST_OPEN = 4;

/** Lends out a target's lines. Runs side by side can make each other late, so their number grows and halves like a window. */
export class LinePool {
  private readonly idle: Line[];
  private readonly waiting: ((line: Line) => void)[] = [];
  private open: number;
  private cuts = 0;

  constructor(private readonly lines: readonly Line[]) {
    this.idle = [...lines];
    this.open = Math.ceil(lines.length / 2);
  }

  /** Runs `work` on a line. It returns null where the path ran late. */
  async use<Result>(work: (line: Line) => Promise<Result | null>): Promise<Result | null> {
    const line = await new Promise<Line>((resolve) => {
      this.waiting.push(resolve);
      this.admit();
    });
    const { cuts } = this;
    try {
      const result = await work(line);
      if (result !== null) this.open = Math.min(this.open + 1, this.lines.length);
      else if (cuts === this.cuts) {
        this.open = Math.max(this.open >> 1, LEAST_OPEN);
        this.cuts++;
      }
      return result;
    } finally {
      this.idle.push(line);
      this.admit();
    }
  }

  private admit(): void {
    const { idle, waiting, lines } = this;
    while (waiting.length > 0 && idle.length > 0 && lines.length - idle.length < this.open)
      waiting.shift()?.(idle.pop() as Line);
  }
}
