import { mix } from '../../../../spec/hash.js';
import { SECOND_US } from '../../../../spec/units.js';
import { decodeIcmpError } from '../../../../spec/wire/icmp.js';
import { Datagram, protocolName } from '../../../../spec/wire/ip.js';
import { decodeTcp, TcpHeader } from '../../../../spec/wire/tcp.js';
import type { Flows } from '../flows.js';
import type { Transport } from '../packets.js';
import { Connection } from './connection.js';
import { RecentPackets } from './recent-packets.js';

/** A closed connection waits this long for late packets. */
const LINGER_US = 10 * SECOND_US;
/** Beyond this many, the half that has been silent longest is given up. */
const MOST_CONNECTIONS = 50_000;
/** Of those that have been reported, only the latest so many do. */
const MOST_FINISHED = 512;
const LEAST_PACKETS_BETWEEN_SWEEPS = 2 ** 14;

/** The same for both directions, and small enough for a map to hold without boxing. */
function keyOf({ view, addressAt, addressBytes }: Datagram, header: TcpHeader): number {
  const from = mix(mix(1, view.getInt32(addressAt + addressBytes - 4)), header.sourcePort);
  const to = mix(mix(1, view.getInt32(addressAt + 2 * addressBytes - 4)), header.destinationPort);
  return (from + to) >> 2;
}

/** Sorts TCP packets into connections, and lets each go when it has ended. */
export class TcpTransport implements Transport {
  private readonly header = new TcpHeader();
  private readonly recent = new RecentPackets();
  private readonly table = new Map<number, Connection>();
  private last: Connection | undefined = undefined;
  /** A ring. */
  private readonly finished: Connection[] = [];
  private finishes = 0;
  private readonly quoted = new Datagram();
  private nowUs = 0;
  private packetsToSweep = LEAST_PACKETS_BETWEEN_SWEEPS;

  constructor(private readonly flows: Flows) {}

  take(datagram: Datagram, timeUs: number, frame: number): string | undefined {
    const { header } = this;
    const failure = decodeTcp(datagram, header);
    if (failure !== undefined) return failure;
    this.nowUs = timeUs;
    if (--this.packetsToSweep === 0) this.sweep(timeUs);
    const key = keyOf(datagram, header);
    // Packets come in bursts, so the last connection is tried first.
    let connection = this.last?.key === key ? this.last : this.table.get(key);
    let from = connection?.sourceOf(datagram, header, true);
    if (connection !== undefined && from === undefined) {
      connection = this.find(datagram);
      from = connection?.sourceOf(datagram, header, false);
    }
    if (connection === undefined || from === undefined) {
      connection = this.add(datagram);
      from = connection.first;
    }
    if (connection.isCopy(from, datagram, header, timeUs, this.recent)) return 'captured twice';
    if (connection.isSupersededBy(from, header)) {
      this.remove(connection);
      connection = this.add(datagram);
      from = connection.first;
      this.recent.note(from, datagram, header, timeUs);
    }
    this.last = connection;
    connection.heardUs = timeUs;
    if (connection.isFinished) return undefined;
    connection.take(from, datagram, header, timeUs, frame);
    if (connection.isFinished) this.retire(connection);
    return undefined;
  }

  /** Takes an ICMP message, which may be an error about a connection. */
  takeIcmp(datagram: Datagram, timeUs: number, frame: number): string | undefined {
    const { header, quoted } = this;
    const error = decodeIcmpError(datagram, quoted);
    if (error !== undefined) {
      header.sourcePort = error.sourcePort;
      header.destinationPort = error.destinationPort;
      header.flags = 0;
    }
    const connection = error && this.find(quoted);
    const from = connection?.sourceOf(quoted, header, false);
    if (!error || !connection || !from) return protocolName(datagram.protocol);
    connection.takeIcmp(from, error, timeUs, frame);
    return undefined;
  }

  end(): void {
    for (const connection of this.connections()) connection.finish(this.nowUs);
  }

  private find(datagram: Datagram): Connection | undefined {
    const { header } = this;
    const head = this.table.get(keyOf(datagram, header));
    for (let each = head; each; each = each.next) if (each.sourceOf(datagram, header, true)) return each;
    for (let each = head; each; each = each.next) if (each.sourceOf(datagram, header, false)) return each;
    return undefined;
  }

  private add(datagram: Datagram): Connection {
    const key = keyOf(datagram, this.header);
    const connection = new Connection(key, datagram, this.header, this.flows);
    connection.next = this.table.get(key);
    this.table.set(key, connection);
    return connection;
  }

  private retire(connection: Connection): void {
    const at = this.finishes++ % MOST_FINISHED;
    const oldest = this.finished[at];
    if (oldest) this.remove(oldest);
    this.finished[at] = connection;
  }

  private remove(connection: Connection): void {
    const { key, next } = connection;
    connection.finish(this.nowUs);
    this.last = undefined;
    for (let before = this.table.get(key); before; before = before.next)
      if (before.next === connection) before.next = next;
    if (this.table.get(key) !== connection) return;
    if (next) this.table.set(key, next);
    else this.table.delete(key);
  }

  private connections(): Connection[] {
    const all: Connection[] = [];
    for (const head of this.table.values())
      for (let connection: Connection | undefined = head; connection; connection = connection.next)
        all.push(connection);
    return all;
  }

  private sweep(nowUs: number): void {
    const kept: Connection[] = [];
    for (const connection of this.connections()) {
      if (connection.isClosed && nowUs - connection.heardUs > LINGER_US) this.remove(connection);
      else kept.push(connection);
    }
    this.packetsToSweep = LEAST_PACKETS_BETWEEN_SWEEPS;
    if (kept.length <= MOST_CONNECTIONS) return;
    kept.sort((a, b) => Number(b.isClosed) - Number(a.isClosed) || a.heardUs - b.heardUs);
    for (const connection of kept.slice(0, kept.length / 2)) {
      if (!connection.isClosed)
        this.flows.warnings.add(
          `over ${MOST_CONNECTIONS} connections were open at once, so long-silent ones may appear as two flows`,
        );
      this.remove(connection);
    }
  }
}
