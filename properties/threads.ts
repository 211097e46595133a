import { Tinypool } from 'tinypool';

type Errand = (thread: Tinypool) => Promise<void>;

interface Lane {
  readonly thread: Tinypool;
  readonly waiting: Errand[];
  isBusy: boolean;
}

/**
 * Threads with a queue each. Every thread compiles anew all that it runs, so tasks that run the same code are
 * best kept on one. A thread that has no work of its own takes some from the end of the longest queue.
 */
export class Threads {
  private readonly lanes: readonly Lane[];
  private isEnded = false;

  constructor(count: number) {
    this.lanes = Array.from({ length: count }, () => ({
      thread: new Tinypool({ minThreads: 1, maxThreads: 1 }),
      waiting: [],
      isBusy: false,
    }));
  }

  /** Runs the function that the module at `url` exports as `name`. `place`, from 0 up to 1, picks its queue. */
  run<Output>(url: URL, name: string, input: unknown, place: number): Promise<Output> {
    return new Promise((resolve, reject) => {
      const home = this.lanes[Math.floor(place * this.lanes.length)] as Lane;
      home.waiting.push((thread) => thread.run(input, { filename: url.href, name }).then(resolve, reject));
      // By then the caller has queued the rest, so that no thread takes another's task for want of its own.
      queueMicrotask(() => {
        for (const lane of [home, ...this.lanes]) if (!lane.isBusy) void this.work(lane);
      });
    });
  }

  async end(): Promise<void> {
    this.isEnded = true;
    await Promise.all(this.lanes.map(({ thread }) => thread.destroy()));
  }

  private async work(lane: Lane): Promise<void> {
    lane.isBusy = true;
    for (let errand = this.next(lane); errand !== undefined; errand = this.next(lane))
      await errand(lane.thread);
    lane.isBusy = false;
  }

  private next({ waiting }: Lane): Errand | undefined {
    if (this.isEnded) return undefined;
    const longest = this.lanes.reduce((a, b) => (b.waiting.length > a.waiting.length ? b : a));
    return waiting.shift() ?? longest.waiting.pop();
  }
}
