import type { Observer } from '../../models/network/packet/engine.js';
import type { Profile } from '../../models/profile.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import type { Result } from '../../spec/result.js';
import { formatDuration } from '../../spec/units.js';
import { commonPropertiesOf, type Extension } from '../extension/extension.js';
import { modelPropertiesFor } from '../invariants/index.js';
import type { Judge } from '../invariants/judge.js';
import { limitOf } from '../invariants/limits.js';
import type { Property } from '../invariants/property.js';
import { judgeFor } from '../invariants/sctp/judge.js';
import { resultsOf } from '../results/results.js';

interface JudgedFlow {
  readonly profile: Profile;
  readonly properties: readonly Property[];
  readonly judge: Judge;
  hasAnswer: boolean;
}

/** A judge for each flow of one run of the packet engine. */
export class FlowJudges {
  private readonly flows: JudgedFlow[] = [];

  constructor(
    private readonly plan: Pick<Plan, 'seed' | 'forward'>,
    private readonly extension: Extension = {},
  ) {}

  readonly observe: Observer = (flow, profile) => {
    const hasParts = this.plan.forward.some((part) => part.type !== 'bottleneck' || part.arq !== undefined);
    const pathLimits = hasParts ? profile.parts.flatMap(({ machine }) => machine.pathLimits ?? []) : [];
    const properties = modelPropertiesFor(
      [...profile.properties, ...commonPropertiesOf(this.extension)],
      this.extension.properties,
      profile.laws.transport,
    );
    const judge = judgeFor(properties, profile.laws);
    const limits = [...profile.limits, ...pathLimits];
    const judged = { profile: { ...profile, limits }, properties, judge, hasAnswer: false };
    this.flows[flow] = judged;
    return (event) => {
      judged.hasAnswer ||= event.type === 'ack' || event.type === 'timer';
      judge.take(event);
    };
  };

  /** The experiment itself is the counterexample, so a result only says where in it to look. */
  results(): Result[] {
    return this.flows.flatMap(({ judge, hasAnswer, ...subject }, flow) => {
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
