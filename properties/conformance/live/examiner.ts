import { setTimeout as sleep } from 'node:timers/promises';
import type { Profile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import { limitOf } from '../../invariants/limits.js';
import type { Finding } from '../../invariants/property.js';
import { judgeTrace, type Ruling } from '../../invariants/readings/readings.js';
import { differenceAt, Footprint, wrapInvariance } from '../../invariants/rules/wrap-invariance.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';
import { claimedParts, liveProfile, type Standard, standardOf } from './claims.js';
import { type Conversation, converse } from './converse.js';
import { type Habits, habitsOf, UNKNOWN_HABITS } from './habits.js';
import { Lanes } from './lanes.js';
import { type Line, MOST_LATE_US } from './protocol.js';
import type { Target } from './target.js';

/** A finding, and for one that is the claimed algorithm's own limit, the reason. */
export interface Charge {
  readonly finding: Finding;
  readonly excuse?: string;
}

/** One scenario, played and judged. */
export interface Trial extends Conversation {
  readonly scenario: Scenario;
  readonly standard: Standard;
  readonly charges: readonly Charge[];
  readonly premises: Readonly<Record<string, number>>;
  readonly undos: number;
  /** Whether it was seen to act in two ways on one scenario. */
  readonly varies: boolean;
}

const LEAST_BUFFER_SEGMENTS = 12;

/** On a real clock: how often a late run is tried, the pause that each try adds, and how long a run lasts. */
const REAL_TIME = { attempts: 16, pauseMs: 40, untilUs: 4 * SECOND_US };

/** Of the limits that a sender meets, those are told that are of its own claims, and say more than the shared rules. */
function chargeOf(finding: Finding, { limits, latitude }: Standard): Charge[] {
  const limit = limitOf(finding, limits);
  if (limit === undefined) return [{ finding }];
  const isOwn = !SHARED_PROPERTIES.some(({ id }) => id === finding.property);
  const isTold = isOwn || (finding.property === 'no-false-undo' && !latitude.anyDetector);
  return isTold ? [{ finding, excuse: limit.why }] : [];
}

function footprintOf({ trace }: Conversation): Footprint {
  const footprint = new Footprint();
  trace.forEach(footprint.take);
  return footprint;
}

/** Plays scenarios against a target, as many at once as it has lines, and judges them. */
export class Examiner {
  /** Every machine that the sender has claimed, on any connection. */
  readonly claims = new Set<string>();
  /** The profile that takes the place of its claims. */
  readonly given: Profile | undefined;
  events = 0;
  ticks = 0;
  /** Runs that were thrown away because the path was late. */
  lateRuns = 0;
  private habits: Promise<Habits> | undefined = undefined;
  private readonly lanes: Lanes;
  private readonly standards = new Map<string, Standard>();

  constructor(
    readonly target: Target,
    profile: string | undefined,
  ) {
    this.lanes = new Lanes(target.lines);
    this.given = profile === undefined ? undefined : liveProfile(profile);
  }

  /** The run lasts at most that long, on a real and on a virtual clock. Null where the path ran late every time. */
  async try(scenario: Scenario, realUs = REAL_TIME.untilUs, virtualUs = Infinity): Promise<Trial | null> {
    for (let attempt = 0; attempt < REAL_TIME.attempts; attempt++) {
      const trial = await this.lanes.use(async (line) => {
        const conversation = await converse(line, scenario, this.target.isRealTime ? realUs : virtualUs);
        if (conversation.isLate) return null;
        this.events += conversation.trace.length;
        this.ticks += conversation.ticks;
        return this.judge(line, scenario, conversation);
      });
      if (trial !== null) return trial;
      this.lateRuns++;
      await sleep(attempt * REAL_TIME.pauseMs);
    }
    return null;
  }

  private standardFor({ opening, options }: Conversation): Standard {
    const claims = opening.implements ?? [];
    const disclaims = opening.implements?.length === 0 && this.given === undefined;
    const key = JSON.stringify([claims, options, disclaims]);
    try {
      const standard =
        this.standards.get(key) ?? standardOf(this.given?.parts ?? claimedParts(claims), options, disclaims);
      this.standards.set(key, standard);
      for (const claim of claims) this.claims.add(claim);
      return standard;
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`the answer to "open", in "implements": ${error.message}`)
        : error;
    }
  }

  private async rule(
    line: Line,
    { rttUs }: Scenario,
    { trace, opening }: Conversation,
    standard: Standard,
  ): Promise<Ruling> {
    const { isRealTime } = this.target;
    // A real clock is too loose to time a timer by.
    this.habits ??= isRealTime ? Promise.resolve(UNKNOWN_HABITS) : habitsOf(line);
    const { baseRtoUs, coarsenessUs, paces } = await this.habits;
    const isTimed = standard.laws.minRtoUs > 0 || !standard.assumesWindow;
    const latitude = {
      ...standard.latitude,
      rttUs,
      clockErrorUs: isRealTime ? 2 * MOST_LATE_US : 0,
      coarsenessUs,
      paces,
      // The adapter of a whole stack keeps back what does not fit the stack's buffer.
      bufferSegments: opening.ownsNumbers ? 0 : LEAST_BUFFER_SEGMENTS,
      baseRtoUs: isTimed && standard.parts.length > 0 ? baseRtoUs : Infinity,
    };
    return judgeTrace(trace, { ...standard, latitude });
  }

  private async judge(line: Line, scenario: Scenario, conversation: Conversation): Promise<Trial> {
    const { trace, opening } = conversation;
    const { isRealTime } = this.target;
    const standard = this.standardFor(conversation);
    const ruling = await this.rule(line, scenario, conversation, standard);
    const premises = Object.fromEntries(
      standard.properties.flatMap(({ id }, index) =>
        ruling.isJudged[index] ? [[id, ruling.premises[index] ?? 0]] : [],
      ),
    );
    const charges = ruling.findings.flatMap((finding) => chargeOf(finding, standard));
    const isMoved = scenario.seq !== DEFAULT_SCENARIO.seq || scenario.tsval !== DEFAULT_SCENARIO.tsval;
    // Many senders take an echo of zero for none.
    const hasZero = (): boolean => trace.some((event) => event.type === 'send' && event.tsval === 0);
    const isPaired =
      isMoved && !opening.ownsNumbers && !isRealTime && conversation.cut === null && !hasZero();
    const differences = isPaired ? await this.compareUnwrapped(line, scenario, conversation) : [];
    if (isPaired && differences !== null) premises[wrapInvariance.id] = 1;
    charges.push(...(differences ?? []));
    const varies = differences === null;
    return { ...conversation, scenario, standard, charges, premises, undos: ruling.undos, varies };
  }

  /** Null where the sender differs from itself, so that nothing can be compared. */
  private async compareUnwrapped(
    line: Line,
    scenario: Scenario,
    conversation: Conversation,
  ): Promise<Charge[] | null> {
    const { trace } = conversation;
    const { seq, tsval } = DEFAULT_SCENARIO;
    const play = async (each: Scenario): Promise<Footprint> => footprintOf(await converse(line, each));
    const [moved, plain] = [footprintOf(conversation), await play({ ...scenario, seq, tsval })];
    const divergence = moved.divergenceFrom(plain);
    if (divergence === undefined) return [];
    // A sender that draws random numbers, or whose clock runs on, differs from itself too.
    for (let again = 0; again < 3; again++) {
      if (
        moved.divergenceFrom(await play(scenario)) ||
        plain.divergenceFrom(await play({ ...scenario, seq, tsval }))
      )
        return null;
    }
    const struck = [...new Set(trace.flatMap((event) => (event.type === 'fault' ? [event.network] : [])))];
    return [
      {
        finding: differenceAt(divergence, struck),
      },
    ];
  }
}
