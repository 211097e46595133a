import type { Range } from '../../../../spec/ranges.js';
import type { DataChunk } from '../../../../spec/sctp.js';
import { seqAdd, seqDiff } from '../../../../spec/sequence.js';
import type { AckEvent, OpenEvent, SendEvent } from '../../../../spec/trace.js';
import type { Sack } from '../../../../spec/wire/sack-chunk.js';
import type { Checklist } from '../checklist.js';
import { Diagnosis, type Findings, PLAIN_DEPARTURE } from '../diagnosis/diagnosis.js';
import { outcomeOfAll } from '../diagnosis/episodes.js';
import { FlowJudge } from '../flow-judge.js';
import { ELSEWHERE, type FlowNames, flowReport } from '../flow-report.js';
import { MISSED } from '../inferred-steps.js';
import type { Recording } from '../recorder.js';
import type { FlowReport, Retransmission, Vantage } from '../report.js';

/** The peer's addresses that are told apart. */
export const MOST_PATHS = 4;

/** A capture does not show the size of a chunk that it lacks, so the diagnosis gives each TSN this many bytes. */
export const TSN_BYTES = 1024;
const MOST_WINDOW_BYTES = 2 ** 30;

/** One direction of an association that carries data: its diagnosis and its judge. */
export class SctpFlow {
  private readonly diagnosis: Diagnosis;
  private readonly judge: FlowJudge;
  private readonly destinations: string[] = [];
  private readonly notes = new Set<string>(['SCTP, so "seq" is a TSN']);
  /** By frame, the payload of each retransmission. */
  private readonly resentBytes = new Map<number, number>();
  private sends = 0;
  private chunks = 0;
  private bytes = 0;
  private lastUs = 0;

  constructor(
    private readonly open: OpenEvent,
    private readonly names: FlowNames,
    checklist: Checklist,
    recording: Recording | undefined,
    handshakeUs: number | undefined,
  ) {
    const window = Math.min(
      (open.window / (open.association?.messageBytes ?? 1)) * TSN_BYTES,
      MOST_WINDOW_BYTES,
    );
    this.diagnosis = new Diagnosis({ ...open, seq: 0, mss: TSN_BYTES, window }, recording);
    if (handshakeUs !== undefined) this.diagnosis.flow.roundTrips.sampleHandshake(handshakeUs, 0);
    this.diagnosis.flow.hasAcks = handshakeUs !== undefined;
    this.diagnosis.flow.isUncountable = true;
    this.judge = new FlowJudge(checklist);
    this.take(open);
  }

  /** The properties would see what did not happen, or miss what did. */
  cannotJudge(reason: string): void {
    this.judge.giveUp(reason);
  }

  onData(chunks: readonly DataChunk[], destination: string, timeUs: number, frame: number): void {
    const { destinations, diagnosis } = this;
    if (!destinations.includes(destination) && destinations.length < MOST_PATHS)
      destinations.push(destination);
    const path = destinations.indexOf(destination);
    if (path < 0) this.cannotJudge(`it has more than ${MOST_PATHS} paths`);
    const length = chunks.reduce((bytes, chunk) => bytes + chunk.length, 0);
    const id = ++this.sends;
    const stamp = { type: 'send', timeUs: Math.max(timeUs, this.lastUs), frame, id } as const;
    for (const chunk of chunks) {
      const left = this.offsetOf(chunk.tsn);
      if (left >= diagnosis.flow.ledger.max) {
        this.chunks++;
        this.bytes += chunk.length;
      }
      if (diagnosis.onSend({ ...stamp, seq: left | 0, length: TSN_BYTES }, left, PLAIN_DEPARTURE))
        this.resentBytes.set(frame, length);
    }
    this.take({
      ...stamp,
      timeUs,
      seq: (chunks[0] as DataChunk).tsn,
      length,
      chunks,
      path: Math.max(0, path),
    });
  }

