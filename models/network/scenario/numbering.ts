import type { Segment } from '../../../spec/packet.js';
import type { Rule } from '../../../spec/scenario/rules.js';
import { seqAdd, seqAfter } from '../../../spec/sequence.js';

/** A data packet as a scenario's rules name it. */
export interface PacketName {
  /** The packet of new data that first carried its first byte, counted from 1. */
  readonly segment: number;
  /** 1 for the original. */
  readonly copy: number;
  /** Counts all retransmissions from 1; 0 for an original. */
  readonly retransmission: number;
  /** Counted from 1. */
  readonly path: number;
}

/** Gives each data packet its name, in the order of sending. */
export class Numbering {
  private readonly ends: number[] = [];
  private readonly copies: number[] = [];
  private retransmissions = 0;

  /** `highest` is the first sequence number that has not been sent. */
  constructor(public highest: number) {}

  name({ seq, length, chunks, path: index = 0 }: Segment): PacketName {
    const path = index + 1;
    const end = chunks === undefined ? seqAdd(seq, length) : seqAdd(chunks.at(-1)?.tsn ?? seq, 1);
    if (seqAfter(end, this.highest)) {
      this.highest = end;
      this.ends.push(end);
      return { segment: this.copies.push(1), copy: 1, retransmission: 0, path };
    }
    const segment = this.segmentAt(seq);
    const copy = (this.copies[segment - 1] ?? 1) + 1;
    if (segment <= this.copies.length) this.copies[segment - 1] = copy;
    return { segment, copy, retransmission: ++this.retransmissions, path };
  }

  /** The segment that holds `seq`, or one past the last. */
  segmentAt(seq: number): number {
    let low = 0;
    let high = this.ends.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (seqAfter(this.ends[middle] as number, seq)) high = middle;
      else low = middle + 1;
    }
    return low + 1;
  }
}

/** Whether a rule picks this data packet. */
export function hitsData(rule: Rule, name: PacketName): boolean {
  if (rule.target === 'segment')
    return rule.copy === name.copy && name.segment >= rule.first && name.segment <= rule.last;
  if (rule.target === 'path') return name.path >= rule.first && name.path <= rule.last;
  return (
    rule.target === 'retransmission' && name.retransmission >= rule.first && name.retransmission <= rule.last
  );
}
