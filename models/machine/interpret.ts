import { type AnyActor, type AnyStateMachine, createActor, type StateValue } from 'xstate';
import { chartOf, START, transitionIndexOf } from './chart.js';
import { newTally, type Program, type Step } from './program.js';

/** A nested state's name, such as `open.waiting`. */
export function pathOf(value: StateValue | undefined): string {
  if (typeof value !== 'object') return String(value);
  return Object.entries(value)
    .map(([parent, within]) => `${parent}.${pathOf(within)}`)
    .join();
}

/** Runs a machine on XState's own actors: slow, and the reference that the compiler is held to. */
export function interpret(machine: AnyStateMachine): Program {
  const chart = chartOf(machine);
  const tally = newTally(chart);

  function count(meta: unknown): void {
    const index = transitionIndexOf(machine, meta);
    tally.hits[index] = (tally.hits[index] ?? 0) + 1;
    tally.onTransition?.(index);
  }

  function start(): Step {
    let actor: AnyActor | undefined;
    let isTaken = false;

    function startActor(input: object): AnyActor {
      const started = createActor(machine, {
        input,
        inspect(event) {
          if (event.type !== '@xstate.microstep') return;
          // The first microstep enters the initial state, by a transition that no one wrote.
          for (const { meta, eventType } of event._transitions.filter((each) => each.meta !== undefined)) {
            isTaken ||= eventType !== '';
            count(meta);
          }
        },
      });
      // Without a listener XState would throw later, from a timeout, where no caller can catch it.
      started.subscribe({ error: () => undefined });
      return started.start();
    }

    return (slot, scope, type) => {
      isTaken = false;
      actor ??= startActor(scope);
      if (type !== START) actor.send({ type, world: scope } as { type: string });
      const snapshot = actor.getSnapshot();
      if (snapshot.status === 'error') throw snapshot.error;
      slot.state = chart.states.findIndex(({ name }) => name === pathOf(snapshot.value));
      slot.context = snapshot.context;
      return isTaken;
    };
  }

  return { chart, tally, start };
}
