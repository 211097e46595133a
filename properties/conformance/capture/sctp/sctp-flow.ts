import type { DataChunk } from '../../../../spec/sctp.js';
import type { AckEvent, OpenEvent, SendEvent, TraceSink } from '../../../../spec/trace.js';
import type { Sack } from '../../../../spec/wire/sack-chunk.js';
import type { Docket } from '../docket.js';
import { ELSEWHERE, type FlowNames } from '../flow-analysis.js';
import { FlowJudge } from '../flow-judge.js';
import { MISSED } from '../inferred-steps.js';
import type { FlowReport, Vantage } from '../report.js';
import { SctpDiagnosis } from './diagnosis.js';

/** The peer's addresses that are told apart. */
export const MOST_PATHS = 4;

/** One direction of an association that carries data: its diagnosis and its judge. */
export class SctpFlow {
  private readonly diagnosis: SctpDiagnosis;
  private readonly judge: FlowJudge;
  private readonly destinations: string[] = [];
  private readonly notes = new Set<string>(['SCTP, so "seq" is a TSN']);
  private sends = 0;
  private lastUs = 0;

  constructor(
    private readonly open: OpenEvent,
    private readonly names: FlowNames,
    docket: Docket,
    private readonly record: TraceSink | undefined,
    handshakeUs: number | undefined,
  ) {
    this.diagnosis = new SctpDiagnosis(open.seq, handshakeUs);
    this.judge = new FlowJudge(docket);
    this.take(open);
  }

  /** The properties would see what did not happen, or miss what did. */
  cannotJudge(reason: string): void {
    this.judge.giveUp(reason);
  }

  onData(chunks: readonly DataChunk[], destination: string, timeUs: number, frame: number): void {
    const { destinations } = this;
    if (!destinations.includes(destination) && destinations.length < MOST_PATHS)
      destinations.push(destination);
    const path = destinations.indexOf(destination);
    if (path < 0) this.cannotJudge(`it has more than ${MOST_PATHS} paths`);
    const seq = (chunks[0] as DataChunk).tsn;
    const length = chunks.reduce((bytes, chunk) => bytes + chunk.length, 0);
    const id = ++this.sends;
    const event: SendEvent = {
      type: 'send',
      timeUs,
      frame,
      id,
      seq,
      length,
      chunks,
      path: Math.max(0, path),
    };
    this.diagnosis.onSend(event);
    this.take(event);
  }

  onSack(sack: Sack, timeUs: number, frame: number): void {
    const event: AckEvent = { type: 'ack', timeUs, frame, length: 0, ...sack };
    if (sack.nonRenegable !== undefined) this.notes.add('its receiver sends NR-SACKs');
    this.diagnosis.onSack(event);
    this.take(event);
  }

  finish(vantage: Vantage): FlowReport {
    const { diagnosis, destinations, notes } = this;
    if (!diagnosis.hasSacks) this.cannotJudge('no SACKs were captured');
    if (vantage !== 'sender') this.cannotJudge(ELSEWHERE[vantage]);
    if (diagnosis.hasGaps) notes.add(MISSED);
    if (destinations.length > 1) notes.add(`its data also went to ${destinations.slice(1).join(' and ')}`);
    const results = this.judge.results({});
    return {
      ...this.names,
      firstFrame: this.open.frame ?? 0,
      vantage,
      ...diagnosis.finish(),
      notes: [...notes],
      results,
    };
  }

  private take(event: OpenEvent | SendEvent | AckEvent): void {
    if (this.diagnosis.hasGaps) this.cannotJudge(MISSED);
    if (event.timeUs < this.lastUs) this.cannotJudge("the capture's clock stepped back");
    this.lastUs = event.timeUs;
    this.judge.take(event);
    this.record?.(event);
  }
}
