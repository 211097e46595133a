import { runInThisContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { and, assign, createActor, createMachine, not, or, raise, setup, stateIn } from 'xstate';
import { xstateOf } from '../../models/diagram/xstate.js';
import { senderLogic } from '../../models/host/sender-world.js';
import { candidatesOf, chartOf, START } from '../../models/machine/chart.js';
import { compile } from '../../models/machine/compile.js';
import { interpret } from '../../models/machine/interpret.js';
import { cite } from '../../models/machine/logic.js';
import { variantOf } from '../../models/machine/variant.js';
import { machineOf, machines } from '../../models/machines.js';
import { replay } from '../../properties/search/replay.js';

const meta = () => cite('rfc6298/5.4');
const stateValueOf = (name) => name.split('.').reduceRight((inner, outer) => ({ [outer]: inner }));
const byName = (all, make) => Object.fromEntries(Object.keys(all).map((name) => [name, make(name)]));

/**
 * Puts both runtimes in each state, and has each guard hold in turn, once. So every transition is taken, which no
 * search of scenarios can promise. Returns those that were not.
 */
function compareEveryTransition(statechart, reference = statechart) {
  const written = chartOf(statechart);
  const run = { holds: null, log: [] };
  const ask = (name) => () => {
    if (name !== run.holds) return false;
    run.holds = null;
    return true;
  };
  const note = (name) => () => run.log.push(name);
  const chart = { ...written, guards: byName(written.guards, ask), actions: byName(written.actions, note) };
  const program = compile(chart);
  const machine = reference.provide({
    guards: chart.guards,
    actions: byName(chart.actions, (name) => assign(() => ({ logged: note(name)() }))),
  });
  const events = [...new Set(chart.transitions.map(({ event }) => event))];
  for (const [state, { name }] of chart.states.entries())
    for (const event of events)
      for (const holds of new Set([null, ...candidatesOf(chart, name, event).map(({ guard }) => guard)])) {
        const [slot, type] = [{ state }, event ?? 'unheard'];
        Object.assign(run, { holds, log: [] });
        program.start()(slot, {}, type);
        const compiled = [stateValueOf(chart.states[slot.state].name), run.log];
        const snapshot = machine.resolveState({ value: stateValueOf(name), context: {} });
        const actor = createActor(machine, { snapshot }).start();
        Object.assign(run, { holds, log: [] });
        actor.send({ type });
        const next = actor.getSnapshot();
        expect(compiled, `${name} on ${type} [${holds}]`).toEqual([next.value, run.log]);
      }
  return chart.transitions.filter((_, index) => program.tally.hits[index] === 0);
}

test.each(machines)(
  "every transition of $id does in compiled code what it does on XState's",
  ({ statechart }) => {
    expect(compareEveryTransition(statechart)).toEqual([]);
  },
);

test('every machine starts under createActor', () => {
  const failed = machines.filter(
    ({ statechart }) => createActor(statechart).getSnapshot().status !== 'active',
  );
  expect(failed.map(({ id }) => id)).toEqual([]);
});

describe('nested states', () => {
  const doings = (name) => ({ entry: `enter ${name}`, exit: `exit ${name}` });
  const names = ['a', 'a1', 'a2', 'b', 'b1', 'b11'].flatMap((name) => Object.values(doings(name)));
  const go = (target, more) => ({ target, actions: 'act', meta: meta(), ...more });
  const actions = Object.fromEntries([...names, 'act'].map((name) => [name, () => {}]));
  const statechart = setup({ actions }).createMachine({
    id: 'm',
    initial: 'a',
    states: {
      a: {
        ...doings('a'),
        initial: 'a1',
        states: {
          a1: {
            ...doings('a1'),
            on: {
              sibling: go('a2'),
              self: go('a1'),
              again: go('a1', { reenter: true }),
              parent: go('#m.a'),
              far: go('#m.b'),
            },
          },
          a2: doings('a2'),
        },
        on: {
          child: go('.a2'),
          self: go('a'),
          again: go('a', { reenter: true }),
          down: go('.a2', { reenter: true }),
        },
      },
      b: {
        ...doings('b'),
        initial: 'b1',
        states: { b1: { ...doings('b1'), initial: 'b11', states: { b11: doings('b11') } } },
      },
    },
    on: { root: go('.a.a2') },
  });

  test('are left and entered as XState does it', () => {
    expect(compareEveryTransition(statechart)).toEqual([]);
  });

  test.each([
    ['a test machine', statechart],
    ['BBR', machineOf('bbr').statechart],
  ])("keep their meaning in the module for Stately's editor: %s", (_, original) => {
    const [, config] = /createMachine\((.*)\);/s.exec(xstateOf([{ summary: '', statechart: original }]));
    const copy = createMachine(runInThisContext(`(${config})`));
    expect(copy.config.context).toEqual(chartOf(original).context);
    expect(compareEveryTransition(original, copy)).toEqual([]);
  });
});

test.each([
  ['compiled', (machine) => compile(chartOf(machine))],
  ['xstate', interpret],
])('%s: assign, and, or, not, and work at the start', (_, programOf) => {
  const context = { acks: 0, mss: 0, last: '' };
  const logic = senderLogic({
    context,
    guards: { isOdd: ({ context }) => context.acks % 2 === 1, knowsMss: ({ context }) => context.mss > 0 },
    actions: { noteMss: ({ context, tcb }) => Object.assign(context, { mss: tcb.smss }) },
  });
  const guards = { ...logic.guards, isLarge: ({ context }) => context.acks > 2 };
  const count = assign({ acks: ({ context }) => context.acks + 1, last: ({ event }) => event.type });
  const program = programOf(
    setup({ ...logic, guards }).createMachine({
      context,
      initial: 'new',
      states: {
        new: { entry: 'noteMss', always: { guard: 'knowsMss', target: 'counting', meta: meta() } },
        counting: {
          on: { ack: { actions: count, meta: meta() } },
          always: {
            guard: and([or(['isLarge', not('knowsMss')]), not('isOdd')]),
            target: 'done',
            meta: meta(),
          },
        },
        done: {},
      },
    }),
  );
  const [step, slot] = [program.start(), { state: 0, context: { ...context } }];
  const states = [START, 'ack', 'ack', 'ack', 'ack'].map((event) => {
    step(slot, { context: slot.context, tcb: { smss: 536 } }, event);
    return slot.state;
  });
  expect([states, slot.context]).toEqual([[1, 1, 1, 1, 2], { acks: 4, mss: 536, last: 'ack' }]);
});

test.each([
  [/"after" on state a; call host.startTimer/, { after: { 5: { meta: meta() } } }],
  [/actions without a name; list it/, { entry: () => undefined }],
  [/guards without a name; list it/, { on: { ack: { guard: () => true, meta: meta() } } }],
  [
    /the type "parallel" of state a; write a machine for each region/,
    { type: 'parallel', states: { b: {} } },
  ],
  [/the type "final" of state a; a machine lives/, { type: 'final' }],
  [/raise\(\); call host.signal/, { entry: raise({ type: 'x' }) }],
  [/stateIn\(\); put the transition/, { on: { ack: { guard: stateIn('a'), meta: meta() } } }],
  [/cites no clause; add meta/, { on: { ack: 'a' } }],
  [/unknown action "nothing"/, { entry: 'nothing' }],
])('the compiler refuses with %s', (message, a) => {
  expect(() => chartOf(createMachine({ id: 'm', initial: 'a', states: { a } }))).toThrow(message);
});

describe('a variant', () => {
  const play = (machine, profile = machine.id) =>
    replay(`ackspec scenario 1\nprofile ${profile}\nwrite 12000\nlose segment 5`, {
      extension: { machines: [machine] },
    });

  test('is judged with its own guard, and leaves its original alone', () => {
    const guards = { isThirdDuplicate: ({ tcb, ack }) => ack.isDuplicate && tcb.dupAcks === 2 };
    const hasty = variantOf(machineOf('reno'), { id: 'hasty', guards });
    expect([play(hasty).ok, play(hasty, 'reno').ok]).toEqual([false, true]);
  });

  test("keeps its original's fluid law only if it acts the same", () => {
    const variant = (more) => variantOf(machineOf('reno-window'), { id: 'x', ...more });
    expect(variant({}).fluid).toBeDefined();
    expect(variant({ actions: { halveSsthresh() {} } }).fluid).toBeUndefined();
  });

  test('is refused for a misspelt name, or a command that the host lacks', () => {
    expect(() => variantOf(machineOf('reno'), { id: 'x', actions: { deflat() {} } })).toThrow(
      'did you mean "deflate"?',
    );
    const old = variantOf(machineOf('reno'), {
      id: 'x',
      actions: { deflate: ({ host }) => host.settleCwnd(1) },
    });
    expect(() => play(old)).toThrow('unknown command "settleCwnd"; write host.setCwnd');
  });

  test.each(['pacing', 'hystart', 'ecn', 'bbr'])('may have the id %s, which ackspec ships too', (id) => {
    const own = variantOf(machineOf('reno'), { id });
    expect([play(own).ok, play(own, 'linux').ok]).toEqual([true, true]);
    expect(() => play(own, `${id}+newreno`)).toThrow('one recovery machine');
  });
});
