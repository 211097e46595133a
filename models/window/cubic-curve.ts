import { SECOND_US } from '../../spec/units.js';
import type { FluidLaw } from '../machine/fluid-law.js';
import { slowStartIncreaseBytes } from './standard.js';

export const CUBIC_PARAMETERS = { c: 0.4, beta: 0.7, fastConvergence: true, initialWindow: 0 };
type Settings = typeof CUBIC_PARAMETERS;

/** The variables of RFC 9438, 4.1.2. Windows are bytes, and a `wMax` of 0 is not yet known. */
export const NO_CURVE = { wMax: 0, cwndPrior: 0, kUs: 0, elapsedUs: 0, wEst: 0 };
export type Curve = typeof NO_CURVE;

/** What the machine's `Tcb` and a fluid flow have in common. */
interface Flow {
  readonly cwnd: number;
  readonly smss: number;
}

/** rfc9438/4.2/epoch, rfc9438/4.10/no-loss */
export function startEpoch(curve: Curve, { cwnd, smss }: Flow, { c }: Settings): void {
  curve.wMax ||= cwnd;
  curve.cwndPrior ||= cwnd;
  curve.kUs = Math.cbrt((curve.wMax - cwnd) / smss / c) * SECOND_US;
  curve.elapsedUs = 0;
  curve.wEst = cwnd;
}

/** W_cubic, `aheadUs` from now. */
export function cubicBytes(curve: Readonly<Curve>, { smss }: Flow, { c }: Settings, aheadUs = 0): number {
  const seconds = (curve.elapsedUs + aheadUs - curve.kUs) / SECOND_US;
  // `** 3` would take a tenth of a simulation's time.
  return c * smss * (seconds * seconds * seconds) + curve.wMax;
}

/** What one ACK adds in the concave and convex regions (rfc9438/4.2/target). */
export function cubicIncreaseBytes(
  curve: Readonly<Curve>,
  flow: Flow,
  settings: Settings,
  rttUs: number,
): number {
  const { cwnd, smss } = flow;
  const target = Math.min(Math.max(cubicBytes(curve, flow, settings, rttUs), cwnd), 1.5 * cwnd);
  return ((target - cwnd) * smss) / cwnd;
}

/** What `ackedBytes` add to W_est (rfc9438/4.3/estimate, rfc9438/4.3/alpha). */
export function estimateIncreaseBytes(
  curve: Readonly<Curve>,
  { cwnd, smss }: Flow,
  { beta }: Settings,
  ackedBytes: number,
): number {
  const alpha = curve.wEst >= curve.cwndPrior ? 1 : (3 * (1 - beta)) / (1 + beta);
  return (alpha * ackedBytes * smss) / cwnd;
}

/** rfc9438/4.7/fast-convergence */
export function rememberPeak(curve: Curve, { cwnd }: Flow, { beta, fastConvergence }: Settings): void {
  curve.wMax = fastConvergence && cwnd < curve.wMax ? (cwnd * (1 + beta)) / 2 : cwnd;
  curve.cwndPrior = cwnd;
  curve.wEst = 0;
}

/** rfc9438/4.8/timeout */
export function forgetPeak(curve: Curve, cwnd: number): void {
  curve.wMax = 0;
  curve.wEst = 0;
  curve.cwndPrior = cwnd;
}

/** The ssthresh after a loss (rfc9438/4.6/reduce). */
export function reducedBytes(flightBytes: number, smss: number, { beta }: Settings): number {
  // 0.7 has no exact binary form, and 45,000 times it falls just short of 31,500.
  return Math.max(Math.floor(flightBytes * beta + 1e-6), 2 * smss);
}

/** CUBIC as a fluid law. A `wEst` of 0 says that no epoch has begun. */
export function cubicFluid(settings: Settings): FluidLaw<Curve> {
  return {
    state: NO_CURVE,
    evolve(flow, stepUs): undefined {
      const { state } = flow;
      if (flow.isRecovering || flow.cwnd < flow.ssthresh) return;
      if (state.wEst === 0) startEpoch(state, flow, settings);
      if (flow.cwnd > flow.flightSize + flow.cwnd / 2) return; // rfc9438/5.8/application-limited
      state.elapsedUs += stepUs;
      state.wEst += estimateIncreaseBytes(
        state,
        flow,
        settings,
        (flow.ackedBytesPerSecond * stepUs) / SECOND_US,
      );
    },
    increase(flow, ackedBytes) {
      const { state } = flow;
      if (flow.cwnd < flow.ssthresh) return slowStartIncreaseBytes(ackedBytes, flow.smss);
      if (state.wEst === 0) return 0;
      if (cubicBytes(state, flow, settings) >= state.wEst)
        return cubicIncreaseBytes(state, flow, settings, flow.rttUs);
      return flow.cwnd > state.wEst + flow.smss
        ? 0
        : estimateIncreaseBytes(state, flow, settings, ackedBytes);
    },
    decrease(flow, signal) {
      if (signal === 'timeout') forgetPeak(flow.state, flow.cwnd);
      else rememberPeak(flow.state, flow, settings);
      return reducedBytes(flow.flightSize, flow.smss, settings);
    },
  };
}
