import { limitsOf } from '../../models/profile.js';
import { type Limit, plainestNetwork } from '../../spec/limit.js';
import { formatNetwork, type NetworkClass, parseNetwork } from '../../spec/network-classes.js';
import type { Result } from '../../spec/result.js';
import { missingLimit, resultsOf } from '../results/results.js';
import type { Batch, BatchResult, Catch } from './batch.js';
import type { Subject } from './trial.js';

/** Runs in one batch. Batches are what workers share out, so their size must not depend on how many there are. */
export const BATCH_RUNS = 1500;
const LIMIT_RUNS = 5000;

/** FNV-1a, so that a profile's seeds depend on no other profile. */
function seedFor(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return hash;
}

/** The limits that are this profile's to show: those of the very machines that it names. */
function ownLimits({ profile }: Subject): Limit[] {
  const { parts, named, limits } = profile;
  const declared = parts.flatMap((part) =>
    limitsOf(part).filter(({ alongside = [] }) =>
      named.every((id) => id === part.machine.id || alongside.includes(id)),
    ),
  );
  return limits.filter(
    (limit) =>
      !limit.isRare &&
      declared.some(
        ({ why, property, kind }) => why === limit.why && property === limit.property && kind === limit.kind,
      ),
  );
}

/** The search for one profile: what to search for next, and what has been found. */
export class Campaign {
  scenarios = 0;
  private readonly premises: number[];
  private readonly catches: Catch[] = [];
  private batches = 0;

  constructor(
    readonly subject: Subject,
    private readonly seed: number,
    private readonly network: readonly NetworkClass[] | null,
    /** Whether to bring back every limit that turns up, and not only those that are sought. */
    private readonly showsAllLimits: boolean,
  ) {
    this.premises = subject.properties.map(() => 0);
  }

  /** General batches of that many runs in all. */
  plan(runs: number, batchRuns = BATCH_RUNS): Batch[] {
    const wanted = this.showsAllLimits ? this.unseen(this.subject.profile.limits) : [];
    return Array.from({ length: Math.ceil(runs / batchRuns) }, (_, index) => ({
      network: this.network,
      seed: this.nextSeed(),
      runs: Math.min(batchRuns, runs - index * batchRuns),
      wanted,
    }));
  }

  /** Batches for the limits of its own that have not been seen: one on each network that is the plainest for some. */
  planLimits(): Batch[] {
    const missing = this.missing();
    const networkOf = (index: number): string =>
      formatNetwork(plainestNetwork(this.subject.profile.limits[index] as Limit));
    return [...new Set(missing.map(networkOf))].map((name) => ({
      network: parseNetwork(name),
      seed: this.nextSeed(),
      runs: LIMIT_RUNS,
      wanted: missing.filter((index) => networkOf(index) === name),
      stopsAt: 'limits',
    }));
  }

  absorb({ scenarios, premises, catches }: BatchResult): void {
    this.scenarios += scenarios;
    for (const [index, count] of premises.entries()) (this.premises[index] as number) += count;
    this.catches.push(...catches);
  }

  hasViolation(): boolean {
    return this.catches.some(({ limit }) => limit < 0);
  }

  hasUnexercised(): boolean {
    return this.results(false).some(({ verdict }) => verdict === 'unexercised');
  }

  results(demandsLimits: boolean): Result[] {
    const { subject, premises, catches, network } = this;
    const missing = demandsLimits
      ? this.missing().map((index) => missingLimit(subject, subject.profile.limits[index] as Limit))
      : [];
    return [
      ...resultsOf(subject, { premises, catches }, network === null ? null : formatNetwork(network)),
      ...missing,
    ];
  }

  private missing(): number[] {
    return this.unseen(ownLimits(this.subject));
  }

  private unseen(limits: readonly Limit[]): number[] {
    const indexes = limits.map((limit) => this.subject.profile.limits.indexOf(limit));
    return indexes.filter((index) => !this.catches.some(({ limit }) => limit === index));
  }

  private nextSeed(): number {
    return seedFor(`${this.seed} ${this.subject.profile.id} ${this.batches++}`);
  }
}
