import { Numbering, type PacketName } from '../../../models/network/scenario/numbering.js';
import type { ActionName, Rule } from '../../../spec/scenario/rules.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { SendEvent } from '../../../spec/trace.js';
import type { Handover } from './prefix.js';
import { OF_PREFIX, type Packet } from './world.js';

/** Writes down the choices of one run as the rules that make a scenario's network do the same. */
export class ChoiceRecorder {
  readonly rules: Rule[] = [];
  private readonly numbering: Numbering;
  private readonly names: PacketName[] = [];
  private lastAckAtUs = 0;

  constructor(private readonly scenario: Scenario) {
    this.numbering = new Numbering(scenario.seq);
  }

  /** Goes on from a prefix, whose rules are in the scenario already. */
  resume({ sends, path }: Handover): void {
    for (const send of sends) this.sent(send);
    this.lastAckAtUs = path.stalledUntilUs;
  }

  sent(send: SendEvent): void {
    this.names[send.id] = this.numbering.name(send);
  }

  lost(event: Packet['event'], number: number): void {
    this.note('lose', { event, number }, 0);
  }

  /** A packet's turn has come. An ACK that is later than those before it explain has been stalled. */
  due(packet: Packet): void {
    if (packet.event.type !== 'ack' || packet.number === OF_PREFIX) return;
    const stallUs =
      packet.atUs - Math.max(packet.event.timeUs + Math.floor(this.scenario.rttUs / 2), this.lastAckAtUs);
    this.lastAckAtUs = packet.atUs;
    if (stallUs > 0) this.note('stall', packet, stallUs);
  }

  delivered(packet: Packet, atUs: number): void {
    if (packet.number === OF_PREFIX) return;
    const lateUs = atUs - packet.inOrderAtUs;
    if (packet.isClone && lateUs === 0) this.note('duplicate', packet, 1);
    else if (lateUs > 0) this.note(packet.isClone ? 'repeat' : 'delay', packet, lateUs);
  }

  private note(
    action: ActionName,
    { event, number }: Pick<Packet, 'event' | 'number'>,
    amount: number,
  ): void {
    const name = event.type === 'send' ? this.names[number] : undefined;
    const target = name === undefined ? 'ack' : name.copy === 1 ? 'segment' : 'retransmission';
    const first = name === undefined ? number : name.retransmission || name.segment;
    this.rules.push({ action, target, first, last: first, copy: 1, amount });
  }
}
