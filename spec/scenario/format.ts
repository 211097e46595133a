import { formatDuration } from '../units.js';
import { ACTIONS, type Rule } from './rules.js';
import { DEFAULT_SCENARIO, SCENARIO_VERSION, type Scenario } from './scenario.js';
import { type Series, seriesOf } from './series.js';
import { SETTINGS } from './settings.js';

function formatAmount({ action, amount: value }: Rule): string {
  const amount = ACTIONS[action].amount;
  if (amount === undefined) return '';
  if (amount.unit === 'time') return ` ${amount.word} ${formatDuration(value)}`;
  return ` ${amount.word} ${amount.unit === 'count' ? value : amount.unit[value]}`;
}

export function formatRule(rule: Rule): string {
  const packets = rule.first === rule.last ? rule.first : `${rule.first}-${rule.last}`;
  const copy = rule.copy === 1 ? '' : ` copy ${rule.copy}`;
  return `${rule.action} ${rule.target} ${packets}${copy}${formatAmount(rule)}`;
}

const when = (atUs: number): string => (atUs === 0 ? '' : ` at ${formatDuration(atUs)}`);

function formatSeries({ bytes, atUs, everyUs, times }: Series): string {
  return `write ${bytes}${when(atUs)}${times === 1 ? '' : ` every ${formatDuration(everyUs)} times ${times}`}`;
}

/** Writes the shortest text that `parseScenario` reads back as the same scenario. */
export function formatScenario(scenario: Scenario): string {
  const settings = [...SETTINGS].filter(
    ([, { field }]) => field === 'profile' || scenario[field] !== DEFAULT_SCENARIO[field],
  );
  const lines = [
    `ackspec scenario ${SCENARIO_VERSION}`,
    ...settings.map(([keyword, setting]) => `${keyword} ${setting.write(scenario)}`),
    ...seriesOf(scenario.writes).map(formatSeries),
    ...scenario.sends.map(({ seq, length, atUs }) => `send ${seq}-${seq + length - 1}${when(atUs)}`),
    ...scenario.rules.map(formatRule),
  ];
  return `${lines.join('\n')}\n`;
}
