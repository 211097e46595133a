import type { Chart } from '../machine/chart.js';
import type { Program, Slot, Step } from '../machine/program.js';

/** A machine in a host. */
export interface Running {
  readonly step: Step;
  slot: Slot;
  scope: { context: object };
  isBusy: boolean;
  /** Events that came while it was in the middle of a transition: the first `unread` of these. */
  readonly mailbox: string[];
  unread: number;
}

/** The machines of one host, and the place among them of the one whose action is running. */
export interface Team {
  readonly running: readonly Running[];
  current: number;
}

/** The events that nearly every packet raises. */
const FREQUENT = [
  'ack',
  'grow',
  'rttSample',
  'output',
  'sending',
  'sent',
  'segment',
  'acking',
  'replying',
] as const;

/** The ways to tell a team of an event. A frequent event has a function of its own, which spares the look-up. */
export interface Dispatch extends Readonly<Record<(typeof FREQUENT)[number], (team: Team) => void>> {
  /** Tells every machine that listens for it. */
  all(team: Team, event: string): void;
  /** Tells the machine at that place. */
  one(team: Team, event: string, place: number): void;
}

/** Code that tests whether the machine, in its present state, could do anything on this event. */
function mayAnswer({ states, transitions }: Chart, event: string): string {
  const sources = transitions
    .filter((each) => each.event === event || each.event === null)
    .map(({ source }) => source);
  if (sources.includes(null)) return 'true';
  return states
    .flatMap(({ name }, index) => (sources.includes(name) ? `machine.slot.state === ${index}` : []))
    .join(' || ');
}

function delivery(place: number | 'place', event: string, answer: string, condition = 'true'): string {
  return `
    machine = team.running[${place}];
    if (machine.isBusy) post(machine, ${event});
    else if (${condition}) {
      caller = team.current;
      team.current = ${place};
      machine.isBusy = true;
      ${answer}(machine.slot, machine.scope, ${event});
      if (machine.unread > 0) readMail(machine);
      machine.isBusy = false;
      team.current = caller;
    }`;
}

function post(machine: Running, event: string): void {
  machine.mailbox[machine.unread++] = event;
}

function readMail(machine: Running): void {
  for (let at = 0; at < machine.unread; at++)
    machine.step(machine.slot, machine.scope, machine.mailbox[at] as string);
  machine.unread = 0;
}

function ignore(): void {}

function generate(programs: readonly Program[]): string {
  const heard = programs.map(({ chart }) => new Set(chart.transitions.flatMap(({ event }) => event ?? [])));
  const events = [...new Set(heard.flatMap((set) => [...set]))];
  const handlers = events.map((event, index) => {
    const name = JSON.stringify(event);
    const answers: string[] = [];
    const deliveries = programs.map(({ chart, answers: known }, place) => {
      if (!heard[place]?.has(event)) return '';
      if (known === undefined) return delivery(place, name, 'machine.step', mayAnswer(chart, event));
      answers.push(`const answer${index}_${place} = programs[${place}].answers.get(${name});`);
      return delivery(place, name, `answer${index}_${place}`, mayAnswer(chart, event));
    });
    return `${answers.join('')} function tell${index}(team) { let machine, caller; ${deliveries.join('')} }`;
  });
  const tellerOf = (event: string): string =>
    events.includes(event) ? `tell${events.indexOf(event)}` : 'ignore';
  return `
    ${JSON.stringify(programs.map(({ chart }) => chart.id).join('+'))};
    ${handlers.join('\n')}
    return {
      ${FREQUENT.map((event) => `${event}: ${tellerOf(event)},`).join('\n')}
      all(team, event) {
        switch (event) {
          ${events.map((event) => `case ${JSON.stringify(event)}: return ${tellerOf(event)}(team);`).join('\n')}
        }
      },
      one(team, event, place) { let machine, caller; ${delivery('place', 'event', 'machine.step')} },
    };`;
}

/** A tree by program, so that a crew that has been seen before is found without generating its code again. */
interface Seen {
  readonly next: WeakMap<Program, Seen>;
  dispatch?: Dispatch;
}

const seen: Seen = { next: new WeakMap() };

function link(programs: readonly Program[]): Dispatch {
  return new Function('programs', 'post', 'readMail', 'ignore', generate(programs))(
    programs,
    post,
    readMail,
    ignore,
  );
}

/** Generates the code, so that each machine has a call site of its own for each event, which V8 can inline. */
export function dispatchFor(programs: readonly Program[]): Dispatch {
  let place = seen;
  for (const program of programs) {
    const next = place.next.get(program) ?? { next: new WeakMap() };
    place.next.set(program, next);
    place = next;
  }
  place.dispatch ??= link(programs);
  return place.dispatch;
}
