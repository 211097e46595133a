import type { Arbitrary } from 'fast-check';
import { type Profile, resolveProfile } from '../../../models/profile.js';
import { at } from '../../../spec/errors.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import {
  DEFAULT_SCENARIO,
  PEER_OPTIONS,
  type PeerOption,
  type Scenario,
} from '../../../spec/scenario/scenario.js';
import { limitOf } from '../../invariants/limits.js';
import type { Finding } from '../../invariants/property.js';
import { judgeTrace } from '../../invariants/readings/readings.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';
import { adversary } from '../../search/adversary.js';
import type { Corpus } from '../../search/corpus.js';
import { FollowUps } from '../../search/draw-follow-up.js';
import { wholeMs } from '../../search/draw-writes.js';
import { simplerScenarios } from '../../search/shrink.js';
import { claimedParts, liveProfile, type Standard, standardOf } from './claims.js';
import { type Conversation, converse } from './converse.js';
import { habitsOf, UNKNOWN_HABITS, usualRtoUs } from './habits.js';
import { MOST_LATE_US } from './protocol.js';
import { type Judgement, type Judging, type Play, premisesOf, type Role } from './role.js';

const TCP_OPTIONS = [...PEER_OPTIONS, 'ecn'] as const;
const LEAST_BUFFER_SEGMENTS = 12;
/** A hidden window shows only in the data that follows a fault. A real clock has time for little. */
const LENGTHS = {
  virtual: { usual: 130, long: 2500, longShare: 0.035 },
  real: { usual: 80, long: 400, longShare: 0.03 },
};

/** A delay that outlasts one timeout, and nothing else: what every detector is for. */
function spikeOf(options: readonly PeerOption[], rtoUs: number): Scenario {
  const { mss, rttUs } = DEFAULT_SCENARIO;
  const amount = wholeMs(rtoUs + 2 * rttUs);
  const rules = [{ action: 'stall', target: 'segment', first: 12, last: 12, copy: 1, amount }] as const;
  return { ...DEFAULT_SCENARIO, options, writes: [{ bytes: 50 * mss, atUs: 0 }], rules };
}

/** Of the limits that a sender meets, those are told that are of its own claims, and say more than the shared rules. */
function told(finding: Finding, { limits, latitude }: Standard): Judgement['findings'] {
  const limit = limitOf(finding, limits);
  if (limit === undefined) return [finding];
  const isOwn = !SHARED_PROPERTIES.some(({ id }) => id === finding.property);
  const isTold = isOwn || (finding.property === 'no-false-undo' && !latitude.anyDetector);
  return isTold ? [{ ...finding, limit: limit.why }] : [];
}

/** Someone else's TCP sender, held to what it claims or to a profile. */
export class TcpSender implements Role {
  readonly properties = SHARED_PROPERTIES;
  readonly claims = new Set<string>();
  readonly given: Profile | undefined;
  readonly converse = converse;
  first: readonly Scenario[] = [];
  private followUps: FollowUps | undefined;
  private habits = UNKNOWN_HABITS;
  private readonly standards = new Map<string, Standard>();

  constructor(
    profile: string | undefined,
    private readonly isRealTime: boolean,
  ) {
    this.given = profile === undefined ? undefined : liveProfile(profile);
  }

  get id(): string {
    return this.given?.id ?? ([...this.claims].join('+') || 'any');
  }

  async prepare(play: Play): Promise<void> {
    // A real clock is too loose to time a timer by.
    if (!this.isRealTime) this.habits = await habitsOf(play);
  }

  standardOf({ opening, options }: Conversation): Standard {
    const claims = opening.implements ?? [];
    const disclaims = opening.implements?.length === 0 && this.given === undefined;
    const key = JSON.stringify([claims, options, disclaims]);
    const standard =
      this.standards.get(key) ??
      at('the answer to "open", in "implements"', () =>
        standardOf(this.given?.parts ?? claimedParts(claims), options, disclaims),
      );
    this.standards.set(key, standard);
    for (const claim of claims) this.claims.add(claim);
    return standard;
  }

  judge({ trace, opening, scenario }: Conversation, { standard, waived, probes }: Judging): Judgement {
    const { baseRtoUs, coarsenessUs, paces } = this.habits;
    const isTimed = standard.laws.minRtoUs > 0 || !standard.assumesWindow;
    const { findings, premises, undos, isJudged } = judgeTrace(trace, {
      laws: standard.laws,
      properties: [...standard.properties, ...probes],
      limits: [...standard.limits, ...waived],
      latitude: {
        ...standard.latitude,
        rttUs: scenario.rttUs,
        clockErrorUs: this.isRealTime ? 2 * MOST_LATE_US : 0,
        coarsenessUs,
        paces,
        // The adapter of a whole stack keeps back what does not fit the stack's buffer.
        bufferSegments: opening.isStack ? 0 : LEAST_BUFFER_SEGMENTS,
        baseRtoUs: isTimed && standard.parts.length > 0 ? baseRtoUs : Infinity,
      },
    });
    return {
      findings: findings.flatMap((finding) => told(finding, standard)),
      premises: premisesOf(standard.properties, premises, (index) => isJudged[index] === true),
      undos,
    };
  }

  async adversary(
    play: Play,
    network: readonly NetworkClass[] | null,
    corpus: Corpus,
  ): Promise<Arbitrary<Scenario>> {
    const { mss, profile } = DEFAULT_SCENARIO;
    const [plain, minRtoUs] = await Promise.all([
      play({ ...DEFAULT_SCENARIO, options: TCP_OPTIONS, writes: [{ bytes: mss, atUs: 0 }] }),
      usualRtoUs(play),
    ]);
    if (plain !== null) this.standardOf(plain);
    const named = this.given === undefined ? [...this.claims].map((id) => resolveProfile(id)) : [this.given];
    const needs = TCP_OPTIONS.filter((option) => named.some((each) => each.needs.includes(option)));
    const detects =
      named.some(({ laws }) => laws.detection.length > 0) && (network?.includes('spike') ?? true);
    this.first = detects ? [spikeOf(needs, minRtoUs)] : [];
    const queues = this.habits.paces || this.isRealTime;
    const provokedBy = [
      ...(needs.includes('ecn') ? (['mark'] as const) : []),
      ...(queues ? [] : (['ack-unsent'] as const)),
    ];
    const lengths = this.isRealTime ? LENGTHS.real : LENGTHS.virtual;
    const drawn = adversary(
      { profile, needs, network, minRtoUs, provokedBy, lengths, isForeign: true },
      corpus,
    );
    this.followUps ??= new FollowUps(network, minRtoUs);
    return this.followUps.among(drawn);
  }

  learn({ scenario, trace }: Conversation): void {
    this.followUps?.learn(scenario, trace);
  }

  *simpler(scenario: Scenario): Iterable<Scenario> {
    yield* simplerScenarios(scenario);
    const options = scenario.options ?? [];
    for (const index of options.length > 1 ? options.keys() : [])
      yield { ...scenario, options: options.toSpliced(index, 1) };
  }
}
