import { InputError } from '../../../spec/errors.js';
import type { Laws } from '../../../spec/laws.js';
import type { Machine, Parameters } from '../../machine/definition.js';
import type { FluidLaw } from '../../machine/fluid-law.js';
import type { Profile } from '../../profile.js';

/** A profile's fluid law, from the parts that its machines give. */
export type WholeLaw = FluidLaw & Required<Pick<FluidLaw, 'increase' | 'decrease'>>;

const WINDOW_LAWS: readonly (keyof Laws)[] = [
  'slowStartSegmentsPerAck',
  'avoidanceSegmentsPerRtt',
  'decrease',
  'ssthreshDrifts',
];

/** A machine's part of the law, or why it cannot be left out. */
function partOf(machine: Machine, parameters: Parameters): FluidLaw | string {
  const { id, role, fluid, laws = {} } = machine;
  if (typeof fluid === 'function') return fluid(parameters as never);
  if (fluid !== undefined) return 'refused' in fluid ? `${id}: ${fluid.refused}` : fluid;
  if (role === 'gateway') return `${id} acts on single packets`;
  const changed = typeof laws === 'function' ? laws(parameters as never) : laws;
  const movesWindow = role === 'window' || WINDOW_LAWS.some((name) => name in changed);
  return movesWindow ? `${id} moves the window, and declares no law for it` : {};
}

/** The profile's fluid law, or the reason why it has none. */
function findFluidLaw(profile: Profile): WholeLaw | string {
  let law: FluidLaw = {};
  for (const { machine, parameters } of profile.parts) {
    const part = partOf(machine, parameters);
    if (typeof part === 'string') return part;
    if (part.evolve !== undefined && law.evolve !== undefined)
      return 'two of its machines keep continuous state';
    law = { ...law, ...part, state: { ...law.state, ...part.state } };
  }
  const { increase, decrease } = law;
  return increase && decrease ? { ...law, increase, decrease } : 'no machine gives its increase and decrease';
}

export function fluidLawOf(profile: Profile): WholeLaw {
  const law = findFluidLaw(profile);
  if (typeof law !== 'string') return law;
  throw new InputError(`profile "${profile.id}" has no fluid law (${law}); use the packet engine`);
}
