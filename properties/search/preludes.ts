// Some machines act only where several faults meet just so. They name such situations, and the search goes on from there.
import type { NetworkClass } from '../../spec/network-classes.js';
import { parsePrelude } from '../../spec/scenario/parse.js';
import { classOf } from '../../spec/scenario/rules.js';
import type { Scenario } from '../../spec/scenario/scenario.js';

export function faultsOf({ rules }: Scenario): NetworkClass[] {
  return rules.map(classOf).filter((name) => name !== undefined && name !== 'habit');
}

/** The preludes whose faults the network allows; null allows all. */
export function preludesWithin(
  preludes: readonly string[],
  network: readonly NetworkClass[] | null,
): Scenario[] {
  return preludes
    .map(parsePrelude)
    .filter((prelude) => network === null || faultsOf(prelude).every((name) => network.includes(name)));
}

/** The prelude, with those settings of a drawn connection that move no packet. */
export function afterPrelude(drawn: Scenario, prelude: Scenario): Scenario {
  const { profile, seq, tsval, echoDuplicates } = drawn;
  return { ...prelude, profile, seq, tsval, echoDuplicates, options: prelude.options ?? drawn.options };
}
