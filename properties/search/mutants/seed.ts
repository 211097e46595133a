import { MachineGroup } from '../../../models/host/machine-set.js';
import type { Chart } from '../../../models/machine/chart.js';
import { compile } from '../../../models/machine/compile.js';
import type { Machine } from '../../../models/machine/definition.js';
import type { Body } from '../../../models/machine/logic.js';
import type { Program } from '../../../models/machine/program.js';
import { type HostName, programOf } from '../../../models/machine-groups.js';
import type { Subject } from '../trial.js';
import type { Mutant, Visit } from './mutant.js';

/** Far more than any drawn scenario takes. It ends a mutant that loops long before the hosts' own caps do. */
const MAX_TRANSITIONS = 100_000;

function leashed(chart: Chart): Program {
  const program = compile(chart);
  let taken = 0;
  program.tally.onTransition = (): void => {
    if (++taken > MAX_TRANSITIONS) throw new RangeError(`machine "${chart.id}" never comes to rest`);
  };
  const start: Program['start'] = () => {
    taken = 0;
    return program.start();
  };
  return { ...program, start };
}

/** The subject with another chart in one machine's place. Its laws, limits and properties stay. */
export function seed(
  subject: Subject,
  machine: Machine,
  fault: Pick<Mutant, 'chart' | 'parameters'>,
): Subject {
  const original = programOf(machine);
  const program = leashed(fault.chart);
  const swap = (host: HostName): MachineGroup =>
    new MachineGroup(
      subject.groups[host].members.map((member) =>
        member.program === original
          ? { ...member, program, parameters: { ...member.parameters, ...fault.parameters } }
          : member,
      ),
    );
  return {
    ...subject,
    groups: {
      ...subject.groups,
      sender: swap('sender'),
      receiver: swap('receiver'),
      gateway: swap('gateway'),
    },
  };
}

/** A chart that acts as the original does, and notes which transitions were taken and which refused. */
export class Probe {
  readonly chart: Chart;
  private readonly visited: Record<Visit, Uint8Array>;

  constructor(original: Chart) {
    const taken = new Uint8Array(original.transitions.length);
    const refused = new Uint8Array(original.transitions.length);
    const guards = original.transitions.map(({ guard }, index): [string, Body] => {
      const holds = guard === null ? () => true : (original.guards[guard] as Body);
      const noting: Body = (scope) => {
        const isTaken = holds(scope);
        (isTaken ? taken : refused)[index] = 1;
        return isTaken;
      };
      return [`at ${index}`, noting];
    });
    const transitions = original.transitions.map((each, index) => ({ ...each, guard: `at ${index}` }));
    this.chart = { ...original, transitions, guards: Object.fromEntries(guards) };
    this.visited = { taken, refused };
  }

  reset(): void {
    this.visited.taken.fill(0);
    this.visited.refused.fill(0);
  }

  /** Whether the run since the last reset came by the mutant's fault. */
  hasReached({ site }: Mutant): boolean {
    return site?.visits.some((visit) => this.visited[visit][site.transition] === 1) ?? true;
  }
}
