import type { Chart, Transition } from './chart.js';
import { MAX_MICROSTEPS, newTally, type Program, type Step } from './program.js';

/** The source of a function that does what XState does with this chart, on a context changed in place. */
function generate(chart: Chart): string {
  const guards = Object.keys(chart.guards);
  const actions = Object.keys(chart.actions);
  const states = chart.states.map(({ name }) => name);

  function take(transition: Transition, then: string): string {
    const index = chart.transitions.indexOf(transition);
    return [
      `if (${transition.guard === null ? 'true' : `guard${guards.indexOf(transition.guard)}(scope)`}) {`,
      ...transition.actions.map((name) => `action${actions.indexOf(name)}(scope);`),
      transition.target === null ? '' : `slot.state = ${states.indexOf(transition.target)};`,
      `hits[${index}]++; if (tally.onTransition !== undefined) tally.onTransition(${index}); ${then} }`,
    ].join(' ');
  }

  function byState(event: string | null, then: string): string {
    const cases = states.map((state, index) => {
      const from = (source: string | null): Transition[] =>
        chart.transitions.filter((each) => each.event === event && each.source === source);
      const candidates = [...from(state), ...from(null)];
      return `case ${index}: ${candidates.map((each) => take(each, then)).join('\n')} break;`;
    });
    return `switch (slot.state) {\n${cases.join('\n')}\n}`;
  }

  const events = [...new Set(chart.transitions.flatMap(({ event }) => event ?? []))];
  const restless = states.flatMap((state, index) =>
    chart.transitions.some(({ event, source }) => event === null && (source ?? state) === state)
      ? `slot.state === ${index}`
      : [],
  );
  const settling = restless.length === 0 ? '' : `if (${restless.join(' || ')}) settle(slot, scope);`;
  return `
    ${events.map((event, index) => `function on${index}(slot, scope) { ${byState(event, 'return;')} }`).join('\n')}
    function settle(slot, scope) {
      for (let microsteps = 0; microsteps < ${MAX_MICROSTEPS}; microsteps++) {
        ${byState(null, 'continue;')}
        return;
      }
      throw new RangeError(${JSON.stringify(`machine "${chart.id}" loops without end`)});
    }
    ${events.map((_, index) => `function answer${index}(slot, scope) { on${index}(slot, scope); ${settling} }`).join('\n')}
    function step(slot, scope, event) {
      switch (event) {
        ${events.map((event, index) => `case ${JSON.stringify(event)}: on${index}(slot, scope); break;`).join('\n')}
      }
      ${settling}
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
