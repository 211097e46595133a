import { copyData, mapped } from '../../../spec/data.js';
import type { Limit } from '../../../spec/limit.js';
import type { Act, OpenEvent, TraceEvent } from '../../../spec/trace.js';
import { Judge } from '../judge.js';
import { type Account, copyAccount, newAccount } from '../ledger/account.js';
import type { Ledger } from '../ledger/ledger.js';
import { firstResendOf } from '../ledger/step.js';
import { limitOf } from '../limits.js';
import type { Finding, Property, Terms } from '../property.js';
import { PACKET_PROPERTIES, SHARED_PROPERTIES } from '../shared.js';
import { newEvidence } from './detectors.js';
import { merged, type Reading } from './merge.js';
import { possibleActs } from './possible.js';

/** With more readings than this the sender is too hard to read, and gets the benefit of the doubt. */
const MOST_READINGS = 96;
/** For how many steps a reading that broke a `must` is kept, as the cause of what the others break later. */
const EXPLAINS_STEPS = 12;

/** The account of a sender that is open again after an episode of which nothing is known, and may yet undo it. */
function unknownAccount(ledger: Readonly<Ledger>): Account {
  const { cwnd, ssthresh, knows } = ledger;
  const signal = {
    una: 0,
    flight: 0,
    cwnd,
    ssthresh,
    wasNeeded: false,
    originalTsval: undefined,
    resentTsval: undefined,
  };
  const latest = { ...newEvidence(ledger, { isEcho: false }, 'fast', signal), newAcks: 3, isProved: true };
  return {
    ...newAccount(),
    episode: { fast: signal, timeout: null, latest, isUndone: false },
    unsettledEdge: ledger.max,
    earnedEdge: ledger.edge,
    priorCwnd: Number.POSITIVE_INFINITY,
    peakCwnd: Number.POSITIVE_INFINITY,
    priorSsthresh: Number.POSITIVE_INFINITY,
    ...(knows.window && { mostCwnd: cwnd, mostSsthresh: ssthresh, countedBytes: 3 * cwnd }),
  };
}

function forked(reading: Reading): Reading {
  const { findings, musts, cost, stepsLeft, undos } = reading;
  const account = newAccount();
  copyAccount(reading.account, account);
  const monitors = mapped(reading.monitors, copyData);
  return { account, monitors, premises: reading.premises.slice(), findings, musts, cost, stepsLeft, undos };
}

/** All that someone else's sender is judged by. */
export interface JudgeSetup extends Terms {
  readonly properties: readonly Property[];
  readonly limits: readonly Limit[];
}

/** A reading, with the acts that it takes the latest step for. */
interface Successor {
  readonly reading: Reading;
  readonly acts: readonly Act[];
}

/**
 * Judges someone else's sender, whose acts are not stated. It follows every lawful reading at once, each by the same
 * rules, and accuses the sender only when none is left.
 */
export class ForeignJudge extends Judge {
  /** The undos that every lawful reading has. */
  undos = 0;

  private readings: Reading[] = [];
  /** While no reading is followed: what must be acknowledged before the sender can be read again. */
  private lostUntil = -1;
  /** The reading whose account the ledger holds. */
  private loaded: Reading | undefined = undefined;

  private readonly limits: readonly Limit[];

  constructor({ properties, laws, latitude, limits }: JudgeSetup) {
    super(properties, laws, latitude);
    this.limits = limits;
  }

  /** Sets `findings` and `premises` to those of the reading that blames the sender least. */
  override conclude(): void {
    this.closeStep();
    const [best] = this.readings.toSorted((a, b) => a.cost - b.cost);
    if (best === undefined) return;
    this.loaded = undefined;
    this.findings = [...best.findings];
    this.premises = best.premises;
    this.undos = Math.min(
      ...this.readings.filter(({ musts }) => musts === 0).map(({ undos }) => undos),
      best.undos,
    );
  }

  protected override open(event: OpenEvent): void {
    super.open(event);
    const { monitors } = this.state;
    const { premises } = this;
    this.readings = [
      { account: newAccount(), monitors, premises, findings: [], musts: 0, cost: 0, stepsLeft: 0, undos: 0 },
    ];
  }

