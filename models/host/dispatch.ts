import { type Chart, candidatesOf, heardBy, START } from '../machine/chart.js';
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
export interface Recipients {
  readonly running: readonly Running[];
  current: number;
}

/** The events that nearly every packet raises. */
const FREQUENT = [
  'ack',
  'grow',
  'rttSample',
  'rateSample',
  'output',
  'sending',
  'sent',
  'segment',
  'acking',
  'replying',
] as const;

/** The ways to tell them of an event. A frequent event has a function of its own, which spares the look-up. */
export interface Dispatch
  extends Readonly<Record<(typeof FREQUENT)[number], (recipients: Recipients) => void>> {
  /** Asks the machines in turn, until one takes a transition. Returns whether one did. */
  nextSegment(recipients: Recipients): boolean;
  /** Tells every machine that listens for it. */
  all(recipients: Recipients, event: string): void;
  /** Tells the machine at that place, and returns whether it took a transition at once. */
  one(recipients: Recipients, event: string, place: number): boolean;
}

/** Code that tests whether the machine, in its present state, could do anything on this event. */
function mayAnswer(chart: Chart, event: string): string {
  const hears = ({ name }: { name: string }): boolean =>
    candidatesOf(chart, name, event).length + candidatesOf(chart, name, null).length > 0;
  if (event === START || chart.states.every(hears)) return 'true';
  return chart.states
    .flatMap((state, index) => (hears(state) ? `machine.slot.state === ${index}` : []))
    .join(' || ');
}

const LOCALS = 'let machine, caller, isTaken = false;';

function delivery(place: number | 'place', event: string, answer: string, condition = 'true'): string {
  return `
    machine = recipients.running[${place}];
    if (machine.isBusy) post(machine, ${event});
    else if (${condition}) {
      caller = recipients.current;
      recipients.current = ${place};
      machine.isBusy = true;
      isTaken = ${answer}(machine.slot, machine.scope, ${event});
      if (machine.unread > 0) readMail(machine);
      machine.isBusy = false;
      recipients.current = caller;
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

const ignore = (): boolean => false;

function generate(programs: readonly Program[]): string {
  const heard = programs.map(({ chart }) => heardBy(chart));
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
    const between = event === 'nextSegment' ? 'if (isTaken) return true;' : '';
    return `${answers.join('')} function tell${index}(recipients) { ${LOCALS} ${deliveries.join(between)} return isTaken; }`;
  });
  const tellerOf = (event: string): string =>
    events.includes(event) ? `tell${events.indexOf(event)}` : 'ignore';
  return `
    ${JSON.stringify(programs.map(({ chart }) => chart.id).join('+'))};
    ${handlers.join('\n')}
    return {
      ${[...FREQUENT, 'nextSegment'].map((event) => `${event}: ${tellerOf(event)},`).join('\n')}
      all(recipients, event) {
        if (event === 'open') ${tellerOf(START)}(recipients);
        switch (event) {
          ${events.map((event) => `case ${JSON.stringify(event)}: return ${tellerOf(event)}(recipients);`).join('\n')}
        }
      },
      one(recipients, event, place) { ${LOCALS} ${delivery('place', 'event', 'machine.step')} return isTaken; },
    };`;
}

/** A tree by program, so that a group that has been seen before is found without generating its code again. */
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
