import { mix } from '../../../spec/hash.js';
import type { Ack, PacketOptions } from '../../../spec/packet.js';
import type { Range } from '../../../spec/ranges.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { AssociationView, DataChunk, PathWindow } from '../../../spec/sctp.js';
import { NO_ACTS, type TraceEvent } from '../../../spec/trace.js';
import { play, type Subject } from '../trial.js';
import { Cutoff } from './cutoff.js';

/** A hash of all that a machine can change in a trace. A mutant is judged only where it differs. */
export class Fingerprint {
  hash = 0;

  readonly take = (event: TraceEvent): void => {
    this.mix(event.timeUs);
    this.mix(event.type.charCodeAt(0) + (event.type.length << 8));
    this.mix(event.path);
    switch (event.type) {
      case 'window':
        this.mixWindow(event);
        for (const act of event.acts ?? NO_ACTS) this.mixText(act);
        if (event.association !== undefined) this.mixAssociation(event.association);
        break;
      case 'send':
        this.mix(event.seq);
        this.mix(event.length);
        this.mix(event.tsval);
        this.mixOptions(event.options);
        if (event.chunks !== undefined) for (const chunk of event.chunks) this.mixChunk(chunk);
        break;
      case 'ack':
      case 'reply':
        this.mixAck(event);
        break;
      case 'fate':
        this.mix(event.id);
        this.mixText(event.fate);
        break;
      case 'deliver':
        this.mixChunk(event.chunk);
        break;
      case 'fault':
        this.mixText(event.network);
        this.mix(event.untilUs);
        break;
      case 'end':
        this.mix(Number(event.complete));
    }
  };

  mix(value = -1): void {
    this.hash = mix(this.hash, value);
  }

  private mixText(text: string): void {
    for (let at = 0; at < text.length; at++) this.mix(text.charCodeAt(at));
  }

  private mixOptions(options: PacketOptions | undefined): void {
    if (options !== undefined) this.mixText(JSON.stringify(options));
  }

  private mixRanges(ranges: readonly Range[]): void {
    this.mix(ranges.length);
    for (const range of ranges) {
      this.mix(range[0]);
      this.mix(range[1]);
    }
  }

  private mixAck(ack: Ack): void {
    this.mix(ack.ack);
    this.mix(ack.window);
    this.mix(ack.length);
    this.mix(ack.tsval);
    this.mix(ack.tsecr);
    this.mixRanges(ack.sack);
    this.mixOptions(ack.options);
    if (ack.duplicates !== undefined) for (const tsn of ack.duplicates) this.mix(tsn);
    if (ack.nonRenegable === undefined) return;
    this.mix(Number(ack.nonRenegable.isAll));
    this.mixRanges(ack.nonRenegable.blocks);
  }

  private mixChunk({ tsn, length, stream, ssn, isUnordered }: DataChunk): void {
    for (const value of [tsn, length, stream, ssn, Number(isUnordered)]) this.mix(value);
  }

  private mixWindow({ cwnd, ssthresh }: PathWindow): void {
    this.mix(cwnd);
    this.mix(ssthresh);
  }

  private mixAssociation({ paths, acts, queuedBytes }: AssociationView): void {
    this.mix(queuedBytes);
    for (const path of paths) this.mixWindow(path);
    for (const act of acts) this.mixText(act);
  }
}

/** The fingerprint of one run, which costs far less than a judge. */
export function fingerprintOf(subject: Subject, scenario: Scenario): number {
  const fingerprint = new Fingerprint();
  const cutoff = new Cutoff();
  const take = (event: TraceEvent): void => {
    cutoff.take(event);
    fingerprint.take(event);
  };
  if (play(subject, scenario, take) !== undefined) fingerprint.mix(-1);
  return fingerprint.hash;
}
