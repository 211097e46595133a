import { setTimeout as sleep } from 'node:timers/promises';
import type { Profile } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Finding } from '../../invariants/judge.js';
import { judgeFromOutside } from '../../invariants/outside/judge.js';
import { findingOf } from '../../invariants/outside/reading.js';
import { Footprint, wrapInvariance } from '../../invariants/wrap-invariance.js';
import { limitOf } from '../../search/trial.js';
import { claimedParts, liveProfile, type Standard, standardOf } from './claims.js';
import { type Conversation, converse } from './converse.js';
import { Lanes } from './lanes.js';
import { judgeOwnRules } from './own-rules.js';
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

/** On a real clock: how often a late run is tried, the pause that each try adds, and how long a run lasts. */
const REAL_TIME = { attempts: 16, pauseMs: 40, untilUs: 4 * SECOND_US };
const OWN_LIMIT =
  'The claimed detector has this limit: it cannot tell these ACKs from those of a needless timeout.';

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

  private async judge(line: Line, scenario: Scenario, conversation: Conversation): Promise<Trial> {
    const { trace, opening } = conversation;
    const { isRealTime } = this.target;
    const standard = this.standardFor(conversation);
    const conditions = { rttUs: scenario.rttUs, clockErrorUs: isRealTime ? 2 * MOST_LATE_US : 0 };
    const ruling = judgeFromOutside(trace, standard.rules, conditions);
    const premises = { ...ruling.premises };
    const charges: Charge[] = ruling.findings.map((finding) => ({ finding }));
    const limits = standard.profile?.limits ?? [];
    if (ruling.excused !== null)
      charges.push({ finding: ruling.excused, excuse: limitOf(ruling.excused, limits)?.why ?? OWN_LIMIT });
    // A machine's own properties follow its window and its timers to the byte and the microsecond.
    const isExact = conversation.showsWindow && !ruling.defers && !isRealTime;
    if (isExact && standard.profile !== null && standard.properties.length > 0) {
      const own = judgeOwnRules(trace, standard, standard.profile, ruling, scenario.rttUs);
      Object.assign(premises, own.premises);
      charges.push(...own.findings.map((finding) => ({ finding, excuse: limitOf(finding, limits)?.why })));
    }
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
    const message = `From here on the sender acts otherwise than it does with seq ${seq} and tsval ${tsval}.`;
    return [
      {
        finding: findingOf(
          { ...divergence, struck },
          'wrap-invariance/differs',
          'rfc9293/3.4/modulo',
          message,
        ),
      },
    ];
  }
}
