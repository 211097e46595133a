import { InputError } from '../../../spec/errors.js';
import type { Machine, Parameters } from '../../machine/definition.js';
import type { FluidLaw } from '../../machine/fluid-law.js';
import { isUnchanged } from '../../machine/parameters.js';
import type { Profile } from '../../profile.js';

/** A profile's fluid law, from the parts that its machines give. */
export type WholeLaw = FluidLaw & Required<Pick<FluidLaw, 'increase' | 'decrease'>>;

/** A machine's part of the law, or why it has none. What a machine does cannot be told from outside, so it must say. */
function partOf(
  { id, role, fluid, parameters: usual = {} }: Machine,
  parameters: Parameters,
): FluidLaw | string {
  if (fluid === undefined) return `${id} ${role === 'gateway' ? 'acts on single packets' : 'declares none'}`;
  const part = typeof fluid === 'function' ? fluid(parameters as never) : fluid;
  if ('refused' in part) return `${id}: ${part.refused}`;
  const isKnown = typeof fluid === 'function' || isUnchanged(parameters, usual);
  return isKnown ? part : `${id} has one for its default parameters alone`;
}

/** The profile's fluid law, or the reason why it has none. */
function findFluidLaw(profile: Profile): WholeLaw | string {
  if (profile.laws.transport === 'sctp') return 'SCTP runs on the packet engine alone';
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
