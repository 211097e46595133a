import { type Laws, mergeLaws } from '../../../spec/laws.js';
import type { Result } from '../../../spec/result.js';
import type { Knowledge } from '../../../spec/trace.js';
import { forAnySender } from '../../invariants/any-sender.js';
import type { Property } from '../../invariants/property.js';
import { ANY_SENDER, type Standard, UNIVERSAL } from './standard.js';

const KNOWLEDGE: Readonly<Record<Knowledge, string>> = {
  writes: "the application's writes",
  timers: "the sender's timers",
  window: 'cwnd and ssthresh',
  fates: 'what became of each packet',
};

/** These stay sound when they are told of some timeouts only. */
const BY_INFERENCE = ['window-bounds', 'retransmit-has-cause', 'timer-backoff', 'flight-bounded'];
/** Real timers fire late, some stacks add a constant after doubling, and a loaded host adds more. */
export const CAPTURED_BACKOFF = 1.05;

/** Which of a standard's properties can be judged from what a source knows, and why the others cannot. */
export class Docket {
  /** Their needs are met, for a capture by inference, so the judge is not asked to check them. */
  readonly judged: Property[] = [];
  readonly unjudged = new Map<Property, Result>();
  /** Most flows of a file share most of their results, so those are made once. */
  private readonly shared = new Map<string, Result>();

  private constructor(
    readonly standard: Standard,
    readonly source: 'capture' | 'log',
    knows: readonly Knowledge[],
    readonly laws: Laws,
    /** Ways of failing that this source cannot prove. */
    readonly unprovable: readonly string[],
  ) {
    for (const property of standard.properties) {
      const reason = this.whyNot(property, knows);
      const judged = source === 'log' && standard === ANY_SENDER ? forAnySender(property) : property;
      if (reason === undefined) this.judged.push({ ...judged, needs: [] });
      else this.unjudged.set(property, this.inconclusive(property, reason));
    }
  }

  /** For a sender's own log, which is taken at its word. */
  static ofLog(standard: Standard, knows: readonly Knowledge[]): Docket {
    return new Docket(standard, 'log', knows, standard.laws, []);
  }

  /** For a flow in a capture, whose timeouts are inferred from silence. */
  static ofCapture(standard: Standard, hasSack: boolean): Docket {
    // A profile that recovers by SACK says nothing about a connection without it.
    const evidence: Laws['evidence'] =
      hasSack || standard.laws.accounting === 'inflation' ? [] : ['duplicate-acks', 'partial-ack', 'time'];
    const laws = mergeLaws(standard.laws, { evidence, leastBackoff: CAPTURED_BACKOFF });
    // Neither the samples that a timer takes nor an undo, which calls off a recovery, can be seen.
    const unprovable = ['ambiguous-sample', ...(laws.undo.length > 0 ? ['left-to-timer'] : [])];
    return new Docket(standard, 'capture', ['timers'], laws, unprovable);
  }

  result({ id, level }: Property, exercised: number): Result {
    const verdict = exercised > 0 ? 'holds' : 'unexercised';
    return { profile: this.standard.id, property: id, network: 'observed', level, exercised, verdict };
  }

  inconclusive(property: Property, reason: string): Result {
    const key = `${property.id} ${reason}`;
    const result = this.shared.get(key) ?? { ...this.result(property, 0), verdict: 'inconclusive', reason };
    this.shared.set(key, result);
    return result;
  }

  private whyNot({ id, needs }: Property, knows: readonly Knowledge[]): string | undefined {
    const lacking = needs.filter((need) => !knows.includes(need)).map((need) => KNOWLEDGE[need]);
    if (id === 'wrap-invariance') return 'needs two paired runs';
    if (lacking.length > 0) return `needs ${lacking.join(', and ')}`;
    if (this.source === 'capture' && !BY_INFERENCE.includes(id)) return `needs ${KNOWLEDGE.timers}`;
    const isBeyondAny = this.standard === ANY_SENDER && !UNIVERSAL.includes(id);
    return isBeyondAny ? 'depends on the algorithms; name a profile' : undefined;
  }
}
