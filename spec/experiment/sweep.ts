import { at, InputError } from '../errors.js';
import { parseCount } from '../units.js';
import type { Experiment, Plan, Sweep } from './experiment.js';
import { planOf, withSetting } from './plan.js';
import { EXPERIMENT_LIMITS } from './quantities.js';

/** One combination of the swept values. */
export interface Point {
  readonly settings: Readonly<Record<string, Sweep['values'][number]>>;
  readonly plan: Plan;
}

/** Short names for the settings of the first flow. */
const SHORT_NAMES = new Map([
  ['flow', 'flows.0.profile'],
  ['profile', 'flows.0.profile'],
  ['count', 'flows.0.count'],
]);

/** The sweeps of an experiment: none, one, or those of a grid. */
export function sweepsOf({ sweep }: Pick<Experiment, 'sweep'>): Sweep[] {
  return [sweep ?? []]
    .flat()
    .map(({ parameter, values }) => ({ parameter: SHORT_NAMES.get(parameter) ?? parameter, values }));
}

/** What a table or a plot calls a swept setting. */
export function settingLabel(parameter: string): string {
  return { 'flows.0.profile': 'profile', 'flows.0.count': 'flows' }[parameter] ?? parameter;
}

/** The entry of `flows` that a swept setting belongs to, if any. */
export function sweptEntry(parameter: string): number | undefined {
  const [, index] = /^flows\.(\d+)\./.exec(parameter) ?? [];
  return index === undefined ? undefined : Number(index);
}

export const isProfileSweep = (parameter: string): boolean => /^flows\.\d+\.profile$/.test(parameter);

/** Reads `PROFILE[:COUNT]`. */
export function parseFlow(text: string): Pick<Experiment['flows'][number], 'profile' | 'count'> {
  const [, profile = text, count] = /^(.*):([^:\]]*)$/.exec(text) ?? [];
  return count === undefined
    ? { profile }
    : { profile, count: parseCount(count, 1, EXPERIMENT_LIMITS.flows) };
}

/** A swept profile may bring a count, as `--flow` does. */
function withValue(experiment: Experiment, [parameter, value]: [string, unknown]): Experiment {
  if (!isProfileSweep(parameter) || typeof value !== 'string')
    return withSetting(experiment, parameter, value);
  return Object.entries(parseFlow(value)).reduce(
    (changed, [name, part]) => withSetting(changed, parameter.replace(/profile$/, name), part),
    experiment,
  );
}

/** The settings that a flow can have for itself, and then does not take from the experiment. */
const OWN = [
  'rtt',
  'initialWindow',
  'ssthresh',
  'receiveWindow',
  'ackDelay',
  'options',
  'size',
  'spread',
] as const;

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

/** What a complaint calls a point. */
export const sweepPlace = (settings: Point['settings']): string =>
  `sweep at ${Object.values(settings).join(', ')}`;

/** Every point of an experiment's grid, the last sweep moving fastest. Without a sweep there is one. */
export function pointsOf(experiment: Experiment): Point[] {
  const whole = planOf(experiment);
  const sweeps = sweepsOf(whole);
  const runs = sweeps.reduce((count, { values }) => count * values.length, whole.seeds);
  if (runs > EXPERIMENT_LIMITS.runs)
    throw new InputError(`${runs} runs are over the limit of ${EXPERIMENT_LIMITS.runs}`);
  let grid: Point['settings'][] = [{}];
  for (const [index, { parameter, values }] of sweeps.entries()) {
    if (/^(sweep|seeds|version|property|name|traces)\b/.test(parameter))
      throw new InputError(`sweep: "${parameter}" cannot be swept`);
    if (sweeps.findIndex((other) => other.parameter === parameter) < index)
      throw new InputError(`sweep: "${parameter}" is swept twice; give all its values in one list`);
    grid = grid.flatMap((settings) => values.map((value) => ({ ...settings, [parameter]: value })));
  }
  const points = grid.map((settings) => ({
    settings,
    plan: at(sweepPlace(settings), () => planOf(Object.entries(settings).reduce(withValue, experiment))),
  }));
  const plans = points.map(({ plan }) => plan);
  for (const { parameter } of sweeps) {
    const reason = whyIdle(parameter, plans);
    if (reason !== undefined) throw new InputError(`sweep: "${parameter}" changes nothing, as ${reason}`);
  }
  return points;
}
