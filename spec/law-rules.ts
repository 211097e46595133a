import type { Laws } from './laws.js';

/** Shared rules that have a premise only under some law, and the statement of it that brings them in. */
const RULES: readonly (readonly [isStated: (laws: Partial<Laws>) => boolean, ...ids: string[]])[] = [
  [({ evidence = [] }) => evidence.includes('probe'), 'tail-probe'],
  [({ limitedTransmitSegments }) => limitedTransmitSegments === 2, 'duplicates-clock-out'],
  [
    ({ validatesWindow = false, unusedWindowKeptUs }) => validatesWindow && !unusedWindowKeptUs,
    'unused-window-decays',
  ],
  [
    ({ transport }) => transport === 'sctp',
    'growth-taken',
    'idle-window-decays',
    'packets-well-made',
    'growth-earned',
    'paths-chosen',
    'rto-follows-samples',
  ],
];

/** All of their ids. */
export const LAW_RULES: readonly string[] = RULES.flatMap(([, ...ids]) => ids);

/** The ids of the rules that these laws bring in. A machine that claims the liberty gets the duty, unasked. */
export function rulesOf(laws: Partial<Laws>): string[] {
  return RULES.flatMap(([isStated, ...ids]) => (isStated(laws) ? ids : []));
}
