import { type Citation, clauseOf } from '../../spec/clauses/index.js';
import { mapped } from '../../spec/data.js';
import type { Laws } from '../../spec/laws.js';
import type { Cause } from '../../spec/limit.js';
import {
  type AckEvent,
  type Act,
  type FateEvent,
  NO_ACTS,
  type OpenEvent,
  type SendEvent,
  type TraceEvent,
  type WindowEvent,
} from '../../spec/trace.js';
import { type Latitude, MODEL } from './latitude.js';
import { type Ledger, newLedger } from './ledger/ledger.js';
import { beginStep, recordFate, recordFault, recordSend } from './ledger/record.js';
import { dropScoreboard, recordAck } from './ledger/record-ack.js';
import { newStep, type Sent, type Step } from './ledger/step.js';
import type { Finding, Property, PropertyContext } from './property.js';
import { settle, takeActs } from './readings/acts.js';
import { showsPacing } from './readings/pacing.js';
import { statedActs } from './readings/stated.js';
import { type TransportRules, tcpRulesFor } from './transport.js';

/** All that a judge remembers between steps. Plain data. */
export interface JudgeState {
  readonly ledger: Ledger;
  readonly step: Step;
  /** By property; null for one that the trace knows too little for. */
  monitors: (object | null)[];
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

/** Where timers are not recorded, one that fires in the instant of an ACK shows only by sending a segment again. */
function isOfStep({ timeUs, seq }: SendEvent, { step, ledger }: JudgeState): boolean {
  return timeUs <= step.timeUs && (ledger.knows.timers || step.sends[0]?.event.seq !== seq);
}

/** Holds the trace of a host that states its acts against some properties, as a stream. */
export class Judge implements PropertyContext {
  findings: Finding[] = [];
  /** By property, how often its premise arose. */
  premises: number[];
  /** Set by the `open` event. Replace it between steps to go on from a copy. */
  state!: JudgeState;
  events = 0;
  transport: TransportRules;

  private readonly hooks: Hooks;
  protected current = 0;
  protected inputIndex = 0;
  private isStepOpen = false;
  private stated = NO_ACTS;

  constructor(
    readonly properties: readonly Property[],
    readonly laws: Laws,
    readonly latitude: Latitude = MODEL,
  ) {
    this.premises = mapped(properties, () => 0);
    this.transport = tcpRulesFor(laws);
    this.hooks = hooksOf(properties);
  }

  get ledger(): Ledger {
    return this.state.ledger;
  }

  /** Takes the trace's next event. */
  readonly take = (event: TraceEvent): void => {
    this.record(event);
    if (this.hooks.event.length > 0) this.showEvent(event);
    this.events++;
  };

  /** Judges the step under way, which otherwise waits for its window or for the next input. */
  closeStep(): void {
    if (!this.isStepOpen) return;
    this.isStepOpen = false;
    const { ledger, step } = this.state;
    ledger.paces ||= showsPacing(ledger, step, this);
    this.judgeStep();
    if (step.losses.length > 0) step.losses = [];
    step.arrivals = 0;
    this.stated = NO_ACTS;
  }

  /** Makes `findings` and `premises` final. */
  conclude(): void {
    this.closeStep();
  }

  exercised(): void {
    (this.premises[this.current] as number)++;
  }

  violation(kind: string, citation: Citation, message: string, sent?: Sent, cause?: Cause): void {
    const property = (this.properties[this.current] as Property).id;
    const { step, ledger } = this.state;
    const { struck, recent } = ledger;
    // A limit that excuses one failure must not hide a later one that it does not.
    const isKnown = (known: Finding): boolean =>
      known.property === property &&
      known.kind === kind &&
      known.cause === cause &&
      known.recent.every((each) => recent.includes(each));
    if (this.findings.some(isKnown)) return;
    this.findings.push({
      property,
      kind,
      cause,
      clause: clauseOf(citation),
      message,
      timeUs: step.timeUs,
      eventIndex: this.inputIndex,
      frame: (sent ?? step.sends[0])?.event.frame ?? step.frame,
      struck,
      recent,
    });
  }

