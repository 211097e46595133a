import { mix } from '../../../../spec/hash.js';
import type { Range } from '../../../../spec/ranges.js';
import type { Datagram } from '../../../../spec/wire/ip.js';
import type { TcpHeader } from '../../../../spec/wire/tcp.js';

const SLOTS = 2 ** 10;
/** A slot holds a sequence number, a fingerprint of the rest, the low bits of the time, the hop limit and a link. */
const FIELDS = 5;

/** One end of a connection, whose packets the ring links to each other. */
export interface ConnectionEnd {
  /** The number of its latest packet in the ring; 0 for none. */
  lastNoted: number;
}

/** Remembers the last thousand packets in a ring, to tell when a capture holds one packet twice. */
export class RecentPackets {
  private readonly ring = new Int32Array(SLOTS * FIELDS);
  private noted = 0;
  /** About the packet last counted: how long ago its first like was seen, and with what hop limit. */
  sinceUs = 0;
  firstHopLimit = 0;

  note(from: ConnectionEnd, datagram: Datagram, header: TcpHeader, timeUs: number): void {
    let print = mix(mix(header.ack, (datagram.id << 16) | header.window), header.tsval);
    print = mix(print ^ header.tsecr, (header.length << 8) | header.flags);
    for (let index = 0; index < header.sack.length; index++) {
      const block = header.sack[index] as Range;
      print = mix(mix(print, block[0]), block[1]);
    }
    const { ring } = this;
    const at = (++this.noted & (SLOTS - 1)) * FIELDS;
    ring[at] = header.seq;
    ring[at + 1] = print;
    ring[at + 2] = timeUs;
    ring[at + 3] = datagram.hopLimit;
    ring[at + 4] = Math.min(this.noted - from.lastNoted, SLOTS);
    from.lastNoted = this.noted;
  }

  /** How many packets with the same header as the last that was noted came in the `withinUs` before it. */
  countLikes(withinUs: number): number {
    const { ring, noted } = this;
    const last = (noted & (SLOTS - 1)) * FIELDS;
    let likes = 0;
    for (let back = ring[last + 4] as number; back < Math.min(SLOTS, noted); ) {
      const at = ((noted - back) & (SLOTS - 1)) * FIELDS;
      const sinceUs = Math.abs(((ring[last + 2] as number) - (ring[at + 2] as number)) | 0);
      if (sinceUs > withinUs) break;
      if (ring[at] === ring[last] && ring[at + 1] === ring[last + 1]) {
        likes++;
        this.sinceUs = sinceUs;
        this.firstHopLimit = ring[at + 3] as number;
      }
      back += ring[at + 4] as number;
    }
    return likes;
  }
}
