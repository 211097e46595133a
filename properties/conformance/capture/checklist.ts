import type { Result } from '../../../spec/result.js';
import type { Knowledge } from '../../../spec/trace.js';
import { limitsOfAllowances, withAllowances } from '../../invariants/foreign.js';
import { FOREIGN } from '../../invariants/latitude.js';
import type { Property } from '../../invariants/property.js';
import type { JudgeSetup } from '../../invariants/readings/readings.js';
import { ANY_SENDER, type Standard, UNIVERSAL } from './standard.js';

const KNOWLEDGE: Readonly<Record<Knowledge, string>> = {
  writes: "the application's writes",
  timers: "the sender's timers",
  window: 'cwnd and ssthresh',
  fates: 'what became of each packet',
};

/** These stay sound when they are told of some timeouts only. */
const BY_INFERENCE = ['window-bounds', 'retransmit-has-cause', 'timer-backoff', 'cwnd-conservation'];
/** With the window hidden these show only in what is sent, and so under `cwnd-conservation`. */
const OF_WINDOW = [
  'no-false-undo',
  'no-masked-loss',
  'undo-bounded',
  'growth-bounded',
  'one-reduction-per-flight',
];
/** A capture shows neither the samples that a timer takes, nor every timeout that it has backed off from. */
const OF_UNSEEN_TIMER = ['ambiguous-sample', 'late'];
/** Real timers fire late, some stacks add a constant after doubling, and a loaded host adds more. */
export const CAPTURED_BACKOFF = 1.05;

const MOST_SHARED = 4096;

/** Which of a standard's properties can be judged from what a source knows, and why the others cannot. */
export class Checklist {
  /** Their needs are met, for a capture by inference, so the judge is not asked to check them. */
  readonly judged: Property[] = [];
  readonly unjudged = new Map<Property, Result>();
  /** Many flows of a file have the very same results, so those are made once. */
  private readonly shared = new Map<string, readonly Result[]>();

  private constructor(
    readonly standard: Standard,
    readonly source: 'capture' | 'log',
    private readonly knows: readonly Knowledge[],
    /** Ways of failing that this source cannot prove. */
    readonly unprovable: readonly string[],
  ) {
    for (const property of standard.properties) {
      const reason = this.whyNot(property, knows);
      if (reason === undefined) this.judged.push({ ...property, needs: [] });
      else this.unjudged.set(property, this.inconclusive(property, reason));
    }
  }

  /** For a sender's own log, which is taken at its word. */
  static ofLog(standard: Standard, knows: readonly Knowledge[]): Checklist {
    return new Checklist(standard, 'log', knows, []);
  }

  /** For a flow of TCP in a capture, whose timeouts are inferred from silence. */
  static ofCapture(standard: Standard): Checklist {
    return new Checklist(standard, 'capture', ['timers'], OF_UNSEEN_TIMER);
  }

  /** For an association in a capture, whose judge tells timeouts from the packets itself. */
  static ofSctpCapture(standard: Standard): Checklist {
    return new Checklist(standard, 'log', [], OF_UNSEEN_TIMER);
  }

  /** What a flow of TCP is judged by. */
  judgeSetupFor(hasSack: boolean): JudgeSetup {
    const { standard, source } = this;
    // A profile that recovers by SACK says nothing about the recovery of a connection without it.
    const anyRecovery = standard === ANY_SENDER || (!hasSack && standard.needs?.includes('sack') === true);
    const isCapture = source === 'capture';
    const latitude = {
      ...FOREIGN,
      anyRecovery,
      anyDetector: standard === ANY_SENDER,
      claimsProbes: standard.laws.evidence.includes('probe'),
    };
    // A profile that is named says all that the sender does.
    const laws = anyRecovery ? withAllowances(standard.laws, latitude, hasSack) : standard.laws;
    return {
      properties: this.judged,
      laws: {
        ...laws,
        ...(isCapture && { leastBackoff: CAPTURED_BACKOFF }),
        // ACKs can be merged on their way to the recorder, so a hidden window may grow by all that they report.
        ...(!this.knows.includes('window') && { slowStartSegmentsPerAck: null }),
      },
      latitude,
      limits: [...standard.limits, ...(anyRecovery ? limitsOfAllowances(standard.laws, latitude) : [])],
    };
  }

  result({ id, level }: Property, exercised: number): Result {
    const verdict = exercised > 0 ? 'holds' : 'unexercised';
    return { profile: this.standard.id, property: id, network: 'observed', level, exercised, verdict };
  }

  inconclusive(property: Property, reason: string): Result {
    return { ...this.result(property, 0), verdict: 'inconclusive', reason };
  }

  sharedResults(key: string, list: () => readonly Result[]): readonly Result[] {
    const results = this.shared.get(key) ?? list();
    if (this.shared.size < MOST_SHARED) this.shared.set(key, results);
    return results;
  }

  private whyNot({ id, needs }: Property, knows: readonly Knowledge[]): string | undefined {
    const allNeeds =
      OF_WINDOW.includes(id) && !needs.includes('window') ? ['window' as const, ...needs] : needs;
    const lacking = allNeeds.filter((need) => !knows.includes(need)).map((need) => KNOWLEDGE[need]);
    if (id === 'wrap-invariance') return 'needs two paired runs';
    if (lacking.length > 0) return `needs ${lacking.join(', and ')}`;
    if (this.source === 'capture' && !BY_INFERENCE.includes(id)) return `needs ${KNOWLEDGE.timers}`;
    const isBeyondAny = this.standard === ANY_SENDER && !UNIVERSAL.includes(id);
    return isBeyondAny ? 'depends on the algorithms; name a profile' : undefined;
  }
}
