import { setTimeout as sleep } from 'node:timers/promises';
import { clauseOf } from '../../../spec/clauses/index.js';
import type { Limit } from '../../../spec/limit.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Finding } from '../../invariants/property.js';
import { differenceAt, Footprint, wrapInvariance } from '../../invariants/rules/wrap-invariance.js';
import { Visits } from '../../search/visits.js';
import { Baseline, type Departure, type LiveFinding } from './baseline.js';
import type { Standard } from './claims.js';
import { conditionsIn } from './conditions.js';
import type { Conversation } from './converse.js';
import { FAILURES } from './failure.js';
import { LinePool } from './line-pool.js';
import type { Target } from './protocol.js';
import { withKnownLawful } from './read-past.js';
import { TcpReceiver } from './receiver/role.js';
import type { Judgement, Play, Role, RoleName } from './role.js';
import { SctpSender } from './sctp/role.js';
import { TcpSender } from './tcp-sender.js';

/** By what rules a target is judged. It is plain data, so that a thread can take it. */
export interface Rules {
  readonly role: RoleName;
  readonly profile?: string | undefined;
  readonly strict?: boolean | undefined;
  readonly departures: readonly Departure[];
}

/** One scenario, played and judged. */
export interface Run extends Conversation, Judgement {
  readonly standard: Standard;
  readonly findings: readonly LiveFinding[];
  readonly visits: Visits;
  /** Whether it was seen to act in two ways on one scenario. */
  readonly varies: boolean;
}

/** A finding, and the run that shows it. */
export interface Case {
  readonly finding: LiveFinding;
  readonly run: Run;
}

/** On a real clock: how often a late run is tried, the pause that each try adds, and how long a run lasts. */
const REAL_TIME = { attempts: 16, pauseMs: 40, untilUs: 4 * SECOND_US };

function footprintOf(conversation: Conversation | null): Footprint {
  const footprint = new Footprint();
  conversation?.trace.forEach(footprint.take);
  return footprint;
}

export function struckIn({ trace }: Pick<Conversation, 'trace'>): NetworkClass[] {
  return [...new Set(trace.flatMap((event) => (event.type === 'fault' ? [event.network] : [])))];
}

/** The findings of a run that a failure has ended. The last input got no answer, so nothing else is made of it. */
function withFailure(findings: Judgement['findings'], conversation: Conversation): Judgement['findings'] {
  const { failure, trace } = conversation;
  if (failure === null) return findings;
  const { kind, message, signature: crash } = failure;
  const [property, clause] = FAILURES[kind];
  const eventIndex = trace.findLastIndex(({ type }) => ['open', 'write', 'ack', 'timer'].includes(type));
  const struck = struckIn(conversation);
  const place = { timeUs: trace.at(-1)?.timeUs ?? 0, eventIndex, frame: undefined, struck, recent: struck };
  const own = { property, kind, clause: clauseOf(clause), message, crash, ...place };
  return [...findings.filter((each) => each.eventIndex < eventIndex), own];
}

/** Plays scenarios against a target, as many at once as it has lines, and judges them. */
export class Runner {
  readonly role: Role;
  readonly baseline: Baseline;
  /** Runs that were thrown away because the path was late. */
  lateRuns = 0;
  private readonly pool: LinePool;
  private prepared: Promise<void> | undefined = undefined;

  constructor(
    readonly target: Target,
    { role, profile, departures }: Rules,
  ) {
    const roles = { sender: TcpSender, receiver: TcpReceiver, sctp: SctpSender };
    this.role = new roles[role](profile, target.isRealTime);
    this.baseline = new Baseline(departures);
    this.pool = new LinePool(target.lines);
  }

  /** Plays a scenario, and judges nothing. */
  readonly play: Play = (scenario, untilUs = Infinity) =>
    this.converse(scenario, this.target.isRealTime ? Math.min(untilUs, REAL_TIME.untilUs) : untilUs);

  prepare(): Promise<void> | undefined {
    this.prepared ??= this.role.prepare?.(this.play);
    return this.prepared;
  }

  /** On a real clock the run lasts at most that long. Null where the path ran late every time. */
  async run(scenario: Scenario, realUs = REAL_TIME.untilUs, baseline = this.baseline): Promise<Run | null> {
    await this.prepare();
    const conversation = await this.converse(scenario, this.target.isRealTime ? realUs : Infinity);
    if (conversation === null) return null;
    const standard = this.role.standardOf(conversation);
    const visits = new Visits();
    const differences = await this.compareUnwrapped(conversation, standard);
    const { findings, premises, undos } = this.judge(
      conversation,
      standard,
      visits,
      differences ?? [],
      baseline,
    );
    return {
      ...conversation,
      scenario,
      standard,
      findings,
      premises: differences ? { ...premises, [wrapInvariance.id]: 1 } : premises,
      undos,
      visits,
      varies: differences === null,
    };
  }

  private async converse(scenario: Scenario, untilUs: number): Promise<Conversation | null> {
    for (let attempt = 0; attempt < REAL_TIME.attempts; attempt++) {
      const conversation = await this.pool.use(async (line) => {
        const played = await this.role.converse(line, scenario, untilUs);
        return played.isLate ? null : played;
      });
      if (conversation !== null) return conversation;
      this.lateRuns++;
      await sleep(attempt * REAL_TIME.pauseMs);
    }
    return null;
  }

  private judge(
    conversation: Conversation,
    standard: Standard,
    visits: Visits,
    others: readonly Finding[],
    baseline: Baseline,
  ): Pick<Run, 'findings' | 'premises' | 'undos'> {
    let conditionsAt: ReturnType<typeof conditionsIn> | undefined;
    const read = (waived: readonly Limit[]): Pick<Run, 'findings' | 'premises' | 'undos'> => {
      visits.rewind();
      const judgement = this.role.judge(conversation, { standard, waived, probes: [visits.probe] });
      const findings = withFailure([...judgement.findings, ...others], conversation).map((finding) => {
        conditionsAt ??= conditionsIn(conversation.trace);
        return { ...finding, after: conditionsAt(finding.eventIndex) };
      });
      return { ...judgement, findings };
    };
    return withKnownLawful(read, baseline);
  }

  /** Undefined where there is nothing to compare, and null where the sender differs from itself. */
  private async compareUnwrapped(
    conversation: Conversation,
    standard: Standard,
  ): Promise<Finding[] | null | undefined> {
    const { trace, scenario, opening, cut } = conversation;
    const { seq, tsval } = DEFAULT_SCENARIO;
    const isMoved = scenario.seq !== seq || scenario.tsval !== tsval;
    const isComparable = standard.properties.includes(wrapInvariance) && !opening.ownsNumbers && cut === null;
    if (!isMoved || !isComparable || this.target.isRealTime) return undefined;
    // Many senders take an echo of zero for none.
    if (trace.some((event) => event.type === 'send' && event.tsval === 0)) return undefined;
    const play = async (each: Scenario): Promise<Footprint> => footprintOf(await this.play(each));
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
    return [differenceAt(divergence, struckIn(conversation))];
  }
}