  protected override judgeStep(): void {
    const { ledger, step } = this.state;
    // Senders count a window probe as outstanding or not, and its timer as a timeout or not.
    // A stack that avoids silly windows also probes one that is merely small, with a single byte.
    const isSilly = ledger.max - ledger.una === 1 && ledger.currentWindow < ledger.mss;
    const isProbing =
      step.kind !== 'ack' && step.kind !== 'write' && (ledger.closedAt === ledger.una || isSilly);
    if (step.sends.some(({ kind }) => kind === 'probe' || (isProbing && kind !== 'stale'))) this.loseTrack();
    if (this.lostUntil >= 0) this.awaitCalm();
    else {
      const successors: Successor[] = [];
      for (const reading of this.readings) this.addSuccessors(reading, successors);
      this.choose(successors);
    }
  }

  protected override showEvent(event: TraceEvent): void {
    for (const reading of this.readings) this.within(reading, () => super.showEvent(event));
  }

  protected override showEnd(complete: boolean): void {
    for (const reading of this.readings) this.within(reading, () => super.showEnd(complete));
  }

  private load(reading: Reading): void {
    if (this.loaded === reading) return;
    this.loaded = reading;
    copyAccount(reading.account, this.ledger);
    this.state.monitors = reading.monitors;
    this.premises = reading.premises;
    this.findings = [...reading.findings];
  }

  /** Has the rules work on one reading. Of the `must`s that they find broken, the rest may follow from the first. */
  private within(reading: Reading, work: () => void): void {
    const known = reading.findings.length;
    this.load(reading);
    work();
    copyAccount(this.ledger, reading.account);
    if (this.findings.length === known) return;
    this.loaded = undefined;
    for (const finding of this.findings.slice(known)) {
      // A loss that a false undo leaves unanswered is no second fault.
      if (reading.stepsLeft > 0 && finding.property === 'no-masked-loss') continue;
      const isMust = this.isMust(finding);
      if (reading.musts === 0) reading.findings = [...reading.findings, finding];
      reading.musts += Number(isMust);
      reading.cost += isMust ? 100 : limitOf(finding, this.limits) ? 1 : 10;
    }
  }

  private isMust(finding: Finding): boolean {
    return finding.clause.level === 'must' && limitOf(finding, this.limits) === undefined;
  }

  private addSuccessors(from: Reading, successors: Successor[]): void {
    const { ledger, step } = this.state;
    this.load(from);
    const options = possibleActs(ledger, step, this);
    for (const acts of options) {
      const reading = acts === options.at(-1) ? from : forked(from);
      const wasLawful = reading.musts === 0;
      this.within(reading, () => this.judgeAs(acts));
      reading.undos += Number(step.givesBack);
      if (wasLawful && reading.musts > 0 && this.mayExplain(reading)) reading.stepsLeft = EXPLAINS_STEPS;
      successors.push({ reading, acts });
    }
  }

  /**
   * Whether what this reading has just broken shows only later in the others. An early timeout can pass for a late
   * fast retransmit until the sender goes back. A hidden undo shows in what is sent, but is sure to be one only
   * where going back stops or a DSACK has come.
   */
  private mayExplain({ findings }: Reading): boolean {
    const { ledger, step } = this.state;
    const { property } = findings.at(-1) as Finding;
    if (property === 'timer-backoff') return firstResendOf(ledger, step) !== undefined;
    if (property !== 'no-false-undo' || ledger.knows.window || this.latitude.anyDetector) return false;
    return step.dsack !== null || (step.before.phase === 'timeout' && ledger.phase === 'open');
  }

