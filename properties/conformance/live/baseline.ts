import type { Finding } from '../../invariants/property.js';
import type { Condition } from './conditions.js';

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

export function isOf(departure: Departure, { property, kind, clause, crash, after }: LiveFinding): boolean {
  return (
    departure.kind === kind &&
    departure.property === property &&
    departure.clause === clause.id &&
    departure.crash === crash &&
    departure.after.every((name) => after.includes(name as Condition))
  );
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

  /** Accepts a finding. Earlier additions that needed more than this one does were the same departure. */
  add(finding: LiveFinding, scenario: string): void {
    const { property, kind, clause, crash, after, message } = finding;
    const isCovered = (each: Addition): boolean =>
      after.every((name) => each.after.includes(name)) && isOf({ ...each, after: [] }, finding);
    const addition = { property, kind, clause: clause.id, crash, after, scenario, reason: '', message };
    this.added = [...this.added.filter((each) => !isCovered(each)), addition];
  }
}
