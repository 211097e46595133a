import { at, InputError } from '../errors.js';
import type { Experiment, Plan, Sweep } from './experiment.js';
import { planOf, withSetting } from './plan.js';
import { EXPERIMENT_LIMITS } from './quantities.js';

/** One combination of the swept values. */
export interface Point {
  readonly settings: Readonly<Record<string, Sweep['values'][number]>>;
  readonly plan: Plan;
}

/** The sweeps of an experiment: none, one, or those of a grid. */
export const sweepsOf = ({ sweep }: Pick<Experiment, 'sweep'>): Sweep[] => [sweep ?? []].flat();

/** The settings that a flow can have for itself, and then does not take from the experiment. */
const OWN = ['rtt', 'initialWindow', 'ssthresh', 'receiveWindow', 'ackDelay', 'options'] as const;

/** Why changing a setting of the experiment would change nothing in these runs of it. */
export function whyIdle(parameter: string, plans: readonly Plan[]): string | undefined {
  if (parameter === 'step' && plans.every(({ engine }) => engine !== 'fluid'))
    return 'only the fluid engine takes steps';
  const own = OWN.find((name) => name === parameter);
  const isOverruled = ({ flows, traffic, streams }: Plan): boolean =>
    own !== undefined &&
    flows.every((flow) => flow[own] !== undefined) &&
    (own !== 'rtt' || traffic.length + streams.length === 0);
  return plans.every(isOverruled) ? `every flow has its own ${parameter}` : undefined;
}

/** Every point of an experiment's grid, the last sweep moving fastest. Without a sweep there is one. */
export function pointsOf(experiment: Experiment): Point[] {
  const whole = planOf(experiment);
  const sweeps = sweepsOf(whole);
  const runs = sweeps.reduce((count, { values }) => count * values.length, whole.seeds);
  if (runs > EXPERIMENT_LIMITS.runs)
    throw new InputError(`${runs} runs are over the limit of ${EXPERIMENT_LIMITS.runs}`);
  let grid: Point['settings'][] = [{}];
  for (const [index, { parameter, values }] of sweeps.entries()) {
    if (/^(sweep|seeds|version|property|name)\b/.test(parameter))
      throw new InputError(`sweep: "${parameter}" cannot be swept`);
    if (sweeps.findIndex((other) => other.parameter === parameter) < index)
      throw new InputError(`sweep: "${parameter}" is swept twice; give all its values in one list`);
    grid = grid.flatMap((settings) => values.map((value) => ({ ...settings, [parameter]: value })));
  }
  const points = grid.map((settings) => ({
    settings,
    plan: at(`sweep at ${Object.values(settings).join(', ')}`, () =>
      planOf(
        Object.entries(settings).reduce((changed, setting) => withSetting(changed, ...setting), experiment),
      ),
    ),
  }));
  const plans = points.map(({ plan }) => plan);
  for (const { parameter } of sweeps) {
    const reason = whyIdle(parameter, plans);
    if (reason !== undefined) throw new InputError(`sweep: "${parameter}" changes nothing, as ${reason}`);
  }
  return points;
}
