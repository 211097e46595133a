import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { type Citation, clauseOf } from '../../spec/clauses/index.js';
import type { Chart, State, Transition } from './chart.js';
import { LogicReader, refusal } from './read-logic.js';

const NODE_KEYS = ['id', 'description', 'meta', 'tags', 'initial', 'states', 'on', 'always', 'entry'];
const ROOT_KEYS = [...NODE_KEYS, 'context', 'schemas', 'types', 'version'];
const STATE_KEYS = [...NODE_KEYS, 'exit', 'type'];

const STAYS_ALIVE = 'a machine lives as long as its connection, so end in a state without transitions';
const INSTEAD: Readonly<Record<string, string>> = {
  after: "call host.startTimer(delayUs) in an action, and listen for 'timer'",
  invoke: 'write a second machine, and name it in `brings`',
  parallel: 'write a machine for each region, and name the others in `brings`',
  history: 'keep where it was in the context, and choose with `always`',
  final: STAYS_ALIVE,
  onDone: STAYS_ALIVE,
  output: STAYS_ALIVE,
  exit: STAYS_ALIVE,
};

const nameOf = ({ path }: AnyStateNode): string | null => (path.length === 0 ? null : path.join('.'));

/** The innermost state that entering this one leads to. */
function firstWithin(node: AnyStateNode): AnyStateNode {
  const [child] = node.initial.target;
  return child === undefined ? node : firstWithin(child);
}

function holds(outer: AnyStateNode, inner: AnyStateNode | undefined): boolean {
  return inner !== undefined && (inner === outer || holds(outer, inner.parent));
}

/** XState leaves a state only for one outside it, unless the transition is told to or comes from further in. */
function reenteredBy({ source, reenter }: AnyTransitionDefinition, target: AnyStateNode): string | null {
  if (holds(source, target)) return reenter ? nameOf(source) : null;
  return holds(target, source) ? nameOf(target) : null;
}

class ChartReader {
  readonly states: State[] = [];
  readonly parents: Chart['parents'][number][] = [];
  readonly transitions: Transition[] = [];
  /** The objects that the transitions were written as, by which XState names the ones it takes. */
  readonly metas: unknown[] = [];
  readonly logic: LogicReader;

  constructor(private readonly machine: AnyStateMachine) {
    this.logic = new LogicReader(machine);
  }

  refuse(what: string, instead: string): never {
    throw refusal(this.machine, what, instead);
  }

  readActions(written: readonly unknown[]): string[] {
    return written.map((each) => this.logic.read('actions', each));
  }

  readNode(node: AnyStateNode): void {
    const name = nameOf(node);
    this.checkNode(node, name === null ? 'the machine' : `state ${name}`);
    if (name !== null) {
      const state = {
        name,
        description: node.description ?? '',
        ...(node.entry.length > 0 && { entry: this.readActions(node.entry) }),
        ...(node.exit.length > 0 && { exit: this.readActions(node.exit) }),
      };
      if (node.type === 'atomic') this.states.push(state);
      else this.parents.push({ ...state, initial: nameOf(firstWithin(node)) as string });
    }
    for (const child of Object.values(node.states)) this.readNode(child);
    for (const [event, transitions] of node.transitions) {
      if (event.includes('*')) this.refuse(`the wildcard "${event}"`, 'name each event');
      for (const each of transitions) this.readTransition(event, each);
    }
    for (const each of node.always ?? []) this.readTransition(null, each);
  }

  private checkNode({ config, type, parent }: AnyStateNode, place: string): void {
    if (type !== 'atomic' && type !== 'compound')
      this.refuse(`the type "${type}" of ${place}`, INSTEAD[type] as string);
    const known = parent === undefined ? ROOT_KEYS : STATE_KEYS;
    for (const [key, value] of Object.entries(config))
      if (value !== undefined && !known.includes(key))
        this.refuse(`"${key}" on ${place}`, INSTEAD[key] ?? `it knows ${known.join(', ')}`);
    if ((parent === undefined || type === 'compound') && typeof config.initial !== 'string')
      this.refuse(`${place} without a named initial state`, "write initial: 'name'");
  }

  private readTransition(event: string | null, written: AnyTransitionDefinition): void {
    const source = nameOf(written.source);
    const place = `a transition of ${source ?? 'the machine'}`;
    const clauses = (written.meta as { clauses?: Citation[] } | undefined)?.clauses;
    if (clauses === undefined) this.refuse(`${place} that cites no clause`, 'add meta: cite(...)');
    if (this.metas.includes(written.meta))
      this.refuse(`${place} that shares its meta`, 'call cite() for each');
    if (written.reenter && source === null)
      this.refuse('"reenter" on the machine', 'leave it out: the target is entered anyway');
    const [node, ...others] = written.target ?? [];
    if (others.length > 0) this.refuse(`${place} with several targets`, 'give it one');
    const target = node === undefined ? null : nameOf(firstWithin(node));
    const reenters = node === undefined ? null : reenteredBy(written, node);
    const actions = this.readActions(written.actions);
    if (event === null && actions.length === 0 && (target ?? source) === source && reenters === null)
      this.refuse(`an "always" of ${source} that changes nothing`, 'give it a target or an action');
    const guard = written.guard === undefined ? null : this.logic.read('guards', written.guard);
    this.transitions.push({
      source,
      event,
      guard,
      actions,
      target,
      ...(reenters !== null && { reenters }),
      clauses: clauses.map(clauseOf),
    });
    this.metas.push(written.meta);
  }
}

/** A machine object as tables, and the `meta` of each transition. */
export function readChart(machine: AnyStateMachine): { chart: Chart; metas: readonly unknown[] } {
  const { id, root, config } = machine;
  const reader: ChartReader = new ChartReader(machine);
  if (typeof config.context === 'function')
    reader.refuse('a context made by a function', "give plain data, and fill it in on 'open'");
  reader.readNode(root);
  const { states, parents, transitions, metas, logic } = reader;
  const chart = {
    id,
    initial: nameOf(firstWithin(root)) as string,
    ...(root.entry.length > 0 && { entry: reader.readActions(root.entry) }),
    states,
    parents,
    transitions,
    context: config.context ?? {},
    guards: logic.guards,
    actions: logic.actions,
  };
  return { chart, metas };
}
