import { associationFault } from '../../spec/scenario/association.js';
import { ACTIONS, type Rule } from '../../spec/scenario/rules.js';
import {
  DEFAULT_SCENARIO,
  SCENARIO_LIMITS,
  type Scenario,
  type Write,
} from '../../spec/scenario/scenario.js';
import { type Series, seriesOf, writesOf } from '../../spec/scenario/series.js';
import { SETTINGS } from '../../spec/scenario/settings.js';

// Every candidate is strictly simpler than the scenario that it comes from, so shrinking ends.

const replaced = <Item>(items: readonly Item[], index: number, ...by: Item[]): Item[] =>
  items.toSpliced(index, 1, ...by);

/** Numbers under `value` in steps of `unit`, the boldest first. */
function* smaller(value: number, unit: number): Generator<number> {
  const steps = Math.ceil(value / unit) - 1;
  for (let cut = steps; cut >= 1; cut >>= 1) yield (steps - cut + 1) * unit;
}

/** Times that are shorter to write, then times that are shorter. */
function* plainerTimes(timeUs: number): Generator<number> {
  let unitUs = 1000;
  while (timeUs % (unitUs * 10) === 0 && unitUs < 1e6) unitUs *= 10;
  for (let coarseUs = 1e6; coarseUs > unitUs; coarseUs /= 10) {
    if (timeUs > coarseUs) yield Math.floor(timeUs / coarseUs) * coarseUs;
    yield Math.ceil(timeUs / coarseUs) * coarseUs;
  }
  yield* smaller(timeUs, unitUs);
}

function* simplerRules(rule: Rule): Generator<Rule> {
  const { first, last } = rule;
  for (const length of smaller(last - first + 1, 1)) {
    yield { ...rule, last: first + length - 1 };
    yield { ...rule, first: last - length + 1 };
  }
  for (const earlier of smaller(first, 1)) yield { ...rule, first: earlier, last: last - first + earlier };
  const unit = ACTIONS[rule.action].amount?.unit;
  if (unit === 'time') for (const amount of plainerTimes(rule.amount)) yield { ...rule, amount };
  if (unit === 'count') for (const amount of smaller(rule.amount, 1)) yield { ...rule, amount };
}

function* simplerSeries(series: Series, earliestUs: number, mss: number): Generator<Series> {
  for (const times of smaller(series.times, 1)) yield { ...series, times };
  for (const bytes of smaller(series.bytes, mss)) yield { ...series, bytes };
  if (series.bytes % mss !== 0) yield { ...series, bytes: Math.ceil(series.bytes / mss) * mss };
  if (series.times > 1 || series.atUs === 0) return;
  for (const atUs of plainerTimes(series.atUs)) if (atUs > earliestUs) yield { ...series, atUs };
}

function* simplerWrites(writes: readonly Write[], mss: number): Generator<Write[]> {
  const firstUs = Math.min(...writes.map(({ atUs }) => atUs));
  if (firstUs > 0 && writes.length > 0) yield writes.map((each) => ({ ...each, atUs: each.atUs - firstUs }));
  const all = seriesOf(writes);
  for (const [index, series] of all.entries()) {
    const next = all[index + 1];
    const whole = { ...series, bytes: series.bytes * series.times, times: 1 };
    if (all.length > 1) yield replaced(all, index).flatMap(writesOf);
    if (series.times > 1) yield replaced(all, index, whole).flatMap(writesOf);
    else if (next !== undefined)
      yield all
        .toSpliced(index, 2, { ...whole, bytes: whole.bytes + next.bytes * next.times })
        .flatMap(writesOf);
    for (const simpler of simplerSeries(series, all[index - 1]?.atUs ?? Infinity, mss))
      yield replaced(all, index, simpler).flatMap(writesOf);
  }
}

function withUsualMss(scenario: Scenario): Scenario {
  const { mss } = DEFAULT_SCENARIO;
  const scaled = (bytes: number): number => Math.ceil((bytes * mss) / scenario.mss);
  return {
    ...scenario,
    mss,
    window:
      scenario.window === DEFAULT_SCENARIO.window
        ? scenario.window
        : Math.min(scaled(scenario.window), SCENARIO_LIMITS.bytes),
    ssthresh: scenario.ssthresh === null ? null : scaled(scenario.ssthresh),
    messageBytes: scenario.messageBytes === null ? null : scaled(scenario.messageBytes),
    writes: scenario.writes.map((write) => ({ ...write, bytes: scaled(write.bytes) })),
  };
}

/** The same faults, met sooner in the transfer. */
function* movedEarlier(scenario: Scenario): Generator<Scenario> {
  const moves = ({ target }: Rule): boolean => target === 'segment' || target === 'ack';
  const lowest = Math.min(...scenario.rules.filter(moves).map(({ first }) => first));
  if (!Number.isFinite(lowest)) return;
  for (const to of smaller(lowest, 1)) {
    const by = lowest - to;
    const rules = scenario.rules.map((rule) =>
      moves(rule) ? { ...rule, first: rule.first - by, last: rule.last - by } : rule,
    );
    yield { ...scenario, rules };
  }
}

function* candidates(scenario: Scenario): Generator<Scenario> {
  const { rules } = scenario;
  for (const index of rules.keys()) yield { ...scenario, rules: replaced(rules, index) };
  if (scenario.mss !== DEFAULT_SCENARIO.mss) yield withUsualMss(scenario);
  for (const { field } of SETTINGS.values()) {
    if (field !== 'profile' && scenario[field] !== DEFAULT_SCENARIO[field])
      yield { ...scenario, [field]: DEFAULT_SCENARIO[field] };
  }
  for (const index of scenario.sends.length > 1 ? scenario.sends.keys() : [])
    yield { ...scenario, sends: replaced(scenario.sends, index) };
  for (const writes of simplerWrites(scenario.writes, scenario.mss)) yield { ...scenario, writes };
  yield* movedEarlier(scenario);
  for (const [index, rule] of rules.entries()) {
    for (const simpler of simplerRules(rule)) yield { ...scenario, rules: replaced(rules, index, simpler) };
  }
}

/** Scenarios one step simpler than this one, the most promising first. */
export function* simplerScenarios(scenario: Scenario): IterableIterator<Scenario> {
  for (const each of candidates(scenario)) if (associationFault(each) === undefined) yield each;
}
