import type { Profile } from '../../../models/profile.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { type Finding, Judge } from '../../invariants/judge.js';
import type { Ruling } from '../../invariants/outside/judge.js';
import { defineProperty } from '../../invariants/property.js';
import { windowBounds } from '../../invariants/window-bounds.js';
import type { Standard } from './claims.js';

/**
 * Judges the claimed machines' own properties. They rest on the ledger's one reading, so they count only
 * while the lawful readings are followed, and agree with it on which timers were timeouts.
 */
export function judgeOwnRules(
  trace: readonly TraceEvent[],
  { properties, rules }: Standard,
  { laws }: Profile,
  { timeoutsAtUs, followedUntilUs }: Ruling,
  rttUs: number,
): { findings: Finding[]; premises: Record<string, number> } {
  let untilUs = followedUntilUs;
  const doubter = defineProperty({
    ...windowBounds,
    step(_, { kind, signal, timeUs }) {
      if (kind === 'timer' && (signal === 'timeout') !== timeoutsAtUs.has(timeUs))
        untilUs = Math.min(untilUs, timeUs);
    },
  });
  // The profile has a timer even where none is claimed. Then only the round trip is a floor.
  const minRtoUs = rules.hasOwnReasons ? laws.minRtoUs : rules.minRtoUs || Math.min(rttUs, laws.minRtoUs);
  const judge = new Judge([...properties, doubter], { ...laws, minRtoUs });
  trace.forEach(judge.take);
  return {
    findings: judge.findings.filter(({ timeUs }) => timeUs < untilUs),
    premises: Object.fromEntries(properties.map(({ id }, index) => [id, judge.premises[index] ?? 0])),
  };
}
