import { BASE_LAWS } from '../../../spec/laws.js';
import type { TraceEvent } from '../../../spec/trace.js';
import { formatCount } from '../../../spec/units.js';
import { eventualDelivery } from '../eventual-delivery.js';
import { type Finding, Judge } from '../judge.js';
import type { Step } from '../ledger/ledger.js';
import { type Court, defineProperty } from '../property.js';
import { windowBounds } from '../window-bounds.js';
import { merged } from './merge.js';
import { brokenMusts, firstReading, type Reading } from './reading.js';
import type { Conditions, Rules } from './rules.js';
import { defersOutput, Scene } from './scene.js';
import { successors } from './successors.js';

/** What one trace showed. */
export interface Ruling {
  readonly findings: readonly Finding[];
  /** A false undo that the claimed detector's own rules allow. */
  readonly excused: Finding | null;
  /** By property, how often its premise arose. */
  readonly premises: Readonly<Record<string, number>>;
  /** Undos that every lawful reading has. */
  readonly undos: number;
  readonly defers: boolean;
  /** The timers that some lawful reading takes for timeouts. */
  readonly timeoutsAtUs: ReadonlySet<number>;
  /** When the readings were given up, as at a window probe; else Infinity. */
  readonly followedUntilUs: number;
}

/** With more readings than this the sender is too hard to read, and gets the benefit of the doubt. */
const MOST_READINGS = 96;

const costOf = (reading: Reading): number =>
  100 * brokenMusts(reading) + 2 * reading.breaches.length + Number(reading.excused !== null);

/** Which of several broken readings tells the cause: an explanation before its symptoms, a signal before none. */
function blameRank(reading: Reading, { ledger, step, firstResend, eventIndex }: Scene): number {
  const { act, breaches, stepsLeft } = reading;
  const isOld = stepsLeft > 0 && breaches.every((finding) => finding.eventIndex < eventIndex);
  const isSignal = (act === 'fast' || act === 'timeout') && firstResend !== undefined;
  const isFalseUndo = breaches.some(({ property }) => property === 'no-false-undo');
  const isUndo = act === 'undo' && (isFalseUndo || ledger.ssthresh > step.before.ssthresh);
  const rank = [isOld, isSignal && !isFalseUndo, isUndo, act !== 'undo', true].indexOf(true);
  return 1000 * rank + costOf(reading);
}

/** Follows every lawful reading of a sender at once. It is accused only when none is left. */
class Readings {
  readonly premises = {
    'no-false-undo': 0,
    'no-masked-loss': 0,
    'spurious-detected': 0,
    'undo-bounded': 0,
    'cwnd-conservation': 0,
    'growth-bounded': 0,
    'one-reduction-per-flight': 0,
    'retransmit-has-cause': 0,
    'timer-backoff': 0,
  };
  all: Reading[] = [];
  readonly timeoutsAtUs = new Set<number>();
  latestUs = 0;
  isOver = false;

  constructor(private readonly scene: Scene) {}

  best(): Reading | undefined {
    return this.all.reduce<Reading | undefined>(
      (best, each) => (best === undefined || costOf(each) < costOf(best) ? each : best),
      undefined,
    );
  }

  take(step: Readonly<Step>, { ledger }: Court, eventIndex: number): void {
    const { scene } = this;
    if (this.isOver || step.kind === 'quiet') return;
    this.latestUs = step.timeUs;
    scene.enter(ledger, step, eventIndex);
    if (step.kind === 'open')
      this.all = [firstReading((scene.rules.window?.initialSegments ?? Infinity) * ledger.mss)];
    // Senders count a window probe as outstanding or not, and its timer as a timeout or not.
    const isProbing = step.kind === 'timer' && scene.closedAt === ledger.una;
    this.isOver = scene.sends.some(({ kind }) => kind === 'probe' || (isProbing && kind !== 'stale'));
    if (this.isOver) return;
    const next: Reading[] = [];
    for (const reading of this.all) next.push(...successors(reading, scene));
    const isLawful = (reading: Reading): boolean => brokenMusts(reading) === 0;
    if (next.some(isLawful)) {
      this.all = merged(
        next.filter((each) => isLawful(each) || (brokenMusts(each) === 1 && --each.stepsLeft > 0)),
      );
      if (next.some((each) => each.act === 'timeout' && isLawful(each))) this.timeoutsAtUs.add(step.timeUs);
      this.isOver = this.all.length > MOST_READINGS;
    } else {
      this.all = [
        next.reduce((best, each) => (blameRank(each, scene) < blameRank(best, scene) ? each : best)),
      ];
      this.isOver = true;
    }
    this.count(this.best() as Reading);
    scene.leave();
  }

