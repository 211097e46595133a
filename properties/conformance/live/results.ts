import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Property } from '../../invariants/property.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';
import { NEEDS } from './claims.js';
import type { Trial } from './examiner.js';
import type { Case } from './shrink.js';

export const NEEDS_WINDOW = 'needs cwnd and ssthresh in every answer';

const OF_WINDOW = ['no-false-undo', 'no-masked-loss', 'undo-bounded', 'cwnd-conservation', 'growth-bounded'];
const ASSUMED_WINDOW = `It claims no window, so it is held to that of RFC 5681. To claim another, answer "open" with "implements": ["cubic"], say, or with "implements": [] for one that ackspec lacks.`;

/** The scenario of a trial, as text that replays it. */
export function textOf({ scenario, standard }: Trial): string {
  const profile = standard.profile?.id ?? scenario.profile;
  const options = scenario.options ?? (standard.profile?.needs.length ? [] : null);
  return formatScenario({ ...scenario, profile, options });
}

function resultOf(row: Result, { charge: { finding, excuse }, trial }: Case): Result {
  const { clause, kind, message, struck } = finding;
  const isAssumed = trial.standard.assumesWindow && OF_WINDOW.includes(finding.property);
  const reason = excuse ?? (isAssumed ? ASSUMED_WINDOW : undefined);
  return {
    ...row,
    network: formatNetwork(struck),
    level: clause.level === 'must' ? 'must' : 'should',
    verdict: excuse === undefined ? 'violated' : 'limit',
    counterexample: textOf(trial),
    kind,
    clause: clause.id,
    message,
    ...(reason !== undefined && { reason }),
  };
}

/** Adds up what trials have shown. One that was cut short shows nothing. */
export class Tally {
  trials = 0;
  undos = 0;
  /** Properties with a finding that did not repeat on a real clock. */
  readonly doubted = new Set<string>();
  /** By the properties that were judged. */
  readonly premises = new Map<Property, number>();
  private readonly claimed = new Set<Property>();
  private ownsNumbers = false;
  private varies = false;

  take({ standard, premises, undos, opening, cut, varies }: Trial): void {
    for (const property of standard.properties)
      if (!SHARED_PROPERTIES.includes(property)) this.claimed.add(property);
    if (cut !== null) return;
    this.trials++;
    this.undos += undos;
    this.ownsNumbers ||= opening.ownsNumbers === true;
    this.varies ||= varies;
    for (const property of standard.properties.filter(({ id }) => id in premises))
      this.premises.set(property, (this.premises.get(property) ?? 0) + (premises[property.id] ?? 0));
  }

  /** One result for each property, or one for each way in which it fails. */
  results(profile: string, network: string, cases: readonly Case[]): Result[] {
    return [...SHARED_PROPERTIES, ...this.claimed].flatMap((property) => {
      const { id, level } = property;
      const exercised = this.premises.get(property) ?? 0;
      const reason = this.lackOf(property);
      const verdict = reason !== undefined ? 'inconclusive' : exercised > 0 ? 'holds' : 'unexercised';
      const row: Result = { profile, property: id, network, level, exercised, verdict };
      const failures = cases
        .filter(({ charge }) => charge.finding.property === id)
        .map((each) => resultOf(row, each));
      if (failures.some((failure) => failure.verdict === 'violated')) return failures;
      return [reason === undefined ? row : { ...row, reason }, ...failures];
    });
  }

  private lackOf(property: Property): string | undefined {
    const { id } = property;
    if (this.trials === 0) return 'no run reached its end';
    if (this.doubted.has(id)) return 'a finding did not repeat on the real clock';
    if (!this.premises.has(property)) {
      if (this.claimed.has(property)) return NEEDS_WINDOW;
      return `needs a claim of ${NEEDS[id]?.[1]}`;
    }
    if (id !== 'wrap-invariance') return undefined;
    if (this.ownsNumbers) return 'the stack chooses its own sequence numbers';
    return this.varies ? 'the sender is not deterministic, so two runs cannot be compared' : undefined;
  }
}
