import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Ack } from '../../../spec/packet.js';
import { formatRule } from '../../../spec/scenario/format.js';
import { classOf, type Rule } from '../../../spec/scenario/rules.js';
import type { Scenario } from '../../../spec/scenario/scenario.js';
import type { SendEvent, TraceSink } from '../../../spec/trace.js';
import { Agenda } from './agenda.js';
import type { PacketName } from './numbering.js';

/** A data packet reaches the receiver. */
export interface DataArrival {
  readonly kind: 'data';
  readonly atUs: number;
  readonly send: SendEvent;
  readonly name: PacketName;
  /** The rules that picked it. */
  readonly rules: readonly Rule[];
  readonly isCorrupted: boolean;
  /** A copy that the network made. */
  readonly isClone: boolean;
}

/** Something that is due. */
export type Due =
  | DataArrival
  /** An ACK reaches the gateway, or leaves it after being held. */
  | {
      readonly kind: 'ack' | 'forwarded';
      readonly atUs: number;
      readonly ack: Ack;
      /** It is to acknowledge so much more than has been sent when it arrives. */
      readonly unsent?: number;
    }
  | { readonly kind: 'write'; readonly atUs: number; readonly bytes: number }
  | { readonly kind: 'script'; readonly atUs: number; readonly seq: number; readonly length: number }
  | { readonly kind: 'read'; readonly atUs: number };

export const NO_RULES: readonly Rule[] = [];

/** An ACK as an event. Those of TCP all get one shape, which keeps the judge quick. */
export function ackEventOf<Type extends 'ack' | 'reply'>(
  type: Type,
  timeUs: number,
  packet: Ack,
): Ack & { type: Type; timeUs: number } {
  const { ack, window, sack, length, tsval, tsecr, options, path, duplicates, nonRenegable } = packet;
  return path === undefined
    ? { type, timeUs, ack, window, sack, length, tsval, tsecr, options }
    : { type, timeUs, ack, window, sack, length, tsval, tsecr, options, path, duplicates, nonRenegable };
}

/** What both directions of a scenario's path share: the clock, the agenda and the trace. */
export class Wire {
  readonly agenda = new Agenda<Due>();
  nowUs = 0;
  /** Until when the network has given the sender a reason to be late. */
  troubledUntilUs = 0;
  private latest: { rule?: Rule; atUs: number; untilUs: number } = { atUs: -1, untilUs: 0 };
  private readonly notes = new Map<Rule, string>();

  constructor(
    readonly scenario: Scenario,
    readonly emit: TraceSink,
  ) {}

  /** Records that a rule took effect. */
  strike(rule: Rule): void {
    this.trouble(this.nowUs);
    const network = classOf(rule);
    if (network === 'habit') return;
    const note = this.notes.get(rule) ?? formatRule(rule);
    this.notes.set(rule, note);
    // Delays of one packet add up. An amount that is no time is a small count, and adds next to nothing.
    const { latest } = this;
    const isAdded = latest.atUs === this.nowUs && latest.rule !== rule;
    const untilUs = Math.max(this.troubledUntilUs, isAdded ? latest.untilUs : 0) + rule.amount;
    this.latest = { rule, atUs: this.nowUs, untilUs };
    this.emit({ type: 'fault', timeUs: this.nowUs, network: network as NetworkClass, untilUs, note });
  }

  trouble(untilUs: number): void {
    this.troubledUntilUs = Math.max(this.troubledUntilUs, untilUs);
  }
}

/** One direction of each path. */
export function pathsOf(wire: Wire, latencyUs: number, gapUs: number): readonly OneWayPath[] {
  const primary = new OneWayPath(wire, latencyUs, gapUs);
  return wire.scenario.paths === 1 ? [primary] : [primary, new OneWayPath(wire, latencyUs, gapUs)];
}

/** One direction of the path. It keeps order, but for the packets that a rule delays. */
export class OneWayPath {
  /** When the next packet can enter. */
  freeAtUs = 0;

  constructor(
    private readonly wire: Wire,
    private readonly latencyUs: number,
    private readonly gapUs: number,
  ) {}

  /** How long a packet that enters now would take, if it keeps its order. */
  transitUs(rules: readonly Rule[]): number {
    let waitUs = Math.max(0, this.freeAtUs - this.wire.nowUs);
    for (const rule of rules) if (rule.action === 'stall') waitUs += rule.amount;
    return waitUs + this.latencyUs;
  }

  /** When a packet that enters now arrives, and after it each copy that the network makes. */
  arrivalsUs(rules: readonly Rule[]): number[] {
    let leavesAtUs = Math.max(this.wire.nowUs, this.freeAtUs);
    let delayUs = this.latencyUs;
    for (const rule of rules) {
      if (rule.action === 'stall') leavesAtUs += rule.amount;
      else if (rule.action === 'delay') delayUs += rule.amount;
      else continue;
      this.wire.strike(rule);
    }
    this.freeAtUs = leavesAtUs + this.gapUs;
    const atUs = leavesAtUs + delayUs;
    const arrivalsUs = [atUs];
    for (const rule of rules) {
      if (rule.action === 'duplicate') arrivalsUs.push(...new Array<number>(rule.amount).fill(atUs));
      else if (rule.action === 'repeat') arrivalsUs.push(atUs + rule.amount);
      else continue;
      this.wire.strike(rule);
    }
    if (rules.length > 0) for (const arrivalUs of arrivalsUs) this.wire.trouble(arrivalUs);
    return arrivalsUs;
  }
}
