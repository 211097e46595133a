import { isWithin } from '../../../spec/limit.js';
import type { Result } from '../../../spec/result.js';
import type { TraceEvent } from '../../../spec/trace.js';
import type { Finding, Judge } from '../../invariants/judge.js';
import { judgeFor } from '../../invariants/sctp/judge.js';
import type { Docket } from './docket.js';
import type { Standard } from './standard.js';

/** Holds one flow against a docket, and turns what the judge finds into results. */
export class FlowJudge {
  private judge: Judge | undefined = undefined;
  private verdicts: Pick<Judge, 'findings' | 'premises'> = { findings: [], premises: [] };
  private reason: string | undefined = undefined;
  isJudging = true;

  constructor(private readonly docket: Docket) {}

  take(event: TraceEvent): void {
    if (!this.isJudging) return;
    this.judge ??= judgeFor(this.docket.judged, this.docket.laws);
    this.judge.take(event);
  }

  /** The properties would see what did not happen, or miss what did. The first reason is kept. */
  giveUp(reason: string): void {
    this.reason ??= reason;
    this.rest();
  }

  /** Nothing more is judged, and the judge's memory is let go. */
  rest(): void {
    const { judge } = this;
    judge?.closeStep();
    if (judge) this.verdicts = { findings: judge.findings, premises: judge.premises };
    this.judge = undefined;
    this.isJudging = false;
  }

  /** `screened` counts, by property, the premises that were cleared before they reached the judge. */
  results(screened: Readonly<Record<string, number>>): Result[] {
    this.rest();
    const { verdicts, docket, reason } = this;
    const results: Result[] = [];
    let index = 0;
    for (const property of docket.standard.properties) {
      const unjudged = docket.unjudged.get(property) ?? (reason && docket.inconclusive(property, reason));
      if (unjudged) {
        results.push(unjudged);
        continue;
      }
      const result = docket.result(property, screened[property.id] ?? verdicts.premises[index] ?? 0);
      const findings = verdicts.findings.filter(
        (each) => each.property === property.id && !docket.unprovable.includes(each.kind),
      );
      if (findings.length === 0) results.push(result);
      for (const finding of findings) results.push(resultOf(result, finding, docket.standard));
      index++;
    }
    // A copy has no spare room, which counts in a report of many flows.
    return results.slice();
  }
}

function resultOf(result: Result, finding: Finding, { limits }: Standard): Result {
  const { clause, message, frame, kind, struck } = finding;
  const limit = limits.find(
    (each) => each.property === finding.property && each.kind === kind && isWithin(each, struck),
  );
  const level = clause.level === 'must' ? 'must' : 'should';
  return {
    ...result,
    level,
    verdict: limit ? 'limit' : 'violated',
    kind,
    clause: clause.id,
    message,
    reason: limit?.why,
    frame,
  };
}
