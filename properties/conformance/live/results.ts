import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Property } from '../../invariants/property.js';
import type { Departure } from './baseline.js';
import { NEEDS } from './claims.js';
import type { Case, Run } from './runner.js';

export const NEEDS_WINDOW = 'needs cwnd and ssthresh in every answer';

const OF_WINDOW = ['no-false-undo', 'no-masked-loss', 'undo-bounded', 'cwnd-conservation', 'growth-bounded'];
const ASSUMED_WINDOW = `It claims no window, so it is held to that of RFC 5681. To claim another, answer "open" with "implements": ["cubic"], say, or with "implements": [] for one that ackspec lacks.`;

/** A case to report, with the departure that the baseline has for it. */
export type Reported = Case & { readonly departure?: Departure | undefined };

/** The scenario of a run, as text that replays it. */
export function textOf({ scenario, standard }: Pick<Run, 'scenario' | 'standard'>): string {
  const profile = standard.profile?.id ?? scenario.profile;
  const options = scenario.options ?? (standard.profile?.needs.length ? [] : null);
  return formatScenario({ ...scenario, profile, options });
}

function resultOf(row: Result, { finding, run, departure }: Reported): Result {
  const { clause, kind, message, struck, limit } = finding;
  const isAssumed = run.standard.assumesWindow && OF_WINDOW.includes(finding.property);
  const reason = limit ?? departure?.reason ?? (isAssumed ? ASSUMED_WINDOW : undefined);
  return {
    ...row,
    network: formatNetwork(struck),
    level: clause.level === 'must' ? 'must' : 'should',
    verdict: limit === undefined ? 'violated' : 'limit',
    counterexample: textOf(run),
    kind,
    clause: clause.id,
    message,
    after: departure?.after ?? finding.after,
    ...(reason && { reason }),
    ...(departure !== undefined && { known: true }),
  };
}

/** Adds up what runs have shown. One that was cut short shows nothing. */
export class Tally {
  runs = 0;
  undos = 0;
  /** Properties with a finding that did not repeat on a real clock. */
  readonly doubted = new Set<string>();
  /** By the properties that were judged. */
  readonly premises = new Map<Property, number>();
  private readonly asked = new Set<Property>();
  private ownsNumbers = false;
  private varies = false;

  /** `properties` get a row whether or not they are asked of the sender. */
  constructor(private readonly properties: readonly Property[]) {}

  take({ standard, premises, undos, opening, cut, varies }: Run): void {
    for (const property of standard.properties) this.asked.add(property);
    if (cut !== null) return;
    this.runs++;
    this.undos += undos;
    this.ownsNumbers ||= opening.ownsNumbers === true;
    this.varies ||= varies;
    for (const property of standard.properties.filter(({ id }) => id in premises))
      this.premises.set(property, (this.premises.get(property) ?? 0) + (premises[property.id] ?? 0));
  }

  /** One result for each property, or one for each way in which it fails. */
  results(profile: string, network: string, cases: readonly Reported[]): Result[] {
    const properties = [...new Set([...this.properties, ...this.asked])];
    // A crash can be of a property that is not judged otherwise.
    const others = cases.filter(({ finding }) => !properties.some(({ id }) => id === finding.property));
    const rows = properties.flatMap((property) => {
      const { id, level } = property;
      const exercised = this.premises.get(property) ?? 0;
      const reason = this.lackOf(property);
      const verdict = reason !== undefined ? 'inconclusive' : exercised > 0 ? 'holds' : 'unexercised';
      const row: Result = { profile, property: id, network, level, exercised, verdict };
      const failures = cases
        .filter(({ finding }) => finding.property === id)
        .map((each) => resultOf(row, each));
      if (failures.some((failure) => failure.verdict === 'violated')) return failures;
      return [reason === undefined ? row : { ...row, reason }, ...failures];
    });
    const row = { profile, network, level: 'must', exercised: 0, verdict: 'violated' } as const;
    return [...rows, ...others.map((each) => resultOf({ ...row, property: each.finding.property }, each))];
  }

  private lackOf(property: Property): string | undefined {
    const { id } = property;
    if (this.runs === 0) return 'no run reached its end';
    if (this.doubted.has(id)) return 'a finding did not repeat on the real clock';
    if (!this.premises.has(property)) {
      if (this.asked.has(property)) return NEEDS_WINDOW;
      return `needs a claim of ${NEEDS[id]?.[1]}`;
    }
    if (id !== 'wrap-invariance') return undefined;
    if (this.ownsNumbers) return 'the stack chooses its own sequence numbers';
    return this.varies ? 'the sender is not deterministic, so two runs cannot be compared' : undefined;
  }
}
