import { type Ack, NO_BLOCKS, type Segment } from '../../../spec/packet.js';
import type { Packing } from './packet.js';

const HAS_TSVAL = 1;
const HAS_TSECR = 2;

function packSegment({ seq, length, tsval, options }: Segment, words: Int32Array, at: number): boolean {
  words[at] = tsval === undefined ? 0 : HAS_TSVAL;
  words[at + 1] = tsval ?? 0;
  words[at + 2] = length;
  words[at + 3] = seq;
  return options === undefined;
}

function packAck(ack: Ack, words: Int32Array, at: number): boolean {
  const { tsval, tsecr } = ack;
  words[at] = (tsval === undefined ? 0 : HAS_TSVAL) | (tsecr === undefined ? 0 : HAS_TSECR);
  words[at + 1] = tsval ?? 0;
  words[at + 2] = ack.length;
  words[at + 3] = ack.ack;
  words[at + 4] = ack.window;
  words[at + 5] = tsecr ?? 0;
  return ack.options === undefined && ack.sack.length === 0;
}

function unpack(isAck: boolean, words: Int32Array, at: number): Segment | Ack {
  const has = words[at] as number;
  const tsval = has & HAS_TSVAL ? (words[at + 1] as number) >>> 0 : undefined;
  const length = words[at + 2] as number;
  const seq = (words[at + 3] as number) >>> 0;
  if (!isAck) return { seq, length, tsval, options: undefined };
  const window = words[at + 4] as number;
  const tsecr = has & HAS_TSECR ? (words[at + 5] as number) >>> 0 : undefined;
  return { ack: seq, window, sack: NO_BLOCKS, length, tsval, tsecr, options: undefined };
}

/** Packs the segments and ACKs that have no SACK block and no option of an algorithm's own. */
export const TCP_PACKING: Packing = {
  pack: (isAck, content, words, at) =>
    isAck ? packAck(content as Ack, words, at) : packSegment(content as Segment, words, at),
  unpack,
};
