import {
  actionsOf,
  type Chart,
  candidatesOf,
  firstActionsOf,
  heardBy,
  START,
  type Transition,
} from './chart.js';
import type { Body } from './logic.js';
import { MAX_MICROSTEPS, newTally, type Program, type Step } from './program.js';

/** The source of a function that does what XState does with this chart, on a context changed in place. */
function generate(chart: Chart): string {
  const guards = Object.keys(chart.guards);
  const actions = Object.keys(chart.actions);
  const states = chart.states.map(({ name }) => name);

  const run = (names: readonly string[]): string => names.map((name) => call('actions', name)).join('; ');

  function call(kind: 'guards' | 'actions', name: string): string {
    const callee = kind === 'guards' ? `guard${guards.indexOf(name)}` : `action${actions.indexOf(name)}`;
    return `${callee}(scope${(chart[kind][name] as Body).length > 1 ? ', event' : ''})`;
  }

  function take(state: string, transition: Transition, then: string): string {
    const index = chart.transitions.indexOf(transition);
    return [
      `if (${transition.guard === null ? 'true' : call('guards', transition.guard)}) {`,
      `${run(actionsOf(chart, state, transition))};`,
      transition.target === null ? '' : `slot.state = ${states.indexOf(transition.target)};`,
      `hits[${index}]++; if (tally.onTransition !== undefined) tally.onTransition(${index}); ${then} }`,
    ].join(' ');
  }

  function byState(event: string | null, then: string): string {
    const cases = states.map((state, index) => {
      const tries = candidatesOf(chart, state, event).map((each) => take(state, each, then));
      return `case ${index}: ${tries.join('\n')} break;`;
    });
    return `switch (slot.state) {\n${cases.join('\n')}\n}`;
  }

  const events = [...heardBy(chart)];
  const restless = states.flatMap((state, index) =>
    candidatesOf(chart, state, null).length > 0 ? `slot.state === ${index}` : [],
  );
  const settling = restless.length === 0 ? '' : `if (${restless.join(' || ')}) settle(slot, scope, event);`;
  const handlers = events.map((event, index) => {
    const body = event === START ? `${run(firstActionsOf(chart))};` : byState(event, 'return true;');
    return `
      function on${index}(slot, scope, event) { ${body} return false; }
      function answer${index}(slot, scope, event) { const isTaken = on${index}(slot, scope, event); ${settling} return isTaken; }`;
  });
  return `
    ${handlers.join('\n')}
    function settle(slot, scope, event) {
      for (let microsteps = 0; microsteps < ${MAX_MICROSTEPS}; microsteps++) {
        ${byState(null, 'continue;')}
        return;
      }
      throw new RangeError(${JSON.stringify(`machine "${chart.id}" loops without end`)});
    }
    function step(slot, scope, event) {
      let isTaken = false;
      switch (event) {
        ${events.map((event, index) => `case ${JSON.stringify(event)}: isTaken = on${index}(slot, scope, event); break;`).join('\n')}
      }
      ${settling}
      return isTaken;
    }
    const answers = [${events.map((event, index) => `[${JSON.stringify(event)}, ${settling ? 'answer' : 'on'}${index}]`)}];
    return { step, answers: new Map(answers) };`;
}

/** Turns a chart into code. Each guard and action gets a call site of its own, which V8 can inline. */
export function compile(chart: Chart): Program {
  const tally = newTally(chart);
  const guards = Object.values(chart.guards);
  const actions = Object.values(chart.actions);
  // Unlike constants, parameters need no check that they are set, which keeps the code small enough to inline.
  const names = [...guards.map((_, at) => `guard${at}`), ...actions.map((_, at) => `action${at}`)];
  const link = new Function('tally', 'hits', ...names, generate(chart));
  const { step, answers }: { step: Step; answers: Map<string, Step> } = link(
    tally,
    tally.hits,
    ...guards,
    ...actions,
  );
  return { chart, tally, start: () => step, answers };
}