  /** Which of several broken readings tells the cause: an explanation before its symptoms, a signal before none. */
  private blameRank({ reading, acts }: Successor): number {
    const { ledger, step } = this.state;
    const finding = reading.findings.at(-1) as Finding;
    const isUndo = acts.includes('undo') || acts.includes('resume');
    const isOld = finding.eventIndex < this.inputIndex;
    const isSignal = acts.includes('timeout') || acts.includes('fast-recovery') || acts.includes('probe');
    const isBelied = acts.includes('timeout') && step.kind === 'ack' && ledger.cwnd > 2 * ledger.mss;
    const isShown = acts.includes('probe')
      ? step.sends.length === 1
      : !isBelied && step.sends.some(({ kind }) => kind !== 'new');
    const isSureUndo = isUndo && (ledger.ssthresh > step.before.ssthresh || reading.stepsLeft > 0);
    const isExplained = isSureUndo && reading.musts === 1 && finding.property === 'no-false-undo';
    const rank = [
      isOld && reading.musts === 1,
      isSignal && !isUndo && isShown,
      isExplained || (isSureUndo && ledger.knows.window),
      !isUndo && !isOld,
      true,
    ].indexOf(true);
    // A timer most often brings a timeout, and an ACK a fast retransmit.
    const isUnusual =
      step.kind === 'timer'
        ? acts.includes('fast-recovery') && !this.laws.evidence.includes('time') && !ledger.paces
        : step.kind === 'ack' && acts.includes('timeout');
    return 10_000 * rank + 1000 * Number(isUnusual) + reading.cost;
  }

  private choose(successors: Successor[]): void {
    const all = mapped(successors, ({ reading }) => reading);
    if (all.length > 1) this.loaded = undefined;
    if (all.some(({ musts }) => musts === 0)) {
      this.readings = merged(
        all.filter((each) => each.musts === 0 || (each.musts === 1 && --each.stepsLeft > 0)),
      );
      if (this.readings.length > MOST_READINGS) this.loseTrack();
      return;
    }
    const blamed = successors.reduce((best, each) =>
      this.blameRank(each) < this.blameRank(best) ? each : best,
    );
    const { reading } = blamed;
    // A `should` that it is read to have broken on the way may be no more than a part of this.
    reading.findings = reading.findings.filter((each) => this.isMust(each) || limitOf(each, this.limits));
    this.readings = [reading];
    this.loseTrack();
    this.lostUntil = Number.POSITIVE_INFINITY;
  }

  /** Goes on with the rules that need no reading. */
  private loseTrack(): void {
    const best = this.readings.reduce((best, each) => (each.cost < best.cost ? each : best));
    const monitors = best.monitors.map((monitor, index) =>
      PACKET_PROPERTIES.includes((this.properties[index] as Property).id) ? monitor : null,
    );
    this.readings = [
      { ...best, account: { ...newAccount(), phase: 'fast' }, monitors, musts: 0, stepsLeft: 0 },
    ];
    this.lostUntil = Math.max(this.lostUntil, this.ledger.max);
  }

  /** Takes the sender up again once all that it has resent is history, knowing nothing of its window or its timer. */
  private awaitCalm(): void {
    const { ledger, step } = this.state;
    const reading = this.readings[0] as Reading;
    this.within(reading, () => this.showStep());
    reading.musts = 0;
    const isTroubled = ledger.sackedBytes > 0 || ledger.mostDupAcks > 0 || step.dsack !== null;
    if (isTroubled || step.sends.some(({ kind }) => kind !== 'new'))
      this.lostUntil = Math.max(this.lostUntil, ledger.max);
    if (ledger.una <= this.lostUntil) return;
    this.lostUntil = -1;
    const account = unknownAccount(ledger);

    const monitors = this.properties.map((property, index) => {
      const isShared = SHARED_PROPERTIES.some(({ id }) => id === property.id);
      const canJudge = isShared && property.needs.every((need) => ledger.knows[need]);
      return reading.monitors[index] ?? (canJudge ? property.start() : null);
    });
    this.readings = [{ ...reading, account, monitors }];
  }
}

/** What one trace showed. `premises` and `isJudged` are by property. */
export interface Ruling extends Pick<ForeignJudge, 'findings' | 'premises' | 'undos'> {
  readonly isJudged: readonly boolean[];
}

/** Judges a whole trace. A sender that is seen to pace has done so from the start. */
export function judgeTrace(trace: readonly TraceEvent[], setup: JudgeSetup): Ruling {
  const judge = new ForeignJudge(setup);
  trace.forEach(judge.take);
  judge.conclude();
  const { findings, premises, undos, ledger, latitude } = judge;
  if (ledger.paces && !latitude.paces && findings.length > 0)
    return judgeTrace(trace, { ...setup, latitude: { ...latitude, paces: true } });
  const isJudged = setup.properties.map(({ needs }) => needs.every((need) => ledger.knows[need]));
  return { findings, premises, undos, isJudged };
}
