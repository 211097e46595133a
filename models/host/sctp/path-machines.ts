import { MachineGroup } from '../machine-set.js';

/** A sender's machines, with a window and a timer for each path. */
export interface PathMachines {
  readonly group: MachineGroup;
  /** By path, the places of its own machines. */
  readonly places: readonly (readonly number[])[];
}

const known = new WeakMap<MachineGroup, PathMachines[]>();

function multiply({ members }: MachineGroup, paths: number): PathMachines {
  const indexes = Array.from({ length: paths }, (_, path) => path);
  const all = members.flatMap((member) =>
    member.role === 'window' || member.role === 'timer'
      ? indexes.map((path) => ({ ...member, parameters: { ...member.parameters, path } }))
      : member,
  );
  const places = indexes.map((path) =>
    all.flatMap(({ parameters }, place) => (parameters.path === path ? place : [])),
  );
  return { group: new MachineGroup(all), places };
}

/** Each copy of a machine finds its path among its parameters. */
export function pathMachinesOf(group: MachineGroup, paths: number): PathMachines {
  const byPaths = known.get(group) ?? [];
  known.set(group, byPaths);
  byPaths[paths] ??= multiply(group, paths);
  return byPaths[paths];
}
