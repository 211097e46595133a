import type { Workers } from '../workers.js';
import { type Campaign, HUNT_RUNS } from './campaign.js';
import { type Coverage, coverageOf } from './coverage.js';
import type { Hunt } from './hunt.js';
import { type Job, runJob } from './job.js';
import { familiesOf, owns, type Shard } from './shard.js';

const JOB_URL = new URL('./job.js', import.meta.url);
/** A default check goes on for this many rounds while a transition, a premise or a limit is missing. */
const EXTRA_ROUNDS = 16;
const PARTIAL_ROUNDS = 4;
/** Each of those rounds is longer than the last by this many scenarios. */
const ROUND_RUNS = 500;
/** Even a short search is cut into this many hunts, for workers and shards to share. */
const FEWEST_HUNTS = 8;
/** Hunts that are planned at once. Every hunt of a wave shrinks the limits that earlier waves did not meet. */
const WAVE = { first: 16, later: 128 };
/** A timed search starts with short hunts, so that every profile gets its turn soon. */
const FIRST_TIMED_RUNS = 50;

/** Hands campaigns' hunts to the workers, and keeps the count. No plan depends on which hunt ends first. */
export class Search {
  scenarios = 0;
  events = 0;
  private planned = 0;
  private done = 0;
  /** By machine, which of its transitions have been taken. */
  private readonly taken = new Map<string, readonly boolean[]>();

  /** The campaigns, with those that run much the same code side by side. */
  private readonly kin: readonly Campaign[];

  constructor(
    private readonly campaigns: readonly Campaign[],
    private readonly workers: Workers,
    private readonly setting: Pick<Job, 'runtime' | 'extension'>,
    private readonly onProgress?: (done: number, planned: number) => void,
  ) {
    const transportOf = ({ subject }: Campaign): string => subject.profile.laws.transport;
    this.kin = familiesOf(campaigns, ({ subject }) => subject.profile)
      .flat()
      .sort((a, b) => transportOf(b).localeCompare(transportOf(a)));
  }

  /**
   * That many scenarios for each profile, and then more for whatever is still missing. Unless the campaigns are
   * the whole catalogue, a transition may need a profile that is not among them, and is given up sooner.
   */
  async thoroughly(runs: number, isWhole: boolean): Promise<void> {
    await Promise.all(this.kin.map((campaign) => this.withLimits(campaign, runs)));
    for (let round = 0; round < EXTRA_ROUNDS; round++) {
      const wanting = this.kin.filter((each) => this.isWanting(each, isWhole || round < PARTIAL_ROUNDS));
      if (wanting.length === 0) return;
      await Promise.all(wanting.map((each) => this.announce(each, each.plan((round + 1) * ROUND_RUNS))));
    }
  }

  /** The shard's part of exactly that many scenarios. Dealing starts at `place`. */
  async exactly(campaign: Campaign, runs: number, shard: Shard, place: number): Promise<void> {
    const huntRuns = Math.min(HUNT_RUNS, Math.ceil(runs / FEWEST_HUNTS));
    this.planned += Math.ceil(runs / shard.count);
    for (let dealt = 0; dealt * huntRuns < runs; ) {
      const most = (dealt === 0 ? WAVE.first : WAVE.later) * shard.count * huntRuns;
      const wave = campaign.plan(Math.min(most, runs - dealt * huntRuns), huntRuns);
      await this.run(
        campaign,
        wave.filter((_, index) => owns(shard, place + dealt + index)),
      );
      dealt += wave.length;
    }
  }

  /** Goes round the campaigns, `lanes` hunts at a time, until it is over or each has had `runs` scenarios. */
  async until(
    isOver: () => boolean,
    { runs, shard, lanes }: { runs: number; shard: Shard; lanes: number },
  ): Promise<void> {
    const { campaigns } = this;
    function* turns(): Generator<readonly [Campaign, Hunt]> {
      for (let left = runs, size = FIRST_TIMED_RUNS; left > 0; size = Math.min(2 * size, HUNT_RUNS)) {
        for (const campaign of campaigns) {
          const hunt = campaign.plan(Math.min(left, size * shard.count), size)[shard.index - 1];
          if (hunt !== undefined) yield [campaign, hunt];
        }
        left -= size * shard.count;
      }
    }
    const queue = turns();
    const lane = async (): Promise<void> => {
      for (const [campaign, hunt] of queue) {
        if (isOver()) return;
        await this.run(campaign, [hunt]);
      }
    };
    await Promise.all(Array.from({ length: lanes }, lane));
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

  /** Runs hunts that the progress bar has not counted yet. */
  private announce(campaign: Campaign, hunts: readonly Hunt[]): Promise<void> {
    for (const hunt of hunts) this.planned += hunt.runs;
    return this.run(campaign, hunts);
  }

  private async run(campaign: Campaign, hunts: readonly Hunt[]): Promise<void> {
    const jobs = hunts.map(
      (hunt): Job => ({ ...hunt, ...this.setting, profile: campaign.subject.profile.id }),
    );
    const onDone = ({ runs }: Job): void => {
      this.done += runs;
      this.onProgress?.(this.done, Math.max(this.done, this.planned));
    };
    const place = this.kin.indexOf(campaign) / this.kin.length;
    const hauls = await this.workers.map(JOB_URL, runJob, jobs, onDone, place);
    for (const haul of hauls) {
      campaign.absorb(haul);
      this.scenarios += haul.scenarios;
      this.events += haul.events;
      for (const [id, flags] of Object.entries(haul.taken))
        this.taken.set(
          id,
          flags.map((isTaken, at) => isTaken || this.taken.get(id)?.[at] === true),
        );
    }
  }
}
