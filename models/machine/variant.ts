import type { AnyStateMachine, MachineContext } from 'xstate';
import { unknownName } from '../../spec/errors.js';
import type { SenderWorld } from '../host/sender-world.js';
import { chartOf } from './chart.js';
import type { Machine } from './definition.js';
import { type Logic, logicFor } from './logic.js';

/** What a variant has in the place of its original's: an id, any other field, and some guards and actions. */
export type Variation<World = SenderWorld, Context = MachineContext> = Partial<Omit<Machine, 'statechart'>> &
  Pick<Machine, 'id'> &
  Partial<Omit<Logic<World, Context, string, string>, 'context'>>;

/**
 * A machine with the states and transitions of another. A guard or an action that the other lacks is refused.
 * If it replaces any, it has no fluid law unless it gives one.
 */
export function variantOf<World = SenderWorld, Context extends MachineContext = MachineContext>(
  original: Machine,
  { guards = {}, actions = {}, ...definition }: Variation<World, Context>,
): Machine {
  const chart = chartOf(original.statechart);
  for (const [kind, changed, known] of [
    ['guard', guards, chart.guards],
    ['action', actions, chart.actions],
  ] as const) {
    const stranger = Object.keys(changed).find((name) => !Object.hasOwn(known, name));
    if (stranger !== undefined) throw unknownName(`${kind} of ${original.id}`, stranger, Object.keys(known));
  }
  const logic = logicFor<World, string>()({ context: chart.context as Context, guards, actions });
  const statechart: AnyStateMachine = original.statechart.provide({
    guards: logic.guards,
    actions: logic.actions,
  });
  // The original's fluid law describes the original's guards and actions.
  const { fluid: _, ...lawless } = original;
  const isChanged = Object.keys({ ...guards, ...actions }).length > 0;
  return { ...(isChanged ? lawless : original), ...definition, statechart };
}
