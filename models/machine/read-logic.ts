// XState's guards and actions, as functions of a scope whose context changes in place.
import { type AnyStateMachine, and, not, or } from 'xstate';
import { copyData } from '../../spec/data.js';
import { InputError, unknownName } from '../../spec/errors.js';
import { type Body, bodyOf } from './logic.js';

type Kind = 'guards' | 'actions';
type Scope = { readonly context: Record<string, unknown> };
type Plain = (args: object) => unknown;

/** A guard or an action that XState has made, with the fields by which it tells them apart. */
interface Builtin {
  readonly type?: string;
  readonly check?: unknown;
  readonly guards?: readonly unknown[];
  readonly assignment?: Plain | Record<string, unknown>;
}

const checkOf = (guard: unknown): unknown => (guard as Builtin).check;
const OPERATORS = new Map([
  [checkOf(and([])), 'and'],
  [checkOf(or([])), 'or'],
  [checkOf(not('')), 'not'],
]);

const SIGNAL = "call host.signal('my.event') in an action";
const INSTEAD: Readonly<Record<string, string>> = {
  raise: SIGNAL,
  sendTo: SIGNAL,
  emit: SIGNAL,
  cancel: 'call host.stopTimer() in an action',
  enqueueActions: 'write guarded transitions, or one action that decides',
};

export function refusal({ id }: AnyStateMachine, what: string, instead: string): InputError {
  return new InputError(`machine "${id}": the compiler does not support ${what}; ${instead}`);
}

const argumentsOf = (scope: Scope, type?: string): object => ({
  context: scope.context,
  event: { type, world: scope },
});

function assignBody(assignment: NonNullable<Builtin['assignment']>): Body {
  return (scope: Scope, type) => {
    const args = argumentsOf(scope, type);
    const evaluate = (value: unknown): unknown => (typeof value === 'function' ? value(args) : value);
    const changes =
      typeof assignment === 'function'
        ? assignment(args)
        : Object.fromEntries(Object.entries(assignment).map(([key, value]) => [key, evaluate(value)]));
    // Later actions change the context in place, so it must share nothing with a constant.
    Object.assign(scope.context, copyData(changes));
  };
}

/** Collects the guards and actions that a machine uses, each under a name. */
export class LogicReader {
  readonly guards: Record<string, Body> = {};
  readonly actions: Record<string, Body> = {};
  private readonly assigns = new Map<unknown, string>();

  constructor(private readonly machine: AnyStateMachine) {}

  /** Returns its name. One that XState has composed is named after its parts. */
  read(kind: Kind, written: unknown): string {
    if (typeof written === 'function') return this.readInline(kind, written as Builtin);
    const { type: name, params } = (typeof written === 'object' ? written : { type: written }) as {
      type: string;
      params?: unknown;
    };
    if (params !== undefined)
      throw refusal(this.machine, `the params of "${name}"`, 'name each use, or read `parameters`');
    const all = this.machine.implementations[kind];
    if (!Object.hasOwn(all, name)) {
      const { message } = unknownName(kind.slice(0, -1), name, Object.keys(all));
      throw new InputError(`machine "${this.machine.id}": ${message}`);
    }
    this[kind][name] ??= this.bodyOf(kind, all[name]);
    return name;
  }

  private bodyOf(kind: Kind, written: unknown): Body {
    const { type, check } = written as Builtin;
    if (bodyOf(written) !== undefined) return bodyOf(written) as Body;
    if (typeof written === 'function' && type === undefined && check === undefined)
      return (scope: Scope, event) => written(argumentsOf(scope, event));
    return this[kind][this.read(kind, written)] as Body;
  }

  private readInline(kind: Kind, written: Builtin): string {
    const { type, check, guards = [], assignment } = written;
    const operator = OPERATORS.get(check);
    if (operator !== undefined) return this.compose(operator, guards);
    if (check !== undefined) throw refusal(this.machine, 'stateIn()', 'put the transition on that state');
    if (assignment !== undefined) return this.readAssign(assignment);
    const creator = type?.replace('xstate.', '');
    if (creator === undefined)
      throw refusal(this.machine, `${kind} without a name`, `list it among the ${kind} given to setup()`);
    throw refusal(this.machine, `${creator}()`, INSTEAD[creator] ?? 'a machine acts through its host alone');
  }

  private readAssign(assignment: NonNullable<Builtin['assignment']>): string {
    const words = `assign ${Object.keys(assignment).join(', ')}`.trim();
    const fresh = words in this.actions ? `${words} (${this.assigns.size + 1})` : words;
    const name = this.assigns.get(assignment) ?? fresh;
    this.assigns.set(assignment, name);
    this.actions[name] = assignBody(assignment);
    return name;
  }

  private compose(operator: string, guards: readonly unknown[]): string {
    const names = guards.map((each) => this.read('guards', each));
    const parts = names.map((name) => this.guards[name] as Body);
    const words = names.map((name) => (/ (and|or) /.test(name) ? `(${name})` : name));
    const name = operator === 'not' ? `not ${words[0]}` : words.join(` ${operator} `);
    this.guards[name] ??= (scope, event) => {
      const holds = (part: Body): unknown => part(scope, event);
      return operator === 'and' ? parts.every(holds) : parts.some(holds) === (operator === 'or');
    };
    return name;
  }
}
