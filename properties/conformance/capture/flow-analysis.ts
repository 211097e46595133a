import type { AckEvent, OpenEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { offsetOf } from '../../invariants/ledger/pieces.js';
import type { Checklist } from './checklist.js';
import { Arrivals } from './diagnosis/arrivals.js';
import { type Departure, Diagnosis, PLAIN_DEPARTURE, type Refusal } from './diagnosis/diagnosis.js';
import type { Passage } from './diagnosis/fates.js';
import { FlowJudge } from './flow-judge.js';
import { ELSEWHERE, type FlowNames, flowReport } from './flow-report.js';
import { InferredSteps, MISSED } from './inferred-steps.js';
import type { Recording } from './recorder.js';
import type { FlowReport, Vantage } from './report.js';
import { ANY_SENDER } from './standard.js';

/** Takes the events of one flow of TCP to its diagnosis and its judge. */
export class FlowAnalysis {
  readonly diagnosis: Diagnosis;
  readonly notes: string[] = [];
  repeatedSyns = 0;
  /** When the capture last showed the connection. */
  lastUs = Number.POSITIVE_INFINITY;
  private readonly judge: FlowJudge;
  private readonly steps: InferredSteps | undefined;
  private hasOverrun = false;

  constructor(
    open: OpenEvent,
    readonly names: FlowNames,
    private readonly checklist: Checklist,
    recording: Recording | undefined,
  ) {
    this.diagnosis = new Diagnosis(open, recording);
    if (open.knows.includes('fates')) this.diagnosis.arrivals = new Arrivals(this.diagnosis.flow);
    this.judge = new FlowJudge(checklist);
    if (checklist.source === 'log') this.judge.take(open);
    else this.steps = new InferredSteps(this.judge, this.diagnosis.flow, checklist);
  }

  /** The properties would see what did not happen, or miss what did. The first reason is kept. */
  cannotJudge(reason: string): void {
    this.judge.giveUp(reason);
  }

  note(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }

  onSend(event: SendEvent, left: number, departure: Departure): void {
    const { diagnosis, judge } = this;
    const { ledger } = diagnosis.flow;
    const { max } = ledger;
    const resend = diagnosis.onSend(event, left, departure);
    // A probe of a closed window is none.
    if (left + event.length > ledger.edge && event.length > 1) this.hasOverrun = true;
    if (judge.isJudging && !diagnosis.flow.isRemote && !diagnosis.gaps)
      this.steps?.onSend(event, left, max, resend);
  }

  onAck(event: AckEvent, passage: Passage): void {
    const { diagnosis, judge } = this;
    diagnosis.onAck(event, passage);
    if (judge.isJudging && !diagnosis.flow.isRemote && !diagnosis.gaps) this.steps?.onAck(event);
  }

  onIcmp(refusal: Refusal): void {
    this.diagnosis.onRefusal(refusal);
    this.steps?.onIcmp();
  }

  /** An event from the sender's own log, which is taken at its word. */
  onLogged(event: TraceEvent): void {
    const { diagnosis } = this;
    const { ledger } = diagnosis.flow;
    if (event.type === 'send' && event.length > 0)
      diagnosis.onSend(event, offsetOf(ledger, event.seq), PLAIN_DEPARTURE);
    else if (event.type === 'ack') diagnosis.onAck(event, { timeUs: event.timeUs, followsLoss: undefined });
    else if (event.type === 'fate') diagnosis.arrivals?.onFate(event);
    else if (event.type === 'window') diagnosis.recording?.onWindow(event);
    this.judge.take(event);
  }

  /** The connection has closed. Late packets can still bear on an outcome, but break no rule. */
  onClose(): void {
    this.judge.rest();
  }

  onClockStep(): void {
    this.diagnosis.onClockStep();
    this.note("the capture's clock stepped back");
    this.cannotJudge("the capture's clock stepped back");
  }

  finish(vantage: Vantage): FlowReport {
    const { diagnosis, checklist, judge, notes } = this;
    const { gaps, flow } = diagnosis;
    const { open, hasAcks, ledger, resends } = flow;
    // A log with no ACK may have left them out, unless its sender acts as one that heard none.
    const wasUnanswered =
      checklist.source === 'log' && ledger.max <= open.window && resends.all.every(({ left }) => left === 0);
    if (!hasAcks && !wasUnanswered) this.cannotJudge('no ACKs were captured');
    const isScreened = checklist.source === 'capture' && checklist.standard === ANY_SENDER;
    // Data within a window that had passed by before it shows anywhere. Data beyond one may have met another ACK.
    const keptWindow = isScreened && vantage !== 'sender' && !this.hasOverrun && !judge.hasGivenUp;
    if (vantage !== 'sender') this.cannotJudge(ELSEWHERE[vantage]);
    if (gaps || this.steps?.suspectsMissedAck) this.cannotJudge(MISSED);
    const found = diagnosis.finish(vantage, this.lastUs);
    if (!hasAcks) notes.push('no ACKs were captured');
    if (gaps?.latePackets) notes.push(`packets out of order, and no retransmissions: ${gaps.latePackets}`);
    if (gaps?.missedBytes) notes.push(`bytes sent but never captured: ${gaps.missedBytes}`);
    if (resends.distrustsDsack && resends.all.some(({ proof }) => proof === 'dsack'))
      notes.push('DSACKs report more copies than were captured, so they are not trusted');
    const screened = isScreened
      ? {
          sends: found.segments,
          resends: resends.count,
          timeouts: this.steps?.timeouts ?? 0,
          keptWindow,
        }
      : undefined;
    const { repeatedSyns } = this;
    const results = judge.results(screened);
    return flowReport(this.names, found, {
      firstFrame: open.frame ?? 0,
      vantage,
      repeatedSyns,
      notes,
      results,
    });
  }
}
