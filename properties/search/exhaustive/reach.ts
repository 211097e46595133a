import { CATALOGUE } from '../../../models/catalogue.js';
import type { Member } from '../../../models/host/machine-set.js';
import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { hostOf } from '../../../models/machine-groups.js';
import type { Profile } from '../../../models/profile.js';
import { type Coverage, coverageOf } from '../coverage.js';
import type { Subject } from '../trial.js';

/** One transition of one machine. */
export interface Target {
  readonly machine: string;
  /** An index into the transitions of its chart. */
  readonly transition: number;
}

/** The machines that a proof of this profile is about: those that it names, and any that is the user's own. */
export function provedMachinesOf({ named, parts }: Profile): string[] {
  const loaded = parts.filter(({ machine }) => !CATALOGUE.machines.includes(machine));
  return [...new Set([...named, ...loaded.map(({ machine }) => machine.id)])];
}

const knownHits = new WeakMap<Subject, ReadonlyMap<string, Uint32Array>>();

function hitsOf(subject: Subject): ReadonlyMap<string, Uint32Array> {
  const known = knownHits.get(subject);
  if (known !== undefined) return known;
  const { profile, groups } = subject;
  const places = { sender: 0, receiver: 0, gateway: 0 };
  const hits = new Map(
    profile.parts.map(({ machine: { id, role } }) => {
      const { program } = groups[hostOf(role)].members[places[hostOf(role)]++] as Member;
      return [id, program.tally.hits];
    }),
  );
  knownHits.set(subject, hits);
  return hits;
}

/** Forgets which transitions have been taken. Until the next call, its result tells whether one has been since. */
export function watch(subject: Subject): (target: Target) => boolean {
  const hits = hitsOf(subject);
  for (const counts of hits.values()) counts.fill(0);
  return ({ machine, transition }) => (hits.get(machine)?.[transition] ?? 0) > 0;
}

/** The transitions of a profile's machines that no search has taken yet. */
export class Reach {
  private unreached: readonly Target[];
  private readonly machines: readonly Machine[];
  private readonly proved: readonly string[];

  constructor(profile: Profile) {
    this.machines = profile.parts.map(({ machine }) => machine);
    this.proved = provedMachinesOf(profile);
    this.unreached = this.machines.flatMap(({ id, statechart }) =>
      chartOf(statechart).transitions.map((_, transition) => ({ machine: id, transition })),
    );
  }

  note(isTaken: (target: Target) => boolean): void {
    this.unreached = this.unreached.filter((target) => !isTaken(target));
  }

  /** Those that stand in the way of the proof. */
  missing(): Target[] {
    return this.unreached.filter(({ machine }) => this.proved.includes(machine));
  }

  coverage(): Coverage[] {
    return this.machines.map((machine) => {
      const taken = chartOf(machine.statechart).transitions.map(() => true);
      for (const each of this.unreached) if (each.machine === machine.id) taken[each.transition] = false;
      return coverageOf(machine, taken);
    });
  }
}
