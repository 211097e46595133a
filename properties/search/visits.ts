import { mix } from '../../spec/hash.js';
import { MILLISECOND_US } from '../../spec/units.js';
import type { Ledger } from '../invariants/ledger/ledger.js';
import type { Step } from '../invariants/ledger/step.js';
import type { Property } from '../invariants/property.js';
import type { Moment } from './draw-rules.js';

const PHASES = { open: 0, fast: 1, timeout: 2 } as const;
const SENDS = { new: 1, retransmission: 2, probe: 4, stale: 8 } as const;
/** Keeps the numbers of different kinds of state apart. */
const SALTS = { step: 1, sizes: 2, silence: 3, count: 4 } as const;

/** 0 for 0, then 1, 2, 2, 3, 3, 3, 3 and so on. */
const magnitude = (value: number): number => 32 - Math.clz32(value);

function inputOf({ una, recoveryPoint }: Readonly<Ledger>, step: Readonly<Step>): number {
  const { kind, ack, ackedBytes } = step;
  if (kind !== 'ack') return kind === 'timer' ? 0 : 1;
  if (ack === null) return 2;
  if (ackedBytes > 0) return step.ackedSegments === 0 ? 3 : 5 + Math.sign(una - recoveryPoint);
  return step.isDuplicate ? 7 : ack.length > 0 ? 8 : step.repeatsLastAck ? 9 : 10;
}

/** What came in, what the sender made of it, and what went out, with every size and time left out. */
function stateOf(ledger: Readonly<Ledger>, step: Readonly<Step>): number {
  let sends = 0;
  for (const sent of step.sends) sends |= SENDS[sent.kind] | (sent.earlierCopies > 1 ? 16 : 0);
  const acts =
    Number(step.signal !== null) |
    (Number(step.isUndo) << 1) |
    (Number(step.tailProbe !== null) << 2) |
    (Number(step.before.tailProbe !== null) << 3) |
    (Number(step.bareSignal !== null) << 4);
  const path =
    Math.min(2, ledger.sacked.length) |
    (Number(step.dsack !== null) << 2) |
    (Number(ledger.lastWindow < ledger.mss) << 3) |
    (Number(ledger.written > ledger.max) << 4);
  const phases = 3 * PHASES[step.before.phase] + PHASES[ledger.phase];
  return mix(SALTS.step, inputOf(ledger, step) | (phases << 4) | (sends << 8) | (acts << 13) | (path << 18));
}

/** The states of the judge that one run passes through, each with the moment at which it first does. */
export class Visits {
  readonly states = new Map<number, Moment | null>();
  /** When the last ACK of new data came. */
  doneUs = 0;
  private latest = 0;
  private lastAck: Step['ack'] = null;
  private lastSendId = 0;
  private acks = 0;
  private retransmissions = 0;

  /** It judges nothing. As a property it sees each step, and of someone else's sender each reading. */
  readonly probe: Property = {
    id: 'visits',
    says: 'Notes the states that a run reaches.',
    level: 'should',
    clauses: [],
    needs: [],
    start: () => ({}),
    step: (_, step, { ledger }) => this.take(ledger, step),
  };

  /** Makes ready for another run. */
  clear(): void {
    this.states.clear();
    this.rewind();
  }

  /** Makes ready for another reading of the same run. */
  rewind(): void {
    this.doneUs = this.latest = this.lastSendId = this.acks = this.retransmissions = 0;
    this.lastAck = null;
  }

  /** Notes how often each of some things happened, such as premises or transitions, by its order of magnitude. */
  count(group: number, counts: ArrayLike<number>): void {
    const salt = mix(SALTS.count, group);
    for (let index = 0; index < counts.length; index++) {
      const times = counts[index] as number;
      if (times > 0) this.states.set(mix(salt, (index << 2) | Math.min(3, magnitude(times))) >> 2, null);
    }
  }

  private take(ledger: Readonly<Ledger>, step: Readonly<Step>): void {
    const { ack, before, timeUs } = step;
    if (ack !== null && ack !== this.lastAck) this.acks++;
    this.lastAck = ack;
    if (step.ackedBytes > 0) this.doneUs = timeUs;
    const state = stateOf(ledger, step);
    if (state !== this.latest) this.visit(state, ledger, step);
    this.latest = state;
    const reductions = 2 * PHASES[ledger.phase] + Number(ledger.episode !== null);
    if (step.signal !== null)
      this.visit(
        mix(SALTS.sizes, (magnitude((before.max - ledger.una) / ledger.mss) << 3) | reductions),
        ledger,
        step,
      );
    if (ledger.lastSendId === this.lastSendId) return;
    this.lastSendId = ledger.lastSendId;
    const silence = magnitude((timeUs - before.sentAtUs) / (256 * MILLISECOND_US));
    if (silence > 0) this.visit(mix(SALTS.silence, (silence << 3) | reductions), ledger, step);
    for (const { kind } of step.sends) if (kind === 'retransmission') this.retransmissions++;
  }

  private visit(
    hash: number,
    { segments, max, una, mss }: Readonly<Ledger>,
    { sends }: Readonly<Step>,
  ): void {
    // Thirty bits stay a small integer to V8.
    const state = hash >> 2;
    if (this.states.has(state)) return;
    const segment = segments + 1 - sends.filter(({ kind }) => kind === 'new').length;
    const flight = Math.max(1, Math.ceil((max - una) / mss));
    this.states.set(state, {
      segment,
      retransmission: this.retransmissions + 1,
      ack: Math.max(1, this.acks),
      flight,
    });
  }
}
