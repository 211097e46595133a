export const VERDICTS = ['holds', 'proved', 'violated', 'limit', 'inconclusive', 'unexercised'] as const;

/** What a check concluded about one property. */
export type Verdict = 'holds' | 'proved' | 'violated' | 'limit' | 'inconclusive' | 'unexercised';

/** One property, judged for one profile on one network. */
export interface Result {
  readonly profile: string;
  readonly property: string;
  /** Network classes joined by commas; `any` is every mix outside the profile's declared limits. */
  readonly network: string;
  readonly level: 'must' | 'should';
  /** How often the property's premise arose. */
  readonly exercised: number;
  readonly verdict: Verdict;
  /** Scenario text that `replay` takes. */
  readonly counterexample?: string;
  /** States visited by an exhaustive search. */
  readonly states?: number;
  /** The way in which the property failed. */
  readonly kind?: string;
  /** The clause that was broken. */
  readonly clause?: string;
  /** What was allowed, and what happened. */
  readonly message?: string;
  /** Why this is a limit, or why nothing could be concluded. */
  readonly reason?: string;
  /** From `test`: what the sender had been through, which tells one cause from another. */
  readonly after?: readonly string[];
  /** True for a departure that the baseline accepts. It fails nothing. */
  readonly known?: boolean;
  /** Where in a capture it happened. */
  readonly frame?: number;
}

/** The kind of an inconclusive result for what was asked for by name, and could not be judged. It fails the run. */
export const UNJUDGED = 'unjudged';

export const REPORT_VERSION = 1;

/** What `check`, `replay` and `test` conclude. */
export interface Report {
  /** Of this format. */
  readonly version: number;
  readonly ok: boolean;
  /** What was asked for and could not be judged, where that fails the run. */
  readonly reason?: string;
  readonly seed: number;
  readonly scenarios: number;
  readonly events: number;
  readonly results: readonly Result[];
  /** From `test`, `replay` and `prove`: what was asked for, and played no part in the run. */
  readonly warnings?: readonly string[];
}

/** Whether a search has earned a pass: it has results, and none of them fails or was left undecided. */
export function passes(results: readonly Result[], strict = false): boolean {
  return (
    results.length > 0 && !results.some((each) => fails(each, strict) || each.verdict === 'inconclusive')
  );
}

/** Whether a result fails a run: what could not be judged, a violated `must`, or with `strict` a violated `should` too. */
export function fails(result: Result, strict = false): boolean {
  if (result.kind === UNJUDGED) return true;
  return result.verdict === 'violated' && !result.known && (strict || result.level === 'must');
}
