import { mix } from '../../../../spec/hash.js';
import type { Range } from '../../../../spec/ranges.js';
import type { Datagram } from '../../../../spec/wire/ip.js';
import type { TcpHeader } from '../../../../spec/wire/tcp.js';

const SLOTS = 2 ** 11;
/** A slot holds the two halves of a fingerprint, the low bits of the time, and the count over the hop limit. */
const FIELDS = 4;

function slotOf(table: Int32Array, low: number, high: number): number {
  for (let slot = high & (SLOTS - 1); ; slot = (slot + 1) & (SLOTS - 1)) {
    const at = slot * FIELDS;
    if (table[at] === 0 || (table[at] === low && table[at + 1] === high)) return at;
  }
}

/**
 * Remembers the last five hundred to a thousand packets, to tell when a capture holds one packet twice.
 * It keeps two open hash tables, and empties the older one each time that the newer has filled.
 */
export class RecentPackets {
  private newer = new Int32Array(SLOTS * FIELDS);
  private older = new Int32Array(SLOTS * FIELDS);
  private entries = 0;
  /** About the packet last noted: how long ago its first like was seen, and with what hop limit. */
  sinceUs = 0;
  firstHopLimit = 0;

  /** Returns how many packets with the same header came in the `withinUs` before this one. */
  note(
    connectionKey: number,
    datagram: Datagram,
    header: TcpHeader,
    timeUs: number,
    withinUs: number,
  ): number {
    let low = mix(mix(connectionKey, header.seq), (datagram.id << 16) | header.window);
    for (let index = 0; index < header.sack.length; index++) {
      const block = header.sack[index] as Range;
      low = mix(mix(low, block[0]), block[1]);
    }
    const high = mix(
      mix(mix(mix(low, header.ack), header.tsval), (header.length << 8) | header.flags),
      header.tsecr,
    );
    // 0 marks an empty slot.
    low = mix(low, header.ack) | 1;

    if (this.entries === SLOTS / 4) this.turn();
    let table = this.newer;
    let at = slotOf(table, low, high);
    if (table[at] === 0) {
      const oldAt = slotOf(this.older, low, high);
      if (this.older[oldAt] === 0) this.entries++;
      else {
        table = this.older;
        at = oldAt;
      }
    }
    if (table[at] !== 0) {
      const seen = table[at + 3] as number;
      this.sinceUs = Math.abs((timeUs - (table[at + 2] as number)) | 0);
      this.firstHopLimit = seen & 255;
      table[at + 3] = seen + 256;
      if (this.sinceUs <= withinUs) return seen >>> 8;
    }
    table[at] = low;
    table[at + 1] = high;
    table[at + 2] = timeUs;
    table[at + 3] = 256 + datagram.hopLimit;
    return 0;
  }

  private turn(): void {
    [this.newer, this.older] = [this.older.fill(0), this.newer];
    this.entries = 0;
  }
}
