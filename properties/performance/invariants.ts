import type { Observer } from '../../models/network/packet/engine.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import type { Result } from '../../spec/result.js';
import { formatDuration } from '../../spec/units.js';
import type { Judge } from '../invariants/judge.js';
import { limitOf } from '../invariants/limits.js';
import { judgeFor } from '../invariants/sctp/judge.js';
import { resultsOf } from '../search/results.js';
import type { Extension } from '../search/suite.js';
import { type Subject, subjectOf } from '../search/trial.js';

/** A judge for each flow of one run of the packet engine. */
export class Jury {
  private readonly flows: { subject: Subject; judge: Judge; hasAnswer: boolean }[] = [];

  constructor(
    private readonly plan: Pick<Plan, 'seed' | 'forward'>,
    private readonly extension: Extension | undefined,
  ) {}

  readonly observe: Observer = (flow, profile) => {
    const hasParts = this.plan.forward.some((part) => part.type !== 'bottleneck' || part.arq !== undefined);
    const pathLimits = hasParts ? profile.parts.flatMap(({ machine }) => machine.pathLimits ?? []) : [];
    const subject = subjectOf(
      { ...profile, limits: [...profile.limits, ...pathLimits] },
      'compiled',
      this.extension,
    );
    const judge = judgeFor(subject.properties, profile.laws);
    const juror = { subject, judge, hasAnswer: false };
    this.flows[flow] = juror;
    return (event) => {
      juror.hasAnswer ||= event.type === 'ack' || event.type === 'timer';
      judge.take(event);
    };
  };

  /** The experiment itself is the counterexample, so a result only says where in it to look. */
  results(): Result[] {
    return this.flows.flatMap(({ subject, judge, hasAnswer }, flow) => {
      const { limits } = subject.profile;
      const catches = judge.findings.map((finding) => {
        const limit = limitOf(finding, limits);
        const place = `Seed ${this.plan.seed}, flow ${flow + 1}, ${formatDuration(finding.timeUs)} after it opened`;
        return {
          finding: { ...finding, message: `${place}: ${finding.message}` },
          limit: limit === undefined ? -1 : limits.indexOf(limit),
          counterexample: '',
        };
      });
      const reason = `Flow ${flow + 1} met neither an ACK nor a timeout on seed ${this.plan.seed}. Let it run longer.`;
      return resultsOf(subject, { premises: judge.premises, catches }, 'dumbbell').map(
        ({ counterexample: _none, ...result }): Result =>
          hasAnswer || result.verdict === 'violated'
            ? result
            : { ...result, verdict: 'inconclusive', reason },
      );
    });
  }
}

const WORST_FIRST: readonly Result['verdict'][] = [
  'violated',
  'inconclusive',
  'limit',
  'holds',
  'unexercised',
];

/** One result for each profile and property, over all flows and runs: the worst, with every premise counted. */
export function invariantResults(results: readonly Result[]): Result[] {
  const rank = ({ verdict, level }: Result): number =>
    WORST_FIRST.indexOf(verdict) + (level === 'must' ? 0 : 0.5);
  const merged = new Map<string, Result>();
  for (const result of results) {
    const key = `${result.profile} ${result.property}`;
    const known = merged.get(key);
    const worst = known === undefined || rank(result) < rank(known) ? result : known;
    merged.set(key, { ...worst, exercised: result.exercised + (known?.exercised ?? 0) });
  }
  return [...merged.values()];
}
