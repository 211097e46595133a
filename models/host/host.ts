import type { PacketOptions } from '../../spec/packet.js';
import type { Slot } from '../machine/program.js';
import type { Dispatch } from './dispatch.js';
import { type MachineGroup, MachineSet } from './machine-set.js';

/** All that a host and its machines remember between inputs. Plain data. */
export interface HostState<Block> {
  readonly tcb: Block;
  readonly slots: readonly Slot[];
}

/** What a machine can ask of any host. */
export interface HostCommands<Event> {
  /** Sets this machine's one timer, which raises `timer`. */
  startTimer(delayUs: number): void;
  /** Stops this machine's timer. */
  stopTimer(): void;
  /** Raises an event in the machines of this host. */
  signal(event: Event): void;
}

/** `options` with one of them set, or with `undefined` taken off. */
export function withOption(
  options: PacketOptions | undefined,
  name: string,
  value: PacketOptions[string] | undefined,
): PacketOptions | undefined {
  if (options?.[name] === value) return options;
  // Setting one is the usual case, and leaving a key out is several times slower than a copy.
  if (value !== undefined) return { ...options, [name]: value };
  const { [name]: _old, ...others } = options ?? {};
  return Object.keys(others).length > 0 ? others : undefined;
}

/** What the hosts of senders, receivers and gateways share: machines, their timers, and a state to copy. */
export abstract class Host<Block extends { nowUs: number }, Event extends string> {
  tcb: Block;
  slots: readonly Slot[];
  protected readonly machines: MachineSet;
  protected readonly raise: Dispatch;
  private isDiscarded = false;

  /** `world` gives what machines see beside `tcb`, `host`, `parameters` and `context`. */
  protected constructor(
    group: MachineGroup,
    tcb: Block,
    world: (scope: HostScope<Block>) => { context: object },
  ) {
    this.tcb = tcb;
    this.slots = group.newSlots();
    this.raise = group.dispatch;
    this.machines = new MachineSet(group, this.slots, (context, parameters) =>
      world({ context, parameters, tcb: this.tcb, host: this }),
    );
  }

  /** Goes on from `state`, which it then changes in place. */
  restore(state: HostState<Block>): void {
    this.tcb = state.tcb;
    this.slots = state.slots;
    this.machines.restore(state.slots);
  }

  /** When `onTimer` is next wanted. */
  wakeUs(): number | null {
    return this.machines.wakeUs();
  }

  startTimer(delayUs: number): void {
    this.machines.setTimer(this.tcb.nowUs + Math.ceil(delayUs));
  }

  stopTimer(): void {
    this.machines.setTimer(null);
  }

  refuse(): void {
    this.isDiscarded = true;
  }

  /** Raises `event`, and returns whether no machine has discarded the packet. */
  protected passes(nowUs: number, event: Event): boolean {
    this.tcb.nowUs = nowUs;
    this.isDiscarded = false;
    this.signal(event);
    return !this.isDiscarded;
  }

  signal(event: Event): void {
    this.machines.broadcast(event);
  }
}

export interface HostScope<Block> {
  readonly context: object;
  readonly parameters: object;
  readonly tcb: Block;
  readonly host: object;
}
