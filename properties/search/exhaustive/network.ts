import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Ack, Segment } from '../../../spec/packet.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { AckEvent, SendEvent } from '../../../spec/trace.js';
import type { Subject } from '../trial.js';
import { SEARCHED_CLASSES } from './bounds.js';
import type { ChoiceRecorder } from './choice-recorder.js';
import { Ends, NEVER } from './ends.js';
import { type Fault, Menu } from './menu.js';
import { type Handover, playPrefix } from './prefix.js';
import type { Trail } from './trail.js';
import {
  book,
  canBeReleased,
  newPath,
  OF_PREFIX,
  overtake,
  type Packet,
  type Path,
  stallAcks,
  type World,
} from './world.js';

/** Timers in a row that a sender gets to make progress, and when it has nothing left to deliver. */
const PATIENCE = { timers: 16, timersWhenDone: 3 };

/** A network that leaves every decision to a trail of choices. Its times are exactly a scenario's. */
export class ChoiceNetwork {
  readonly ends: Ends;
  /** The connection, with nothing written yet or as a prefix has left it. Steps change a world in place. */
  readonly opened: World;
  private readonly menu: Menu;
  private path: Path = newPath();

  /** With `lastSegments` the scenario is a prefix: it plays as it is written until only that many are left to send. */
  constructor(
    subject: Subject,
    private readonly scenario: Scenario,
    network: readonly NetworkClass[],
    private readonly trail: Trail,
    private readonly recorder?: ChoiceRecorder,
    lastSegments?: number,
  ) {
    this.menu = new Menu(network);
    this.ends = new Ends(subject, scenario, this);
    this.opened =
      lastSegments === undefined ? this.ends.opened(this.path) : this.afterPrefix(subject, lastSegments);
  }

  private afterPrefix(subject: Subject, segments: number): World {
    const { judge } = this.ends;
    const handover = playPrefix(subject, this.scenario, segments, judge.take) as Handover;
    this.recorder?.resume(handover);
    return this.ends.opened({ ...handover.path, arrivals: judge.state.step.arrivals }, handover);
  }

  /** When the sender's timer is due, in the world of the last step. */
  wakeUs(): number {
    const { ledger } = this.ends.judge;
    const patience = ledger.una < ledger.written ? PATIENCE.timers : PATIENCE.timersWhenDone;
    return this.path.idleTimers < patience ? (this.ends.sender.wakeUs() ?? NEVER) : NEVER;
  }

  /** Lets one thing happen. False is the end of the run. */
  step(world: World): boolean {
    const { ends } = this;
    ends.enter(world);
    this.path = world.path;
    if (world.ledger.written === 0) {
      for (const { bytes } of this.scenario.writes) ends.give({ type: 'write', timeUs: 0, bytes });
    } else if (!this.move(world.path)) {
      ends.judge.take({ type: 'end', timeUs: world.path.nowUs, complete: true });
      return false;
    }
    world.path.arrivals = ends.judge.state.step.arrivals;
    return true;
  }

  send({ seq, length, tsval, options }: Segment): void {
    const { path } = this;
    const { judge } = this.ends;
    const timeUs = path.nowUs;
    const event: SendEvent = { type: 'send', timeUs, id: ++path.sends, seq, length, tsval, options };
    judge.take(event);
    this.recorder?.sent(event);
    if (this.choose(this.menu.onSending) === undefined) {
      const atUs = Math.max(timeUs + Math.ceil(this.scenario.rttUs / 2), path.dataFreeAtUs);
      path.dataFreeAtUs = atUs + this.scenario.gapUs;
      book(path, { event, number: event.id, atUs, inOrderAtUs: atUs, isClone: false, isOvertaken: false });
    } else {
      this.recorder?.lost(event, event.id);
      judge.take({ type: 'fate', timeUs, id: event.id, seq, length, fate: 'lost-to-congestion' });
    }
  }

  reply({ ack, window, sack, length, tsval, tsecr, options }: Ack): void {
    const { path } = this;
    const timeUs = path.nowUs;
    this.ends.judge.take({ type: 'reply', timeUs, ack, window, sack, length, tsval, tsecr, options });
    const event: AckEvent = { type: 'ack', timeUs, ack, window, sack, length, tsval, tsecr, options };
    let atUs = timeUs + Math.floor(this.scenario.rttUs / 2);
    if (atUs <= path.stalledUntilUs) atUs = path.stalledUntilUs += this.scenario.gapUs;
    book(path, { event, number: ++path.acks, atUs, inOrderAtUs: atUs, isClone: false, isOvertaken: false });
  }

