import { formatNetwork } from '../../../spec/network-classes.js';
import type { Result } from '../../../spec/result.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import type { Rules } from '../../invariants/outside/rules.js';
import type { Property } from '../../invariants/property.js';
import { SHARED_PROPERTIES } from '../../invariants/shared.js';
import type { Trial } from './examiner.js';
import type { Case } from './shrink.js';

const hasWindow = ({ window }: Rules): boolean => window !== null;
const hasCut = (rules: Rules): boolean => hasWindow(rules) && !rules.hasOwnReasons;

/** The properties that need a claim, each with the test for it and what is lacking. */
const NEEDS: Readonly<Record<string, readonly [(rules: Rules) => boolean, string]>> = {
  'no-false-undo': [(rules) => hasCut(rules) || rules.holdsSsthresh, 'a recovery or a detector'],
  'no-masked-loss': [hasCut, 'a recovery or a window'],
  'spurious-detected': [
    ({ detection, hasOwnReasons }) => detection.length > 0 && !hasOwnReasons,
    'a detector',
  ],
  'undo-bounded': [(rules) => hasCut(rules) && rules.detection.length > 0, 'a detector'],
  'cwnd-conservation': [hasWindow, 'a recovery or a window'],
  'growth-bounded': [hasWindow, 'a recovery or a window'],
  'one-reduction-per-flight': [({ checksRecover }) => checksRecover, 'newreno or sack-recovery'],
  'timer-backoff': [({ hasOwnReasons }) => !hasOwnReasons, 'a timer'],
};

export const NEEDS_WINDOW = 'needs cwnd and ssthresh in every answer, a virtual clock, and no pacing';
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
  private hasOwnReasons = false;
  private ownsNumbers = false;
  private varies = false;

  take({ standard, premises, undos, opening, cut, varies }: Trial): void {
    for (const property of standard.properties) this.claimed.add(property);
    if (cut !== null) return;
    this.trials++;
    this.undos += undos;
    this.hasOwnReasons ||= standard.rules.hasOwnReasons;
    this.ownsNumbers ||= opening.ownsNumbers === true;
    this.varies ||= varies;
    const shared = SHARED_PROPERTIES.filter(({ id }) => NEEDS[id]?.[0](standard.rules) ?? true);
    for (const property of [...shared, ...standard.properties.filter(({ id }) => id in premises)])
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
      return this.hasOwnReasons
        ? 'a claimed machine resends for reasons of its own'
        : `needs a claim of ${NEEDS[id]?.[1]}`;
    }
    if (id !== 'wrap-invariance') return undefined;
    if (this.ownsNumbers) return 'the stack chooses its own sequence numbers';
    return this.varies ? 'the sender is not deterministic, so two runs cannot be compared' : undefined;
  }
}
