import type { Property } from '../../invariants/property.js';
import type { Subject } from '../trial.js';
import { isOrderOnly, ORDER_ONLY_PROPERTIES } from './bounds.js';
import { type Treatment, Walker } from './walker.js';
import { Words } from './words.js';
import { copyPath, type Packet, type Path, type World } from './world.js';

const CONSTANTS = new Set(['settings', 'knows']);
/** Counters, the clock, what is read only in the step that sets it, and what the path's own key holds. */
const FORGOTTEN = new Set([
  'lastSendId',
  'signalSendId',
  'tsval',
  'lastSentSeq',
  'lastSentLength',
  'struck',
  'recent',
  'troubleEdge',
  'earnedEdge',
]);

const exactly = (name: string): Treatment => (CONSTANTS.has(name) ? 'constant' : 'whole');

/** How a field of this name enters a key that holds no durations. */
export function byOrder(name: string): Treatment {
  if (FORGOTTEN.has(name) || name === 'initialTsval') return 'omitted';
  if (name.endsWith('Us')) return 'presence';
  return /Tsval$|Ts$|^tsRecent$/.test(name) ? 'ranked' : exactly(name);
}

/** Copies worlds, and reduces them to keys. With `isOrderOnly` a key holds no time but the order of things. */
export class Keys {
  readonly words = new Words();
  private readonly sender: Walker;
  private readonly receiver: Walker;
  private readonly ledger: Walker;
  private readonly options: Walker;
  private readonly monitors: readonly Walker[];
  private readonly isKeyed: readonly boolean[];

  constructor(
    properties: readonly Property[],
    private readonly isOrderOnly: boolean,
  ) {
    const walker = (): Walker => new Walker(isOrderOnly ? byOrder : exactly);
    this.sender = walker();
    this.receiver = walker();
    this.ledger = walker();
    this.options = walker();
    this.monitors = properties.map(walker);
    this.isKeyed = properties.map(({ id }) => !isOrderOnly || ORDER_ONLY_PROPERTIES.has(id));
  }

  copy({ sender, receiver, ledger, monitors, path }: World): World {
    const copies = monitors.slice();
    for (let at = 0; at < copies.length; at++)
      copies[at] = (this.monitors[at] as Walker).copy(copies[at] as object | null);
    return {
      sender: this.sender.copy(sender),
      receiver: this.receiver.copy(receiver),
      ledger: this.ledger.copy(ledger),
      monitors: copies,
      path: copyPath(path),
    };
  }

  /** Leaves the key in `words`. The faults that are left are no part of it. `wakeUs` is the sender's timer. */
  write({ sender, receiver, ledger, monitors, path }: World, wakeUs: number): void {
    const { words } = this;
    words.clear();
    this.sender.write(sender, words);
    this.receiver.write(receiver, words);
    this.ledger.write(ledger, words);
    for (let at = 0; at < monitors.length; at++)
      if (this.isKeyed[at]) (this.monitors[at] as Walker).write(monitors[at], words);
    this.writePath(path, wakeUs);
    words.seal();
  }

  private writePath(path: Path, wakeUs: number): void {
    const { words } = this;
    words.add(path.struck);
    words.add(path.idleTimers);
    words.add(path.arrivals);
    words.add(path.held.length);
    for (const packet of path.held) this.writePacket(packet);
    for (const packet of path.agenda) {
      words.add(this.isOrderOnly ? Number(packet.atUs > wakeUs) : packet.atUs);
      this.writePacket(packet);
    }
    if (this.isOrderOnly) return;
    for (const value of [path.nowUs, path.dataFreeAtUs, path.stalledUntilUs, path.sends]) words.add(value);
  }

  private writePacket({ event, isClone, isOvertaken }: Packet): void {
    const { words } = this;
    words.add((event.type === 'send' ? 4 : 8) + (isClone ? 2 : 0) + (isOvertaken ? 1 : 0));
    if (!this.isOrderOnly) this.options.write(event, words);
    else if (event.type === 'send') {
      words.add(event.seq);
      words.add(event.length);
      words.addRanked(event.tsval);
    } else {
      words.add(event.ack);
      words.add(event.window);
      words.addRanked(event.tsecr);
      this.options.write(event.sack, words);
    }
  }
}

const known = new WeakMap<Subject, Keys>();

/** Searches of one subject share their generated code, which V8 has then compiled. */
export function keysOf(subject: Subject, hasPrefix = false): Keys {
  // A prefix can hold idle times and delayed ACKs, for which durations decide more than when the timer fires.
  if (hasPrefix) return new Keys(subject.properties, false);
  const keys = known.get(subject) ?? new Keys(subject.properties, isOrderOnly(subject.profile));
  known.set(subject, keys);
  return keys;
}