  private move(path: Path): boolean {
    const head = path.agenda[0];
    const wakeUs = this.wakeUs();
    const peerUs = this.ends.receiver.wakeUs() ?? NEVER;
    const timerUs = Math.min(wakeUs, peerUs);
    const isPacketNext = head !== undefined && head.atUs <= timerUs;
    if (path.held.length > 0 && (isPacketNext || head === undefined) && this.release(head, timerUs))
      return true;
    if (isPacketNext) this.arrive(head, wakeUs);
    else if (timerUs === NEVER) return false;
    else {
      path.nowUs = Math.max(path.nowUs, timerUs);
      overtake(path, 'timer');
      if (timerUs === peerUs) this.ends.receiver.onTimer(path.nowUs);
      else {
        path.idleTimers++;
        this.ends.give({ type: 'timer', timeUs: path.nowUs });
      }
    }
    return true;
  }

  private release(head: Packet | undefined, timerUs: number): boolean {
    const { path } = this;
    // A prefix can leave packets that arrive at one instant, and no delay puts another between those.
    if (head !== undefined && head.atUs <= path.nowUs + 1) return false;
    const isForced = head === undefined && timerUs === NEVER;
    const ready = path.held.filter((packet) => isForced || canBeReleased(packet, head));
    const pick = isForced ? this.trail.pick(ready.length) : this.trail.pick(ready.length + 1) - 1;
    if (pick < 0) return false;
    const packet = ready[pick] as Packet;
    path.held.splice(path.held.indexOf(packet), 1);
    if (head !== undefined) path.nowUs = Math.max(path.nowUs, head.atUs - this.scenario.gapUs);
    path.nowUs = this.soonUs(timerUs);
    path.idleTimers = 0;
    this.deliver(packet);
    return true;
  }

  /** A moment before anything else is due. */
  private soonUs(timerUs: number): number {
    const { nowUs, agenda } = this.path;
    return Math.ceil((nowUs + Math.min(nowUs + this.scenario.gapUs, agenda[0]?.atUs ?? NEVER, timerUs)) / 2);
  }

  private arrive(packet: Packet, wakeUs: number): void {
    const { path, menu } = this;
    const onAck = wakeUs === NEVER ? menu.onAckWithoutTimer : menu.onAck;
    const fault =
      packet.isClone || packet.number === OF_PREFIX
        ? undefined
        : this.choose(packet.event.type === 'send' ? menu.onData : onAck);
    if (fault?.does === 'stall') {
      stallAcks(path, wakeUs, this.scenario.gapUs);
      return;
    }
    path.agenda.shift();
    path.nowUs = packet.atUs;
    if (fault?.does === 'lose') {
      this.recorder?.lost(packet.event, packet.number);
      return;
    }
    if (!packet.isClone) this.recorder?.due(packet);
    if (fault?.does === 'copy') path.agenda.unshift({ ...packet, isClone: true, atUs: this.soonUs(wakeUs) });
    if (fault?.does !== 'hold') this.deliver(packet);
    if (fault?.does === 'hold' || fault?.does === 'hold-copy')
      path.held.push({ ...packet, isClone: fault.does === 'hold-copy' });
  }

  private deliver(packet: Packet): void {
    const { path, ends } = this;
    const { event } = packet;
    this.recorder?.delivered(packet, path.nowUs);
    if (path.held.length > 0) overtake(path, event.type);
    if (event.type === 'send') ends.receive(path.nowUs, event, packet.isClone);
    else {
      const { una } = ends.judge.ledger;
      const { ack, window, sack, length, tsval, tsecr, options } = event;
      ends.give({ type: 'ack', timeUs: path.nowUs, ack, window, sack, length, tsval, tsecr, options });
      if (ends.judge.ledger.una > una) path.idleTimers = 0;
    }
  }

  /** No fault, or one of those that can still be afforded. */
  private choose(byFaultsLeft: readonly (readonly Fault[])[]): Fault | undefined {
    const { path } = this;
    if (path.faultsLeft === 0) return undefined;
    const faults = byFaultsLeft[path.faultsLeft] as readonly Fault[];
    const pick = this.trail.pick(faults.length + 1);
    if (pick === 0) return undefined;
    const fault = faults[pick - 1] as Fault;
    path.faultsLeft -= fault.cost;
    path.struck |= 1 << SEARCHED_CLASSES.indexOf(fault.network);
    path.idleTimers = 0;
    this.ends.judge.take({ type: 'fault', timeUs: path.nowUs, network: fault.network, note: fault.does });
    return fault;
  }
}