  private count({ act, phase, reduction }: Reading): void {
    const { sends, step, rules } = this.scene;
    const isSignal = act === 'fast' || act === 'timeout';
    const isResending = sends.some(({ kind }) => kind === 'retransmission');
    const { premises } = this;
    premises['no-false-undo'] += Number(act === 'undo' || (isSignal && reduction?.wasNeeded === true));
    premises['no-masked-loss'] += Number(isSignal);
    premises['spurious-detected'] += Number(act === 'undo');
    premises['undo-bounded'] += Number(act === 'undo');
    premises['cwnd-conservation'] += Number(sends.length > 0);
    premises['growth-bounded'] += Number(step.ackedBytes > 0 && phase !== 'fast');
    premises['one-reduction-per-flight'] += Number(isResending && !isSignal && rules.checksRecover);
    premises['retransmit-has-cause'] += Number(isResending);
    premises['timer-backoff'] += Number(act === 'timeout');
  }
}

/** rfc9293/3.8.6/window. Up to a segment beyond a closed window is a probe, and may be resent as it was. */
const receiveWindow = defineProperty<{ probeEnd: number }>({
  ...windowBounds,
  start: () => ({ probeEnd: 0 }),
  step(state, { sends }, court) {
    const { edge, una, mss, firstSeq } = court.ledger;
    if (edge <= una && sends.length > 0) state.probeEnd = edge + mss;
    for (const { left, right, event } of sends) {
      court.exercised();
      if (right <= Math.max(edge, state.probeEnd) || right === left) continue;
      const message = `The receive window ends at ${(firstSeq + edge) >>> 0}, but the segment at ${event.seq} goes ${formatCount(right - edge, 'byte')} beyond.`;
      court.violation('beyond-window', 'rfc9293/3.8.6/window', message);
    }
  },
});

/** Judges a trace of someone else's sender by bounds alone. The trace must know writes, timers and fates. */
export function judgeFromOutside(trace: readonly TraceEvent[], rules: Rules, conditions: Conditions): Ruling {
  const defers = defersOutput(trace, rules, conditions);
  const readings = new Readings(new Scene(rules, conditions, defers));
  let inputIndex = 0;
  const follower = defineProperty({
    ...windowBounds,
    step: (_, step, court) => readings.take(step, court, inputIndex),
  });
  const judge = new Judge([receiveWindow, eventualDelivery, follower], BASE_LAWS, () => {});
  for (const [index, event] of trace.entries()) {
    judge.take(event);
    if (event.type === 'ack' || event.type === 'write' || event.type === 'timer') inputIndex = index;
  }
  const best = readings.best();
  const breaches = best?.breaches ?? [];
  // What follows a broken `must` may be no more than its consequence.
  const firstMust = breaches.findIndex(({ clause }) => clause.level === 'must');
  const [windows = 0, deliveries = 0] = judge.premises;
  return {
    findings: [...judge.findings, ...(firstMust < 0 ? breaches : breaches.slice(0, firstMust + 1))],
    excused: best?.excused ?? null,
    premises: { ...readings.premises, [windowBounds.id]: windows, [eventualDelivery.id]: deliveries },
    undos: Math.min(
      ...readings.all.filter((each) => brokenMusts(each) === 0).map(({ undos }) => undos),
      best?.undos ?? 0,
    ),
    defers,
    timeoutsAtUs: readings.timeoutsAtUs,
    followedUntilUs: readings.isOver ? readings.latestUs : Infinity,
  };
}
