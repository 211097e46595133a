import { Tinypool } from 'tinypool';
import { InputError } from '../../spec/errors.js';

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
  /** Rejects when a thread dies, whether it has a task or not. */
  readonly death: Promise<never>;
  private readonly exits: Promise<number>[];
  private isEnded = false;

  constructor(count: number) {
    this.lanes = Array.from({ length: count }, () => ({
      // A thread that waits on atomics never turns its event loop, and so never reports a late exception.
      thread: new Tinypool({ minThreads: 1, maxThreads: 1, useAtomics: false }),
      waiting: [],
      isBusy: false,
    }));
    // Tinypool would wait for ever for the task of a thread that has exited.
    this.exits = this.lanes.map(
      ({ thread }) => new Promise((resolve) => thread.threads[0]?.once('exit', resolve)),
    );
    this.death = new Promise((_, reject) => {
      for (const { thread } of this.lanes) thread.on('error', reject);
      void Promise.race(this.exits).then((code) =>
        reject(new InputError(`a loaded module called process.exit(${code}) in a worker thread`)),
      );
    });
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
    await Promise.all(this.lanes.map(({ thread }, at) => Promise.race([thread.destroy(), this.exits[at]])));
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
