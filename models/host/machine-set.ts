import { copyData, mapped } from '../../spec/data.js';
import type { Parameters, Role } from '../machine/definition.js';
import type { Program, Slot } from '../machine/program.js';
import { type Dispatch, dispatchFor, type Recipients, type Running } from './dispatch.js';

/** A machine as a profile runs it. */
export interface Member {
  readonly program: Program;
  readonly role: Role;
  readonly parameters: Parameters;
}

/** The machines of one host, with who listens to which event worked out once. */
export class MachineGroup {
  readonly dispatch: Dispatch;
  readonly initialStates: readonly number[];
  /** Whether a machine looks at packets before the host takes them. */
  readonly screens: boolean;
  /** Whether a machine listens for delivery-rate samples, which a sender otherwise spares itself. */
  readonly samplesRate: boolean;

  constructor(readonly members: readonly Member[]) {
    this.dispatch = dispatchFor(members.map(({ program }) => program));
    const hears = (name: string): boolean =>
      members.some(({ program }) => program.chart.transitions.some(({ event }) => event === name));
    this.screens = hears('arriving');
    this.samplesRate = hears('rateSample');
    this.initialStates = members.map(({ program: { chart } }) =>
      chart.states.findIndex(({ name }) => name === chart.initial),
    );
  }

  newSlots(): Slot[] {
    return mapped(this.members, ({ program }, index) => ({
      state: this.initialStates[index] as number,
      context: copyData(program.chart.context),
      timerAtUs: null,
    }));
  }
}

/** Builds what one machine sees of its host. */
export type ScopeFactory = (context: object, parameters: Parameters) => { context: object };

/** Delivers events to the machines of one connection, and keeps their timers. */
export class MachineSet implements Recipients {
  readonly running: Running[];
  current = -1;
  readonly dispatch: Dispatch;

  constructor(
    private readonly group: MachineGroup,
    slots: readonly Slot[],
    private readonly scopeOf: ScopeFactory,
  ) {
    this.running = mapped(group.members, ({ program, parameters }, index) => {
      const slot = slots[index] as Slot;
      return {
        step: program.start(),
        slot,
        scope: scopeOf(slot.context, parameters),
        isBusy: false,
        mailbox: [],
        unread: 0,
      };
    });
    this.dispatch = group.dispatch;
  }

  /** Goes on from other slots. XState's actors keep their own state, so only compiled machines can. */
  restore(slots: readonly Slot[]): void {
    for (const [index, machine] of this.running.entries()) {
      machine.slot = slots[index] as Slot;
      machine.scope = this.scopeOf(machine.slot.context, (this.group.members[index] as Member).parameters);
    }
  }

  /** Tells every machine that listens, in order. All but a busy one have answered when this returns. */
  broadcast(event: string): void {
    this.dispatch.all(this, event);
  }

  /** Tells only the machines of one role, and returns whether any took a transition. */
  tellRole(role: Role, event: string): boolean {
    let isTaken = false;
    for (const [place, member] of this.group.members.entries())
      if (member.role === role) isTaken = this.dispatch.one(this, event, place) || isTaken;
    return isTaken;
  }

  tellAllBut(role: Role, event: string): void {
    for (const [place, member] of this.group.members.entries())
      if (member.role !== role) this.dispatch.one(this, event, place);
  }

  /** The role of the machine whose action is running. */
  currentRole(): Role {
    return (this.group.members[this.current] as Member).role;
  }

  /** Sets or stops the timer of the machine whose action is running. */
  setTimer(atUs: number | null): void {
    (this.running[this.current] as Running).slot.timerAtUs = atUs;
  }

  /** When the earliest timer is due. */
  wakeUs(): number | null {
    let earliestUs: number | null = null;
    for (let place = 0; place < this.running.length; place++) {
      const { slot } = this.running[place] as Running;
      if (slot.timerAtUs !== null && (earliestUs === null || slot.timerAtUs < earliestUs))
        earliestUs = slot.timerAtUs;
    }
    return earliestUs;
  }

  fireTimers(nowUs: number): void {
    for (let place = 0; place < this.running.length; place++) {
      const machine = this.running[place] as Running;
      if (machine.slot.timerAtUs === null || machine.slot.timerAtUs > nowUs) continue;
      machine.slot.timerAtUs = null;
      this.dispatch.one(this, 'timer', place);
    }
  }
}
