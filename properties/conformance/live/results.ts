import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Rules } from '../../invariants/outside/rules.js';
import type { Property } from '../../invariants/property.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';
import type { Trial } from './examiner.js';
import type { Case } from './shrink.js';

/** The properties that need a claim, each with the test for it and what is lacking. */
const NEEDS: Readonly<Record<string, readonly [(rules: Rules) => boolean, string]>> = {
  'no-false-undo': [
    ({ window, holdsSsthresh }) => window !== null || holdsSsthresh,
    'a recovery or a detector',
  ],
  'no-masked-loss': [({ window }) => window !== null, 'a recovery or a window'],
  'spurious-detected': [({ detection }) => detection.length > 0, 'a detector'],
  'undo-bounded': [
    ({ window, detection }) => window !== null && detection.length > 0,
    'a recovery and a detector',
  ],
  'cwnd-conservation': [({ window }) => window !== null, 'a recovery or a window'],
  'growth-bounded': [({ window }) => window !== null, 'a recovery or a window'],
  'one-reduction-per-flight': [({ checksRecover }) => checksRecover, 'newreno or sack-recovery'],
};

function resultOf(row: Result, { charge: { finding, excuse }, trial }: Case): Result {
  const { clause, kind, message, struck } = finding;
  const { scenario, standard } = trial;
  const profile = standard.profile?.id ?? scenario.profile;
  const options = scenario.options ?? (standard.profile?.needs.length ? [] : null);
  return {
    ...row,
    network: formatNetwork(struck),
    level: clause.level === 'must' ? 'must' : 'should',
    verdict: excuse === undefined ? 'violated' : 'limit',
    counterexample: formatScenario({ ...scenario, profile, options }),
    kind,
    clause: clause.id,
    message,
    ...(excuse !== undefined && { reason: excuse }),
  };
}

/** Adds up what trials have shown. */
export class Tally {
  trials = 0;
  undos = 0;
  /** By the properties that were judged. */
  private readonly premises = new Map<Property, number>();
  private ownsNumbers = false;

  take({ standard, premises, undos, opening }: Trial): void {
    this.trials++;
    this.undos += undos;
    this.ownsNumbers ||= opening.ownsNumbers === true;
    const shared = SHARED_PROPERTIES.filter(({ id }) => NEEDS[id]?.[0](standard.rules) ?? true);
    for (const property of [...shared, ...standard.properties.filter(({ id }) => id in premises)])
      this.premises.set(property, (this.premises.get(property) ?? 0) + (premises[property.id] ?? 0));
  }

  /** One result for each property, or one for each way in which it fails. */
  results(profile: string, network: string, cases: readonly Case[]): Result[] {
    return [...new Set([...SHARED_PROPERTIES, ...this.premises.keys()])].flatMap((property) => {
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
    if (!this.premises.has(property)) return `needs a claim of ${NEEDS[property.id]?.[1]}`;
    const isUnpaired = property.id === 'wrap-invariance' && this.ownsNumbers;
    return isUnpaired ? 'the stack chooses its own sequence numbers' : undefined;
  }
}
