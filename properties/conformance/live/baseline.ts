import { CLAUSES, type Clause } from '../../../spec/clauses/index.js';
import type { Limit } from '../../../spec/limit.js';
import type { Finding } from '../../invariants/property.js';
import { CONDITIONS, type Condition } from './conditions.js';

/** A finding in someone else's stack, with its cause. */
export interface LiveFinding extends Finding {
  /** What the sender had been through by then. */
  readonly after: readonly Condition[];
  /** For a crash, what tells it from others. */
  readonly crash?: string | undefined;
  /** For a claimed algorithm's own limit, the reason. */
  readonly limit?: string | undefined;
}

/** A departure from the specification that a stack's maintainers accept. */
export interface Departure {
  readonly property: string;
  readonly kind: string;
  readonly clause: string;
  /** What the sender must have been through. A finding without all of these has another cause. */
  readonly after: readonly string[];
  /** For a crash: its complaint, without numbers. */
  readonly crash?: string | undefined;
  /** Scenario text that shows it. */
  readonly scenario: string;
  /** Why it is accepted. */
  readonly reason: string;
}

/** A departure that a search has added, with what was seen. */
export interface Addition extends Departure {
  readonly message: string;
}

/** After a loss, the clause that a sender is blamed under depends on how it is read, so only its level must agree. */
function sharesClause(departure: Departure, clause: Clause): boolean {
  const isLikeIt = departure.after.length > 0 && CLAUSES.get(departure.clause)?.level === clause.level;
  return isLikeIt || departure.clause === clause.id;
}

export function isOf(departure: Departure, { property, kind, clause, crash, after }: LiveFinding): boolean {
  return (
    departure.kind === kind &&
    departure.property === property &&
    departure.crash === crash &&
    sharesClause(departure, clause) &&
    departure.after.every((name) => after.includes(name as Condition))
  );
}

/** All that one plain loss brings about, if duplicates repair it, and if the timer does. */
const ORDINARY: readonly (readonly string[])[] = [
  ['duplicate-ack', 'sack', 'stretch-ack', 'fast-retransmit'],
  ['duplicate-ack', 'sack', 'stretch-ack', 'timeout'],
] satisfies Condition[][];

/**
 * Whether a departure takes no more than a plain loss, and so stands in the way of most runs. Any other is easily
 * avoided, and what follows it is more likely its symptom than another bug.
 */
export function isOrdinary({ after }: Departure): boolean {
  return ORDINARY.some((names) => after.every((name) => names.includes(name)));
}

/** The departures that are accepted. */
export class Baseline {
  added: Addition[] = [];

  constructor(readonly given: readonly Departure[]) {}

  find(finding: LiveFinding): Departure | undefined {
    if (finding.limit !== undefined) return undefined;
    const matches = (departure: Departure): boolean => isOf(departure, finding);
    return this.given.find(matches) ?? this.added.find(matches);
  }

  /** Whether the finding fails as a known departure does, whatever its cause. */
  hasWayOf(finding: LiveFinding): boolean {
    const isLike = (departure: Departure): boolean => isOf(departure, { ...finding, after: CONDITIONS });
    return finding.limit === undefined && this.given.some(isLike);
  }

  /** Its ways of failing, in the form in which the judge takes them for lawful. */
  asLimits(): Limit[] {
    return [...this.given, ...this.added].map(({ property, kind, clause, reason }) => ({
      property,
      kind,
      network: [],
      clause: clause as Limit['clause'],
      why: reason,
    }));
  }

  /** Accepts a finding. Earlier additions that needed more than this one does were the same departure. */
  add(finding: LiveFinding, scenario: string): void {
    const { property, kind, clause, crash, message } = finding;
    // Nearly every repair ends in a stretch ACK, which says something only by itself.
    const after = finding.after.filter((name) => name !== 'stretch-ack' || finding.after.length <= 2);
    const isCovered = (each: Addition): boolean =>
      after.every((name) => each.after.includes(name)) && isOf({ ...each, after }, finding);
    const addition = { property, kind, clause: clause.id, crash, after, scenario, reason: '', message };
    this.added = [...this.added.filter((each) => !isCovered(each)), addition];
  }
}
