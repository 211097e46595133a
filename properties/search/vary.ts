// Small changes to a scenario, which keep most of what it has set up.
import type { Rule } from '../../spec/scenario/rules.js';
import { SCENARIO_LIMITS, type Scenario } from '../../spec/scenario/scenario.js';
import type { Dice } from './dice.js';
import type { RuleDrawer } from './draw-rules.js';

/** The scenario with one setting of another. */
export function withOtherSetting(dice: Dice, scenario: Scenario, other: Scenario): Scenario {
  const { options, seq, tsval, tickUs, rttUs, gapUs, echoDuplicates } = other;
  const window = Math.min(Math.ceil((other.window * scenario.mss) / other.mss), SCENARIO_LIMITS.bytes);
  const ackDelayUs = scenario.ackDelayUs > 0 ? 0 : other.ackDelayUs;
  const changes = [
    { options },
    { seq, tsval, tickUs },
    { rttUs, gapUs },
    { window },
    { ackDelayUs, echoDuplicates },
  ];
  return { ...scenario, ...dice.pick<Partial<Scenario>>(changes) };
}

/** The scenario with one rule left out, moved, stretched or given another amount. */
export function withRuleChanged(dice: Dice, scenario: Scenario, drawer: RuleDrawer): Scenario {
  const at = dice.between(0, scenario.rules.length - 1);
  const rule = scenario.rules[at] as Rule;
  const { first, last } = rule;
  const by = Math.max(1 - first, dice.pick([-1, 1]) * dice.scale(1, 4));
  const changed = [
    { ...rule, first: first + by, last: last + by },
    { ...rule, last: Math.max(first, last + by) },
    { ...rule, amount: drawer.amount(rule.action) },
  ].filter((each) => each.last !== last || each.amount !== rule.amount);
  const isLeftOut = rule.target === 'path' || changed.length === 0 || dice.chance(0.35);
  return { ...scenario, rules: scenario.rules.toSpliced(at, 1, ...(isLeftOut ? [] : [dice.pick(changed)])) };
}
