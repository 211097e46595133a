import type { FlowPlan, Plan } from '../../spec/experiment/experiment.js';
import { flowCount } from '../../spec/experiment/plan.js';
import { UNLIMITED_BYTES } from '../../spec/units.js';
import type { Connection } from '../host/tcb.js';
import { Random } from './random.js';
import { drawSize } from './sizes.js';

/** One flow of a plan, with all that it takes from the experiment filled in. Both engines start here. */
export interface FlowSetup
  extends Pick<FlowPlan, 'profile' | 'direction' | 'writeRate' | 'options' | 'sctp'>,
    Pick<Connection, 'mss' | 'window' | 'ssthresh' | 'initialWindow'> {
  readonly index: number;
  /** Its entry in the experiment's `flows`. */
  readonly entry: number;
  readonly size: number | undefined;
  readonly rttUs: number;
  /** As the experiment gives it; goodput counts from here. */
  readonly nominalStartUs: number;
  /** When the handshake begins, and when data can flow. */
  readonly startUs: number;
  readonly openUs: number;
  readonly stopUs: number;
  /** Round trips count from here. */
  readonly warmupUs: number;
  readonly ackDelayUs: number;
}

/** `phases` spreads the starts that the experiment leaves alike. */
export function setUpFlows(plan: Plan, phases?: Random): FlowSetup[] {
  const random = new Random(plan.seed, 'starts');
  const sizes = new Random(plan.seed, 'sizes');
  const bytes = (segments: number): number => Math.min(UNLIMITED_BYTES, segments * plan.mss);
  const entries = plan.flows.flatMap(({ count }, entry) => new Array<number>(count).fill(entry));
  const isShared = flowCount(plan) > 1;
  return entries.map((entry, index) => {
    const group = plan.flows[entry] as FlowPlan;
    const { spread = plan.spread, size = plan.size } = group;
    const rttUs = group.rtt ?? plan.rtt;
    // Flows that start in the same microsecond lock into a phase that no real network keeps.
    const startUs =
      group.start +
      Math.floor(((spread === undefined && phases) || random).between(0, spread ?? (isShared ? rttUs : 0)));
    const initialWindow = group.initialWindow ?? plan.initialWindow;
    return {
      index,
      entry,
      profile: group.profile,
      direction: group.direction,
      size: size === undefined ? undefined : drawSize(size, sizes),
      writeRate: group.writeRate,
      sctp: group.sctp,
      options: group.options ?? plan.options,
      mss: plan.mss,
      window: bytes(group.receiveWindow ?? plan.receiveWindow ?? UNLIMITED_BYTES),
      ssthresh: bytes(group.ssthresh ?? plan.ssthresh ?? UNLIMITED_BYTES),
      initialWindow: initialWindow === undefined ? undefined : bytes(initialWindow),
      rttUs,
      nominalStartUs: spread === undefined ? group.start : startUs,
      startUs,
      openUs: startUs + (plan.handshake ? rttUs : 0),
      stopUs: Math.min(group.stop ?? plan.duration, plan.duration),
      warmupUs: plan.warmup,
      ackDelayUs: group.ackDelay ?? plan.ackDelay ?? 0,
    };
  });
}