  /** The sender has thrown an error, and so delivers no more. */
  crashed(error: Error): void {
    this.current = Math.max(
      0,
      this.properties.findIndex(({ id }) => id === 'eventual-delivery'),
    );
    this.violation('crashed', 'rfc9293/3.8/deliver', `The run ended in an error: ${error.message}`);
  }

  protected judgeStep(): void {
    const { ledger, step } = this.state;
    if (this.stated.includes('timeout')) dropScoreboard(ledger);
    this.judgeAs(statedActs(ledger, step, this.stated, this));
  }

  /** Takes the step for these acts, and holds it against every property. */
  protected judgeAs(acts: readonly Act[]): void {
    const { ledger, step } = this.state;
    takeActs(ledger, step, acts, this);
    this.showStep();
    settle(ledger, step, this);
  }

  protected showStep(step = this.state.step, monitors = this.state.monitors): void {
    for (const { index, call } of this.hooks.step) {
      const monitor = monitors[index];
      this.current = index;
      if (monitor) call(monitor, step, this);
    }
  }

  protected showEvent(event: TraceEvent): void {
    for (const { index, call } of this.hooks.event) {
      const monitor = this.state.monitors[index];
      this.current = index;
      if (monitor) call(monitor, event, this);
    }
  }

  protected showEnd(complete: boolean): void {
    for (const [index, monitor] of this.state.monitors.entries()) {
      this.current = index;
      if (monitor) this.properties[index]?.end?.(monitor, complete, this);
    }
  }

  protected open(event: OpenEvent): void {
    const ledger = newLedger(event, this.latitude);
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

  protected recordSend(event: SendEvent): void {
    recordSend(this.ledger, this.state.step, event);
  }

  protected recordAck(event: AckEvent): void {
    recordAck(this.ledger, this.state.step, event, this.laws);
  }

  protected recordFate(event: FateEvent): void {
    recordFate(this.ledger, this.state.step, event);
  }

  protected recordWindow({ cwnd, ssthresh, acts = NO_ACTS }: WindowEvent): void {
    this.ledger.cwnd = cwnd;
    this.ledger.ssthresh = ssthresh;
    this.stated = acts;
  }

  private noteWake(wakeUs: number): void {
    const { step } = this.state;
    step.isTimerDue = wakeUs <= step.timeUs + this.latitude.coarsenessUs;
  }

  private record(event: TraceEvent): void {
    // One switch reads the type once: events have too many shapes for V8 to make that cheap.
    switch (event.type) {
      case 'open':
        this.open(event);
        break;
      case 'send':
        if (!this.isStepOpen || !isOfStep(event, this.state)) this.begin('quiet', event.timeUs, event.frame);
        this.recordSend(event);
        break;
      case 'fate':
        this.recordFate(event);
        break;
      case 'ack':
        this.begin('ack', event.timeUs, event.frame);
        if (event.wakeUs !== undefined) this.noteWake(event.wakeUs);
        this.recordAck(event);
        break;
      case 'window':
        if (!this.isStepOpen) this.begin('quiet', event.timeUs, event.frame);
        this.recordWindow(event);
        this.closeStep();
        break;
      case 'write':
        this.begin('write', event.timeUs, event.frame);
        if (event.wakeUs !== undefined) this.noteWake(event.wakeUs);
        this.ledger.written += event.bytes;
        break;
      case 'timer':
        this.begin('timer', event.timeUs, event.frame);
        break;
      case 'fault':
        recordFault(this.ledger, event);
        break;
      case 'end':
        this.begin('quiet', event.timeUs, event.frame);
        this.closeStep();
        // What shows only now can go back to any episode.
        this.ledger.recent = this.ledger.struck;
        this.showEnd(event.complete);
    }
  }
}
