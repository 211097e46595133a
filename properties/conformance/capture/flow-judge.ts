import type { Limit } from '../../../spec/limit.js';
import type { Result } from '../../../spec/result.js';
import type { OpenEvent, TraceEvent } from '../../../spec/trace.js';
import type { Judge } from '../../invariants/judge.js';
import { limitOf } from '../../invariants/limits.js';
import type { Finding } from '../../invariants/property.js';
import { ForeignJudge } from '../../invariants/readings/readings.js';
import { SctpJudge } from '../../invariants/sctp/judge.js';
import type { Checklist } from './checklist.js';

const SCREENED: Readonly<Record<string, 'sends' | 'resends' | 'timeouts'>> = {
  'window-bounds': 'sends',
  'retransmit-has-cause': 'resends',
  'timer-backoff': 'timeouts',
};
const NONE: readonly never[] = [];

/** The packets that were looked at before any reached the judge. */
export interface Screening {
  readonly sends: number;
  readonly resends: number;
  readonly timeouts: number;
  /** All kept to the receive window, which stands even if the rest cannot be judged. */
  readonly keptWindow: boolean;
}

/** Holds one flow against a checklist, and turns what the judge finds into results. */
export class FlowJudge {
  private judge: Judge | undefined = undefined;
  private findings: readonly Finding[] = NONE;
  private premises: readonly number[] = NONE;
  private limits: readonly Limit[] = NONE;
  private reason: string | undefined = undefined;
  isJudging = true;

  constructor(private readonly checklist: Checklist) {}

  get hasGivenUp(): boolean {
    return this.reason !== undefined;
  }

  take(event: TraceEvent): void {
    if (!this.isJudging) return;
    this.judge ??= this.judgeFor(event as OpenEvent);
    this.judge.take(event);
  }

  private judgeFor({ sack }: OpenEvent): Judge {
    const { checklist } = this;
    const { laws, limits } = checklist.standard;
    const setup = laws.transport === 'sctp' ? undefined : checklist.judgeSetupFor(sack);
    this.limits = setup?.limits ?? limits;
    return setup ? new ForeignJudge(setup) : new SctpJudge(checklist.judged, laws);
  }

  /** The properties would see what did not happen, or miss what did. The first reason is kept. */
  giveUp(reason: string): void {
    this.reason ??= reason;
    this.rest();
  }

  /** Ends a stretch of the flow. The next begins with an `open` event, and gets a judge of its own. */
  pause(): void {
    const { judge, findings, premises } = this;
    if (judge === undefined) return;
    judge.conclude();
    const isNew = ({ property, kind }: Finding): boolean =>
      !findings.some((known) => known.property === property && known.kind === kind);
    this.findings = [...findings, ...judge.findings.filter(isNew)];
    this.premises = judge.premises.map((count, index) => count + (premises[index] ?? 0));
    this.judge = undefined;
  }

  /** Nothing more is judged, and the judge's memory is let go. */
  rest(): void {
    this.pause();
    this.isJudging = false;
  }

  results(screening: Screening | undefined): readonly Result[] {
    this.rest();
    if (screening === undefined || this.premises !== NONE) return this.listResults(screening);
    // Flows that no judge was called for differ only in these.
    const { sends, resends, timeouts, keptWindow } = screening;
    return this.checklist.sharedResults(`${sends} ${resends} ${timeouts} ${keptWindow} ${this.reason}`, () =>
      this.listResults(screening),
    );
  }

  private listResults(screening: Screening | undefined): Result[] {
    const { checklist, reason } = this;
    const results: Result[] = [];
    let index = -1;
    for (const property of checklist.standard.properties) {
      const { id } = property;
      const isOfWindow = id === 'window-bounds';
      const unjudged = checklist.unjudged.get(property);
      if (!unjudged) index++;
      if (unjudged || (reason !== undefined && !(isOfWindow && screening?.keptWindow))) {
        results.push(unjudged ?? checklist.inconclusive(property, reason as string));
        continue;
      }
      const counted = SCREENED[id];
      const screened = counted && screening?.[counted];
      const result = checklist.result(property, screened ?? this.premises[index] ?? 0);
      const findings = this.findings.filter(
        (each) => each.property === id && !checklist.unprovable.includes(each.kind),
      );
      if (findings.length === 0) results.push(result);
      for (const finding of findings) results.push(resultOf(result, finding, this.limits));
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
