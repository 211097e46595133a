import type { AckEvent, OpenEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { Arrivals } from './diagnosis/arrivals.js';
import { Diagnosis } from './diagnosis/diagnosis.js';
import { NO_ID } from './diagnosis/resend.js';
import type { Docket } from './docket.js';
import { FlowJudge } from './flow-judge.js';
import { InferredSteps, MISSED } from './inferred-steps.js';
import type { FlowReport, Vantage } from './report.js';

/** What a flow is called. */
export type FlowNames = Pick<FlowReport, 'id' | 'sender' | 'receiver' | 'vlans'>;

export const ELSEWHERE = {
  receiver: 'captured at the receiver, which does not show what the sender saw',
  between: 'captured along the path, which does not show what the sender saw',
  unknown: 'the capture does not show that it was taken at the sender',
};

/** Takes one flow's events to its diagnosis and its judge. */
export class FlowAnalysis {
  readonly diagnosis: Diagnosis;
  private readonly judge: FlowJudge;
  private readonly steps: InferredSteps | undefined;
  private hasClockStepped = false;

  constructor(
    open: OpenEvent,
    readonly names: FlowNames,
    private readonly docket: Docket,
    private readonly record: ((event: TraceEvent) => void) | undefined,
  ) {
    this.diagnosis = new Diagnosis(open);
    if (open.knows.includes('fates')) this.diagnosis.arrivals = new Arrivals(this.diagnosis.flow);
    this.judge = new FlowJudge(docket);
    if (docket.source === 'log') this.judge.take(open);
    else this.steps = new InferredSteps(this.judge, this.diagnosis.flow, docket);
    record?.(open);
  }

  /** The properties would see what did not happen, or miss what did. The first reason is kept. */
  cannotJudge(reason: string): void {
    this.judge.giveUp(reason);
    this.steps?.rest();
  }

  onSend(event: SendEvent, ipId: number, fullRttUs: number): void {
    const resend = this.diagnosis.onSend(event, ipId, fullRttUs);
    if (this.judge.isJudging) this.steps?.onSend(event, resend);
    this.record?.(event);
  }

  onAck(event: AckEvent): void {
    this.diagnosis.onAck(event);
    if (this.judge.isJudging) this.steps?.onAck(event);
    this.record?.(event);
  }

  /** An event from the sender's own log, which is taken at its word. */
  onLogged(event: TraceEvent): void {
    const { diagnosis } = this;
    if (event.type === 'send') diagnosis.onSend(event, NO_ID, 0);
    else if (event.type === 'ack') diagnosis.onAck(event);
    else if (event.type === 'fate') diagnosis.arrivals?.onFate(event);
    this.judge.take(event);
    this.record?.(event);
  }

  /** The connection has closed. Late packets can still bear on an outcome, but break no rule. */
  onClose(): void {
    this.judge.rest();
    this.steps?.rest();
  }

  onClockStep(): void {
    const { flow } = this.diagnosis;
    flow.untimedOrder = flow.order;
    this.hasClockStepped = true;
    this.cannotJudge("the capture's clock stepped back");
  }

  finish(vantage: Vantage): FlowReport {
    const { open, hasAcks, hasGaps, sentMax, resends } = this.diagnosis.flow;
    // A log with no ACK may have left them out, unless its sender acts as one that heard none.
    const wasUnanswered =
      this.docket.source === 'log' && sentMax <= open.window && resends.every(({ left }) => left === 0);
    if (!hasAcks && !wasUnanswered) this.cannotJudge('no ACKs were captured');
    if (vantage !== 'sender') this.cannotJudge(ELSEWHERE[vantage]);
    if (hasGaps || this.steps?.suspectsMissedAck) this.cannotJudge(MISSED);
    const { segments, bytes, minRttUs, lostUs, notes, retransmissions, episodes } =
      this.diagnosis.finish(vantage);
    const { id, sender, receiver, vlans } = this.names;
    return {
      id,
      sender,
      receiver,
      vlans,
      firstFrame: open.frame ?? 0,
      vantage,
      segments,
      bytes,
      minRttUs,
      lostUs,
      notes: this.hasClockStepped ? [...notes, "the capture's clock stepped back"] : notes,
      results: this.judge.results(this.steps?.screened ?? {}),
      retransmissions,
      episodes,
    };
  }
}
