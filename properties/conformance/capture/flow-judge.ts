import type { Limit } from '../../../spec/limit.js';
import type { Result } from '../../../spec/result.js';
import type { OpenEvent, TraceEvent } from '../../../spec/trace.js';
import type { Judge } from '../../invariants/judge.js';
import { limitOf } from '../../invariants/limits.js';
import type { Finding } from '../../invariants/property.js';
import { ForeignJudge } from '../../invariants/readings/readings.js';
import { SctpJudge } from '../../invariants/sctp/judge.js';
import type { Docket } from './docket.js';

/** Holds one flow against a docket, and turns what the judge finds into results. */
export class FlowJudge {
  private judge: Judge | undefined = undefined;
  private verdicts: Pick<Judge, 'findings' | 'premises'> = { findings: [], premises: [] };
  private limits: readonly Limit[] = [];
  private reason: string | undefined = undefined;
  isJudging = true;

  constructor(private readonly docket: Docket) {}

  take(event: TraceEvent): void {
    if (!this.isJudging) return;
    this.judge ??= this.judgeFor(event as OpenEvent);
    this.judge.take(event);
  }

  private judgeFor({ sack }: OpenEvent): Judge {
    const { docket } = this;
    const { laws, limits } = docket.standard;
    const charter = laws.transport === 'sctp' ? undefined : docket.charterFor(sack);
    this.limits = charter?.limits ?? limits;
    return charter ? new ForeignJudge(charter) : new SctpJudge(docket.judged, laws);
  }

  /** The properties would see what did not happen, or miss what did. The first reason is kept. */
  giveUp(reason: string): void {
    this.reason ??= reason;
    this.rest();
  }

  /** Nothing more is judged, and the judge's memory is let go. */
  rest(): void {
    const { judge } = this;
    judge?.conclude();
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
      for (const finding of findings) results.push(resultOf(result, finding, this.limits));
      index++;
    }
    // A copy has no spare room, which counts in a report of many flows.
    return results.slice();
  }
}

function resultOf(result: Result, finding: Finding, limits: readonly Limit[]): Result {
  const { clause, message, frame, kind } = finding;
  const limit = limitOf(finding, limits);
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
