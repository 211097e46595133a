import { type Citation, type Clause, clauseOf } from '../../spec/clauses/index.js';
import { mapped } from '../../spec/data.js';
import type { Laws } from '../../spec/laws.js';
import type { NetworkClass } from '../../spec/network-classes.js';
import type { OpenEvent, TraceEvent } from '../../spec/trace.js';
import { type Ledger, newLedger, newStep, type Sent, type Step } from './ledger/ledger.js';
import { interpretStep } from './ledger/phases.js';
import { beginStep, recordAck, recordFate, recordSend } from './ledger/record.js';
import type { Court, Property } from './property.js';

/** The first time in a trace that a property failed in one way. */
export interface Finding {
  readonly property: string;
  readonly kind: string;
  readonly clause: Clause;
  readonly message: string;
  readonly timeUs: number;
  /** The trace's event that led to it, counted from 0. */
  readonly eventIndex: number;
  readonly frame: number | undefined;
  /** The classes of fault that had struck by then. */
  readonly struck: readonly NetworkClass[];
}

/** All that a judge remembers between steps. Plain data. */
export interface JudgeState {
  readonly ledger: Ledger;
  readonly step: Step;
  /** By property; null for one that the trace knows too little for. */
  readonly monitors: (object | null)[];
}

/** The properties that have a hook, by place. Properties have too many shapes to be asked at every event. */
interface Hooks {
  readonly step: readonly { readonly index: number; readonly call: NonNullable<Property['step']> }[];
  readonly event: readonly { readonly index: number; readonly call: NonNullable<Property['event']> }[];
}

const knownHooks = new WeakMap<readonly Property[], Hooks>();

function hooksOf(properties: readonly Property[]): Hooks {
  const hooks = knownHooks.get(properties) ?? {
    step: properties.flatMap((each, index) => (each.step ? { index, call: each.step } : [])),
    event: properties.flatMap((each, index) => (each.event ? { index, call: each.event } : [])),
  };
  knownHooks.set(properties, hooks);
  return hooks;
}

/** Holds one trace against some properties, as a stream. */
export class Judge implements Court {
  readonly findings: Finding[] = [];
  /** By property, how often its premise arose. */
  readonly premises: number[];
  /** Set by the `open` event. Replace it between steps to go on from a copy. */
  state!: JudgeState;
  events = 0;
  private readonly hooks: Hooks;
  protected current = 0;
  private inputIndex = 0;
  private isStepOpen = false;

  constructor(
    readonly properties: readonly Property[],
    readonly laws: Laws,
    /** Works out what a step amounts to. */
    private readonly interpret = interpretStep,
  ) {
    this.premises = mapped(properties, () => 0);
    this.hooks = hooksOf(properties);
  }

  get ledger(): Ledger {
    return this.state.ledger;
  }

  /** Takes the trace's next event. */
  readonly take = (event: TraceEvent): void => {
    this.record(event);
    for (const { index, call } of this.hooks.event) {
      const monitor = this.state.monitors[index];
      this.current = index;
      if (monitor) call(monitor, event, this);
    }
    this.events++;
  };

  /** Judges the step under way, which otherwise waits for its window or for the next input. */
  closeStep(): void {
    if (!this.isStepOpen) return;
    this.isStepOpen = false;
    const { ledger, step, monitors } = this.state;
    this.interpret(ledger, step, this.laws);
    for (const { index, call } of this.hooks.step) {
      const monitor = monitors[index];
      this.current = index;
      if (monitor) call(monitor, step, this);
    }
    if (step.isUndo && ledger.episode !== null) ledger.episode.isUndone = true;
    if (step.losses.length > 0) step.losses = [];
    step.arrivals = 0;
  }

  exercised(): void {
    (this.premises[this.current] as number)++;
  }

  violation(kind: string, citation: Citation, message: string, sent?: Sent): void {
    const property = (this.properties[this.current] as Property).id;
    if (this.ledger.isInDoubt) return;
    if (this.findings.some((known) => known.property === property && known.kind === kind)) return;
    const { step, ledger } = this.state;
    const frame = (sent ?? step.sends[0])?.event.frame ?? step.frame;
    const clause = clauseOf(citation);
    this.findings.push({
      property,
      kind,
      clause,
      message,
      timeUs: step.timeUs,
      eventIndex: this.inputIndex,
      frame,
      struck: ledger.struck,
    });
  }

  /** The sender has thrown an error, and so delivers no more. */
  crashed(error: Error): void {
    this.current = Math.max(
      0,
      this.properties.findIndex(({ id }) => id === 'eventual-delivery'),
    );
    this.ledger.isInDoubt = false;
    this.violation('crashed', 'rfc9293/3.8/deliver', `The run ended in an error: ${error.message}`);
  }

  protected open(event: OpenEvent): void {
    const ledger = newLedger(event);
    const monitors = mapped(this.properties, (property) =>
      property.needs.every((need) => ledger.knows[need]) ? property.start() : null,
    );
    this.state = { ledger, step: newStep(), monitors };
    this.begin('open', event.timeUs, event.frame);
  }

  protected begin(kind: Step['kind'], timeUs: number, frame: number | undefined): void {
    this.closeStep();
    beginStep(this.state.ledger, this.state.step, kind, timeUs, frame);
    this.inputIndex = this.events;
    this.isStepOpen = true;
  }

  protected record(event: TraceEvent): void {
    // One switch reads the type once: events have too many shapes for V8 to make that cheap.
    switch (event.type) {
      case 'open':
        this.open(event);
        break;
      case 'send':
        if (!this.isStepOpen || event.timeUs > this.state.step.timeUs)
          this.begin('quiet', event.timeUs, event.frame);
        recordSend(this.ledger, this.state.step, event);
        break;
      case 'fate':
        recordFate(this.ledger, this.state.step, event);
        break;
      case 'ack':
        this.begin('ack', event.timeUs, event.frame);
        recordAck(this.ledger, this.state.step, event);
        break;
      case 'window':
        if (!this.isStepOpen) this.begin('quiet', event.timeUs, event.frame);
        this.ledger.cwnd = event.cwnd;
        this.ledger.ssthresh = event.ssthresh;
        this.closeStep();
        break;
      case 'write':
        this.begin('write', event.timeUs, event.frame);
        this.ledger.written += event.bytes;
        break;
      case 'timer':
        this.begin('timer', event.timeUs, event.frame);
        break;
      case 'fault':
        if (!this.ledger.struck.includes(event.network))
          this.ledger.struck = [...this.ledger.struck, event.network];
        break;
      case 'end':
        this.begin('quiet', event.timeUs, event.frame);
        this.closeStep();
        this.end(event.complete);
    }
  }

  private end(complete: boolean): void {
    this.ledger.isInDoubt = false;
    for (const [index, monitor] of this.state.monitors.entries()) {
      this.current = index;
      if (monitor) this.properties[index]?.end?.(monitor, complete, this);
    }
  }
}
