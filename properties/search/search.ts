import type { Workers } from '../runtime/workers.js';
import type { Batch } from './batch.js';
import { BATCH_RUNS, type Campaign } from './campaign.js';
import { type Coverage, coverageOf } from './coverage.js';
import { type Job, runJob } from './job.js';
import { owns, type Shard } from './shard.js';

const JOB_URL = new URL('./job.js', import.meta.url);
/** A default check goes on for this many rounds while a premise or a limit is missing, since that would fail it. */
const EXTRA_ROUNDS = 16;
/** A transition may need a profile that is not being checked, and is given up sooner. */
const TRANSITION_ROUNDS = 4;
/** Each of those rounds is longer than the last by this many scenarios. */
const ROUND_RUNS = 500;
/** Even a short search is cut into this many batches, for workers and shards to share. */
const FEWEST_BATCHES = 8;
/** Batches that are planned at once. Every batch of a wave shrinks the limits that earlier waves did not meet. */
const WAVE = { first: 16, later: 128 };
/** A timed search starts with short batches, so that every profile gets its turn soon. */
const FIRST_TIMED_RUNS = 50;

/** Hands campaigns' batches to the workers, and keeps the count. No plan depends on which batch ends first. */
export class Search {
  scenarios = 0;
  events = 0;
  private planned = 0;
  private done = 0;
  /** By machine, which of its transitions have been taken. */
  private readonly taken = new Map<string, readonly boolean[]>();

  constructor(
    private readonly campaigns: readonly Campaign[],
    private readonly workers: Workers,
    private readonly setting: Pick<Job, 'runtime' | 'extension'>,
    private readonly onProgress?: (done: number, planned: number) => void,
  ) {}

  /** That many scenarios for each profile, and then more for whatever is still missing. */
  async thoroughly(runs: number): Promise<void> {
    await Promise.all(this.campaigns.map((campaign) => this.withLimits(campaign, runs)));
    for (let round = 0; round < EXTRA_ROUNDS; round++) {
      const wanting = this.campaigns.filter((each) => this.isWanting(each, round < TRANSITION_ROUNDS));
      if (wanting.length === 0) return;
      await Promise.all(wanting.map((each) => this.announce(each, each.plan((round + 1) * ROUND_RUNS))));
    }
  }

  /** The shard's part of exactly that many scenarios. Dealing starts at `place`. */
  async exactly(campaign: Campaign, runs: number, shard: Shard, place: number): Promise<void> {
    const batchRuns = Math.min(BATCH_RUNS, Math.ceil(runs / FEWEST_BATCHES));
    this.planned += Math.ceil(runs / shard.count);
    for (let dealt = 0; dealt * batchRuns < runs; ) {
      const most = (dealt === 0 ? WAVE.first : WAVE.later) * shard.count * batchRuns;
      const wave = campaign.plan(Math.min(most, runs - dealt * batchRuns), batchRuns);
      await this.run(
        campaign,
        wave.filter((_, index) => owns(shard, place + dealt + index)),
      );
      dealt += wave.length;
    }
  }

  /** Goes round the campaigns, `workers` batches at a time, until it is over or each has had `runs` scenarios. */
  async until(
    isOver: () => boolean,
    { runs, shard, workers }: { runs: number; shard: Shard; workers: number },
  ): Promise<void> {
    const { campaigns } = this;
    function* turns(): Generator<readonly [Campaign, Batch]> {
      for (let left = runs, size = FIRST_TIMED_RUNS; left > 0; size = Math.min(2 * size, BATCH_RUNS)) {
        for (const campaign of campaigns) {
          const batch = campaign.plan(Math.min(left, size * shard.count), size)[shard.index - 1];
          if (batch !== undefined) yield [campaign, batch];
        }
        left -= size * shard.count;
      }
    }
    const queue = turns();
    const worker = async (): Promise<void> => {
      for (const [campaign, batch] of queue) {
        if (isOver()) return;
        await this.run(campaign, [batch]);
      }
    };
    await Promise.all(Array.from({ length: workers }, worker));
  }

  coverage(): Coverage[] {
    const machines = new Set(
      this.campaigns.flatMap(({ subject }) => subject.profile.parts.map(({ machine }) => machine)),
    );
    return [...machines].map((machine) => coverageOf(machine, this.taken.get(machine.id) ?? []));
  }

  /** A campaign's limits are its own affair, so it need not wait for the others between rounds. */
  private async withLimits(campaign: Campaign, runs: number): Promise<void> {
    await this.announce(campaign, campaign.plan(runs));
    for (let round = 0; round < EXTRA_ROUNDS && !campaign.hasViolation(); round++)
      await this.announce(campaign, campaign.planLimits());
  }

  private isWanting(campaign: Campaign, seeksTransitions: boolean): boolean {
    if (campaign.hasViolation()) return false;
    const hasUnreached = campaign.subject.profile.named.some((id) => this.taken.get(id)?.includes(false));
    return (seeksTransitions && hasUnreached) || campaign.hasUnexercised();
  }

  /** Runs batches that the progress bar has not counted yet. */
  private announce(campaign: Campaign, batches: readonly Batch[]): Promise<void> {
    for (const batch of batches) this.planned += batch.runs;
    return this.run(campaign, batches);
  }

  private async run(campaign: Campaign, batches: readonly Batch[]): Promise<void> {
    const jobs = batches.map(
      (batch): Job => ({ ...batch, ...this.setting, profile: campaign.subject.profile.id }),
    );
    const onDone = ({ runs }: Job): void => {
      this.done += runs;
      this.onProgress?.(this.done, Math.max(this.done, this.planned));
    };
    const results = await this.workers.map(JOB_URL, runJob, jobs, onDone);
    for (const result of results) {
      campaign.absorb(result);
      this.scenarios += result.scenarios;
      this.events += result.events;
      for (const [id, flags] of Object.entries(result.taken))
        this.taken.set(
          id,
          flags.map((isTaken, at) => isTaken || this.taken.get(id)?.[at] === true),
        );
    }
  }
}
