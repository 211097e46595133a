import { ReceiverHost } from '../../../models/host/receiver.js';
import { SenderHost } from '../../../models/host/sender.js';
import { openingOf, receiverSettingsOf } from '../../../models/network/scenario/opening.js';
import { connectionOf } from '../../../models/network/scenario/run.js';
import type { Ack, Segment } from '../../../spec/packet.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import {
  type AckEvent,
  DISCARDED_ACK,
  type SendEvent,
  type TimerEvent,
  type WriteEvent,
} from '../../../spec/trace.js';
import { Judge } from '../../invariants/judge.js';
import type { Subject } from '../trial.js';
import type { Path, World } from './world.js';

export const NEVER = Number.POSITIVE_INFINITY;

/** Where the hosts' packets go. */
export interface Ports {
  send(segment: Segment): void;
  reply(ack: Ack): void;
}

/** Both keep what is acknowledged for a while, which would tell equal states apart, and use its entries again. */
function dropAcknowledged(tcb: World['sender']['tcb'], ledger: World['ledger']): void {
  for (; tcb.queueHead > 0; tcb.queueHead--) tcb.queue.shift();
  for (; ledger.head > 0; ledger.head--) ledger.pieces.shift();
  for (; ledger.resendsHead > 0; ledger.resendsHead--) ledger.resends.shift();
}

/** The sender, the receiver and the judge, which act on whichever world they were last given. */
export class Ends {
  readonly judge: Judge;
  readonly sender: SenderHost;
  readonly receiver: ReceiverHost;
  private readonly groups: Subject['groups'];
  private world: World | undefined = undefined;

  constructor({ profile, groups, properties }: Subject, scenario: Scenario, ports: Ports) {
    this.groups = groups;
    this.judge = new Judge(properties, profile.laws);
    const options = scenario.options ?? profile.needs;
    const settings = receiverSettingsOf(scenario, options);
    this.judge.take(openingOf(settings));
    this.receiver = new ReceiverHost(groups.receiver, settings, (ack) => ports.reply(ack));
    this.sender = new SenderHost(groups.sender, connectionOf(scenario, options), (segment) =>
      ports.send(segment),
    );
    this.settle(0);
  }

  /** The world as it is when the connection opens, or with the hosts that a prefix has left. */
  opened(path: Path, { sender, receiver }: Pick<World, 'sender' | 'receiver'> = this): World {
    const { judge } = this;
    dropAcknowledged(sender.tcb, judge.ledger);
    return {
      sender: { tcb: sender.tcb, slots: sender.slots },
      receiver: { tcb: receiver.tcb, slots: receiver.slots },
      ledger: judge.state.ledger,
      monitors: judge.state.monitors,
      path,
    };
  }

  enter(world: World): void {
    if (world === this.world) return;
    this.world = world;
    this.sender.restore(world.sender);
    this.receiver.restore(world.receiver);
    const { step } = this.judge.state;
    step.arrivals = world.path.arrivals;
    this.judge.state = { ledger: world.ledger, monitors: world.monitors, step };
  }

  /** Gives the sender one input, and has its answer judged. */
  give(input: WriteEvent | AckEvent | TimerEvent): void {
    const { sender } = this;
    if (input.type === 'ack' && this.groups.sender.screens && !sender.admits(input.timeUs, input)) {
      this.judge.take({ type: 'fault', timeUs: input.timeUs, network: 'ack-loss', note: DISCARDED_ACK });
      return;
    }
    this.judge.take(input);
    if (input.type === 'ack') sender.onAck(input.timeUs, input);
    else if (input.type === 'write') sender.onWrite(input.timeUs, input.bytes);
    else sender.onTimer(input.timeUs);
    this.settle(input.timeUs);
  }

  receive(timeUs: number, send: SendEvent, isClone: boolean): void {
    const { id, seq, length } = send;
    const isAdmitted = !this.groups.receiver.screens || this.receiver.admits(timeUs, send);
    const fate = isAdmitted ? 'delivered' : 'refused';
    if (!isClone) this.judge.take({ type: 'fate', timeUs, id, seq, length, fate });
    if (isAdmitted) this.receiver.onSegment(timeUs, send);
    else this.receiver.acknowledge();
  }

  private settle(timeUs: number): void {
    const { tcb } = this.sender;
    const { ledger } = this.judge;
    this.judge.take({
      type: 'window',
      timeUs,
      cwnd: tcb.cwnd,
      ssthresh: tcb.ssthresh,
      acts: this.sender.acts,
    });
    dropAcknowledged(tcb, ledger);
  }
}
