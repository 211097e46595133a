// A claim again, under another value of something that the paper leaves open.
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { Claim, Trial } from './claim.js';
import { SHORT_TIMER } from './trials.js';

/** The name that is added to the claim's id, what is different in words, and the claim as it then stands. */
export type Variant = readonly [name: string, under: string, changed: Claim];

/** A claim, and after it its variants. They are judged by the same rule, and leave its verdict alone. */
export function varied(claim: Claim, ...variants: readonly Variant[]): Claim[] {
  const others = variants.map(([name, under, { cause: _cause, ...changed }]) => ({
    ...changed,
    id: `${claim.id}-${name}`,
    says: claim.says,
    assumed: [],
    variant: { of: claim.id, under },
  }));
  return [claim, ...others];
}

/** The claim with each of its experiments changed. */
export function changing(claim: Claim, change: (experiment: Experiment) => Partial<Experiment>): Claim {
  const changed = (trial: Trial): Trial =>
    'run' in trial ? trial : { ...trial, experiment: { ...trial.experiment, ...change(trial.experiment) } };
  const trials = { subject: changed(claim.subject), baseline: changed(claim.baseline) };
  return claim.kind === 'match'
    ? { ...claim, ...trials, reference: changed(claim.reference) }
    : { ...claim, ...trials };
}

/** The claim with each of its profiles changed. */
export function withProfiles(claim: Claim, change: (profile: string) => string): Claim {
  return changing(claim, ({ flows }) => ({
    flows: flows.map((flow) => ({ ...flow, profile: change(flow.profile) })),
  }));
}

/** The claim under another floor of the RTO. */
export function leastRto(claim: Claim, ms: number): Variant {
  const changed = withProfiles(
    claim,
    (profile) => `${profile.replace(SHORT_TIMER, '')}+rto[minRtoUs=${1000 * ms}]`,
  );
  return [`rto-${ms}ms`, `The least RTO is ${ms} ms.`, changed];
}
