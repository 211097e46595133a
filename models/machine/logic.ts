import { type ActionFunction, assign, type MachineContext } from 'xstate';
import { type Citation, citation } from '../../spec/clauses/index.js';
import { copyData } from '../../spec/data.js';
import { at } from '../../spec/errors.js';

/** What a guard or an action sees: its host's world, and the machine's own variables. */
export type Scope<World, Context> = World & { readonly context: Context };

/** An XState event. It carries the host's world, so that a machine keeps no reference to its host. */
export type HostEvent<Type extends string, World> = Type extends string
  ? { readonly type: Type; readonly world: World }
  : never;

/** A machine's variables, guards and actions. Each is written once, and actions change `context` in place. */
export interface Logic<World, Context, Guard extends string, Action extends string> {
  readonly context: Context;
  /** Questions, which change nothing. */
  readonly guards: Record<Guard, (scope: Scope<Omit<World, 'host'>, Readonly<Context>>) => boolean>;
  /** Each changes `context`, or gives the host commands. */
  readonly actions: Record<Action, (scope: Scope<World, Context>) => void>;
}

/** What XState hands to a guard. */
interface Arguments<Context, Event> {
  context: Context;
  event: Event;
}

/** The argument of XState's `setup()`. */
export interface Setup<
  Context extends MachineContext,
  Event extends { type: string },
  Guard extends string,
  Action extends string,
> {
  types: { context: Context; events: Event };
  /** The guards in XState's form. */
  guards: Record<Guard, (args: Arguments<Context, Event>) => boolean>;
  actions: Record<
    Action,
    ActionFunction<Context, Event, Event, undefined, never, never, never, never, never>
  >;
}

/** A guard or an action as it was written. Only XState's own forms ask which event it is. */
export type Body = (scope: never, event?: string) => unknown;

const bodies = new WeakMap<object, Body>();

/** The function that an XState guard or action was derived from. */
export function bodyOf(derived: unknown): Body | undefined {
  return typeof derived === 'function' ? bodies.get(derived) : undefined;
}

type Untyped = Arguments<MachineContext, { type: string; world?: object; input?: object }>;

/** The event that starts an actor brings the world as its input. */
const worldOf = ({ world, input }: Untyped['event']): object | undefined => world ?? input;

function deriveGuard(body: Body): object {
  return ({ context, event }: Untyped) => body({ ...worldOf(event), context } as never);
}

function deriveAction(body: Body): object {
  return assign(({ context, event }: Untyped) => {
    const next = copyData(context);
    body({ ...worldOf(event), context: next } as never);
    return next;
  });
}

function deriveAll(written: Record<string, Body>, derive: (body: Body) => object): object {
  return Object.fromEntries(
    Object.entries(written).map(([name, body]) => {
      const derived = derive(body);
      bodies.set(derived, body);
      return [name, derived];
    }),
  );
}

/** Makes the function that turns the logic of one kind of host into the argument of `setup()`. */
export function logicFor<World, Type extends string>() {
  return <Context extends MachineContext, Guard extends string, Action extends string>(
    logic: Logic<World, Context, Guard, Action>,
  ): Setup<Context, HostEvent<Type, World>, Guard, Action> =>
    ({
      types: {},
      guards: deriveAll(logic.guards, deriveGuard),
      actions: deriveAll(logic.actions, deriveAction),
    }) as Setup<Context, HostEvent<Type, World>, Guard, Action>;
}

/** The `meta` of a transition: the clauses that it follows. */
export function cite(...clauses: [Citation, ...Citation[]]): { clauses: readonly Citation[] } {
  at('cite()', () => (clauses.length === 0 ? [undefined] : clauses).forEach(citation));
  return { clauses };
}
