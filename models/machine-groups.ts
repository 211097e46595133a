import type { AnyStateMachine } from 'xstate';
import type { Transport } from '../spec/sctp.js';
import { MachineGroup } from './host/machine-set.js';
import { chartOf } from './machine/chart.js';
import { compile } from './machine/compile.js';
import type { Machine, Role } from './machine/definition.js';
import { interpret } from './machine/interpret.js';
import type { Program, Runtime } from './machine/program.js';
import type { Profile } from './profile.js';

/** A profile's machines, ready to run, by the host that each belongs to. */
export interface MachineGroups {
  readonly transport: Transport;
  readonly sender: MachineGroup;
  readonly receiver: MachineGroup;
  readonly gateway: MachineGroup;
}

const programs = {
  compiled: new WeakMap<AnyStateMachine, Program>(),
  xstate: new WeakMap<AnyStateMachine, Program>(),
};

/** A machine on one runtime. It is made once, so all runs of it share one tally. */
export function programOf({ statechart }: Machine, runtime: Runtime = 'compiled'): Program {
  const program =
    programs[runtime].get(statechart) ??
    (runtime === 'xstate' ? interpret(statechart) : compile(chartOf(statechart)));
  programs[runtime].set(statechart, program);
  return program;
}

/** The hosts of a profile. */
export type HostName = 'sender' | 'receiver' | 'gateway';

/** The host that runs the machines of a role. */
export const hostOf = (role: Role): HostName => (role === 'receiver' || role === 'gateway' ? role : 'sender');

export function groupsOf(profile: Profile, runtime: Runtime = 'compiled'): MachineGroups {
  const groupOf = (host: HostName): MachineGroup =>
    new MachineGroup(
      profile.parts
        .filter(({ machine }) => hostOf(machine.role) === host)
        .map(({ machine, parameters }) => ({
          program: programOf(machine, runtime),
          role: machine.role,
          parameters,
        })),
    );
  const { transport } = profile.laws;
  return { transport, sender: groupOf('sender'), receiver: groupOf('receiver'), gateway: groupOf('gateway') };
}
