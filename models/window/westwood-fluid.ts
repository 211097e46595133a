import { SECOND_US } from '../../spec/units.js';
import type { FluidLaw } from '../machine/fluid-law.js';
import { type FluidFilter, westwoodFluidLaw } from './westwood-steps.js';

/** Westwood's filter steps once for each ACK. So it takes the rate within a burst, and stands still in the pause after. */
export function perAckFluidLaw(alpha: number): FluidLaw<FluidFilter> {
  return {
    ...westwoodFluidLaw(() => 0),
    readsAckSpacing: true,
    evolve({ state, ackedBytesPerSecond, smss }, stepUs): undefined {
      const sample = ackedBytesPerSecond / SECOND_US;
      const kept = alpha ** ((sample * stepUs) / smss);
      state.rate = kept * state.rate + (1 - kept) * sample;
    },
  };
}
