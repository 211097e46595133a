import { hitsData, Numbering } from '../../models/network/scenario/numbering.js';
import type { Profile } from '../../models/profile.js';
import { formatRule } from '../../spec/scenario/format.js';
import { classOf } from '../../spec/scenario/rules.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../spec/scenario/scenario.js';
import type { TraceEvent } from '../../spec/trace.js';

/** A warning for each setting that means nothing to this profile, and each machine that the options leave idle. */
export function idleSettingWarnings(scenario: Scenario, { needs, parts, named, laws }: Profile): string[] {
  const offered = scenario.options ?? needs;
  if (laws.transport === 'sctp') {
    const declined = offered.filter((option) => !needs.includes(option));
    return declined.map((option) => `the option "${option}" played no part: this profile does not use it`);
  }
  const options = offered.includes('dsack') ? [...offered, 'sack'] : offered;
  const starved = parts.flatMap(({ machine: { id, needs = [] } }) => {
    const lacking = named.includes(id) ? needs.filter((option) => !options.includes(option)) : [];
    return lacking.length === 0
      ? []
      : `${id} needs ${lacking.join(' and ')}, which the scenario does not offer`;
  });
  const clock = Object.entries({
    tsval: 'tsval',
    tick: 'tickUs',
    'echo-duplicates': 'echoDuplicates',
  } as const)
    .filter(([, field]) => !options.includes('timestamps') && scenario[field] !== DEFAULT_SCENARIO[field])
    .map(([word]) => `"${word}" played no part: the connection has no timestamps`);
  return [...starved, ...clock];
}

/** A warning for each rule of a scenario that did nothing in this run of it. */
export function idleRuleWarnings({ rules, seq }: Scenario, trace: readonly TraceEvent[]): string[] {
  // A whole stack chooses its own first sequence number.
  const numbering = new Numbering(trace[0]?.type === 'open' ? trace[0].seq : seq);
  const names = trace.flatMap((event) => (event.type === 'send' ? [numbering.name(event)] : []));
  const acks = trace.filter(({ type }) => type === 'reply').length;
  const struck = new Set(trace.map((event) => (event.type === 'fault' ? event.note : '')));
  return rules.flatMap((rule) => {
    const text = formatRule(rule);
    if (struck.has(text)) return [];
    const isSent = rule.target === 'ack' ? rule.first <= acks : names.some((name) => hitsData(rule, name));
    if (!isSent) return [`"${text}" never struck: no such packet was sent`];
    // A habit leaves no mark in the trace.
    return classOf(rule) === 'habit' ? [] : [`"${text}" never struck: it found nothing to change`];
  });
}