  onSack(sack: Sack, timeUs: number, frame: number): void {
    const { diagnosis } = this;
    const { ledger, resends } = diagnosis.flow;
    if (sack.nonRenegable !== undefined) this.notes.add('its receiver sends NR-SACKs');
    const blocks = sack.sack.map(([left, right]): Range => [this.offsetOf(left), this.offsetOf(right)]);
    const ack = this.offsetOf(sack.ack);
    const edge = blocks.at(-1)?.[1] ?? ack;
    if (edge > ledger.max) diagnosis.onGap(edge, timeUs, undefined, PLAIN_DEPARTURE.ipId);
    for (const left of (sack.duplicates ?? []).map((tsn) => this.offsetOf(tsn)))
      resends.takeDsack(left, left + TSN_BYTES, frame);
    // Its window leaves out what the gap blocks hold, where TCP's starts at the cumulative ACK.
    const heldBytes = blocks.reduce((bytes, [left, right]) => bytes + right - left, 0);
    const window = Math.min(Math.floor(sack.window / this.bytesPerUnit) + heldBytes, MOST_WINDOW_BYTES);
    const stamp = { type: 'ack', timeUs: Math.max(timeUs, this.lastUs), frame, length: 0 } as const;
    diagnosis.onAck(
      { ...stamp, ack, window, sack: blocks },
      { timeUs: stamp.timeUs, followsLoss: undefined },
    );
    this.take({ ...stamp, timeUs, ...sack });
  }

  finish(vantage: Vantage): FlowReport {
    const { diagnosis, destinations, notes } = this;
    if (diagnosis.flow.lastAckFrame === undefined) this.cannotJudge('no SACKs were captured');
    if (vantage !== 'sender') this.cannotJudge(ELSEWHERE[vantage]);
    if (diagnosis.gaps) notes.add(MISSED);
    if (destinations.length > 1) notes.add(`its data also went to ${destinations.slice(1).join(' and ')}`);
    return flowReport(this.names, this.inPackets(diagnosis.finish(vantage, this.lastUs)), {
      firstFrame: this.open.frame ?? 0,
      vantage,
      repeatedSyns: 0,
      notes: [...notes],
      results: this.judge.results(undefined),
    });
  }

  /** The payload that one of the diagnosis's bytes stands for. */
  private get bytesPerUnit(): number {
    return Math.max(this.bytes, 1) / Math.max(this.chunks, 1) / TSN_BYTES;
  }

  private offsetOf(tsn: number): number {
    const { max } = this.diagnosis.flow.ledger;
    return max + TSN_BYTES * seqDiff(tsn, this.open.seq + max / TSN_BYTES);
  }

  /** The diagnosis knows chunks of one size. A report is of packets and their bytes. */
  private inPackets(found: Findings): Findings {
    const byFrame = new Map<number, Retransmission[]>();
    for (const chunk of found.retransmissions)
      byFrame.set(chunk.frame, [...(byFrame.get(chunk.frame) ?? []), chunk]);
    const retransmissions = [...byFrame].map(([frame, chunks]): Retransmission => {
      const outcome = outcomeOfAll(chunks);
      const first = chunks[0] as Retransmission;
      const relativeSeq = Math.floor(first.relativeSeq / TSN_BYTES);
      return {
        ...(chunks.find((chunk) => chunk.outcome === outcome) as Retransmission),
        seq: seqAdd(this.open.seq, relativeSeq),
        relativeSeq,
        length: this.resentBytes.get(frame) ?? 0,
        trigger: first.trigger,
      };
    });
    let at = 0;
    const episodes = found.episodes.map((episode) => {
      const chunks = found.retransmissions.slice(at, at + episode.retransmissions);
      at += chunks.length;
      return { ...episode, retransmissions: new Set(chunks.map(({ frame }) => frame)).size };
    });
    const scaled = (units: number): number => Math.round(units * this.bytesPerUnit);
    return {
      ...found,
      segments: this.sends,
      bytes: this.bytes,
      ackedBytes: scaled(found.ackedBytes),
      mostFlightBytes: scaled(found.mostFlightBytes),
      timing: { ...found.timing, limitingWindowBytes: scaled(found.timing.limitingWindowBytes) },
      retransmissions,
      episodes,
    };
  }

  private take(event: OpenEvent | SendEvent | AckEvent): void {
    if (this.diagnosis.gaps) this.cannotJudge(MISSED);
    if (event.timeUs < this.lastUs) {
      this.cannotJudge("the capture's clock stepped back");
      this.diagnosis.onClockStep();
    }
    this.lastUs = Math.max(this.lastUs, event.timeUs);
    this.judge.take(event);
  }
}
