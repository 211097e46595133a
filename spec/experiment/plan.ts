import type { z } from 'zod';
import { causeOf, InputError, unknownName } from '../errors.js';
import { parseJson } from '../json.js';
import { usageFault } from '../sctp.js';
import { SECOND_US } from '../units.js';
import {
  EXPERIMENT_VERSION,
  type Experiment,
  experimentSchema,
  type FlowPlan,
  type Plan,
} from './experiment.js';
import { meanRateBps } from './link-rate.js';
import { HEADER_BYTES, sum } from './outcome.js';
import { everyPart } from './parts.js';
import { EXPERIMENT_LIMITS } from './quantities.js';
import { queueOf } from './queue.js';

/** How long the bottleneck takes to send a full packet. */
export function packetTimeUs({ mss, rate }: Pick<Plan, 'mss' | 'rate'>): number {
  return ((mss + HEADER_BYTES) * 8 * SECOND_US) / rate;
}

export function flowCount(plan: Plan): number {
  return sum(plan.flows.map(({ count }) => count));
}

/** Whether a run of the plan draws no random number, and so is the same on every seed. */
export function isSeedless(plan: Plan): boolean {
  const extras = [plan.forward, plan.reverse, plan.traffic, plan.streams].flat();
  const { spread = plan.spread, size = plan.size } = plan.flows[0] as FlowPlan;
  const isOneFlow = flowCount(plan) === 1 && spread === undefined && typeof size !== 'object';
  const isPlain = plan.loss === 0 && queueOf(plan) !== 'red' && extras.length === 0;
  return plan.engine === 'packet' && isOneFlow && isPlain;
}

function complaint(issue: z.core.$ZodIssue): InputError {
  const place = issue.path.join('.');
  const isStranger = issue.code === 'unrecognized_keys';
  if (isStranger && place === '')
    return unknownName('setting', issue.keys[0] ?? '', Object.keys(experimentSchema.shape));
  const cause = isStranger ? `unknown setting ${JSON.stringify(issue.keys[0])}` : causeOf(issue);
  return new InputError(place === '' ? cause : `${place}: ${cause}`);
}

function refuseIf(isWrong: boolean, message: string): void {
  if (isWrong) throw new InputError(message);
}

function checkWhole(plan: Plan): void {
  const { flows, windowPackets } = EXPERIMENT_LIMITS;
  refuseIf(flowCount(plan) > flows, `flows: ${flowCount(plan)} is over the limit of ${flows}`);
  refuseIf(plan.warmup >= plan.duration, 'warmup: must end before the duration does');
  const longestRttUs = Math.max(...plan.flows.map(({ rtt }) => rtt ?? plan.rtt));
  refuseIf(
    longestRttUs / packetTimeUs(plan) > windowPackets,
    `rate and rtt: the path would hold more than the limit of ${windowPackets} packets`,
  );
  for (const list of ['flows', 'traffic'] as const) {
    for (const [index, { start, stop }] of plan[list].entries()) {
      refuseIf(start >= plan.duration, `${list}.${index}.start: must come before the duration ends`);
      refuseIf(stop !== undefined && stop <= start, `${list}.${index}.stop: must come after the start`);
    }
  }
  for (const [index, { sctp }] of plan.flows.entries()) {
    const fault = sctp && usageFault({ ...sctp, messageBytes: sctp.message ?? null }, plan.mss);
    refuseIf(fault !== undefined, `flows.${index}.sctp: ${fault}`);
  }
  for (const part of everyPart([...plan.forward, ...plan.reverse])) {
    const isDead = part.type === 'link' && meanRateBps(part.rate, plan.duration, plan.traces) < 1;
    refuseIf(isDead, 'a link would carry nothing');
  }
  const named = (way: 'forward' | 'reverse', wanted: string): number =>
    plan[way].filter(({ type }) => type === wanted).length;
  refuseIf(named('forward', 'gateways') > 0, 'forward: "gateways" belongs on the reverse path');
  refuseIf(named('reverse', 'gateways') > 1, 'reverse: "gateways" can stand only once');
  for (const way of ['forward', 'reverse'] as const)
    refuseIf(named(way, 'bottleneck') > 1, `${way}: "bottleneck" can stand only once; add a "link"`);
}

/** Checks an experiment, reads its units and fills in its defaults. */
export function planOf(experiment: Experiment): Plan {
  const { data, error } = experimentSchema.safeParse(experiment);
  if (data === undefined) throw complaint(error.issues[0] as z.core.$ZodIssue);
  const rate = meanRateBps(data.rate, data.duration, data.traces);
  refuseIf(rate < 1, 'rate: the link would carry nothing');
  const buffer = data.buffer ?? bdpPackets({ ...data, rate });
  const plan = { ...data, rate, linkRate: data.rate, buffer };
  checkWhole(plan);
  return plan;
}

/** A list takes only its items and the next one: the schema would not see any other key. */
function canHold(holder: unknown, key: string): boolean {
  if (Array.isArray(holder)) return /^(0|[1-9]\d*)$/.test(key) && Number(key) <= holder.length;
  return typeof holder === 'object' && holder !== null && key !== '' && !(key in Object.prototype);
}

/** A copy of `experiment` with one setting changed. `parameter` is a path such as `flows.0.rtt`. */
export function withSetting(experiment: Experiment, parameter: string, value: unknown): Experiment {
  function changed(holder: unknown, [key = '', ...rest]: string[]): object {
    refuseIf(!canHold(holder, key), `the experiment has no setting ${JSON.stringify(parameter)}`);
    const copy = Array.isArray(holder) ? [...holder] : { ...(holder as object) };
    // Each of CoDel's settings has a default, so one can be set without the others.
    const inner = Reflect.get(copy, key) ?? (key === 'codel' ? {} : undefined);
    return Object.assign(copy, { [key]: rest.length === 0 ? value : changed(inner, rest) });
  }
  return changed(experiment, parameter.split('.')) as Experiment;
}

/** Reads the text of an experiment file. `complete` adds what lies outside it, before it is checked. */
export function parseExperiment(text: string, complete = (read: Experiment): Experiment => read): Experiment {
  const { characters } = EXPERIMENT_LIMITS;
  refuseIf(text.length > characters, `longer than the limit of ${characters} characters`);
  const experiment = parseJson(text) as Experiment;
  refuseIf(experiment?.version === undefined, `version: missing; add "version": ${EXPERIMENT_VERSION}`);
  refuseIf(typeof experiment.version === 'string', 'version: expected a number, with no quotes');
  const whole = complete(experiment);
  planOf(whole);
  return whole;
}

/** Writes an experiment as `parseExperiment` reads it, one setting a line. */
export function formatExperiment(experiment: Experiment): string {
  const lines = Object.entries({ version: EXPERIMENT_VERSION, ...experiment })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** The default buffer: what the path holds, and at least four packets. */
export function bdpPackets(path: Pick<Plan, 'rtt' | 'rate' | 'mss'>): number {
  return Math.max(4, Math.ceil(path.rtt / packetTimeUs(path)));
}
