import type { ClauseId } from '../../../spec/clauses/index.js';

/** The ways in which a sender can end a run, each with the property and the clause that it breaks. */
export const FAILURES = {
  crashed: ['eventual-delivery', 'rfc9293/3.8/deliver'],
  reset: ['eventual-delivery', 'rfc9293/3.8/deliver'],
  'never-written': ['window-bounds', 'rfc9293/3.8/deliver'],
} as const satisfies Record<string, readonly [string, ClauseId]>;

/** A sender has done something after which its run cannot go on. That is a finding, and the search does go on. */
export class Failure extends Error {
  constructor(
    readonly kind: keyof typeof FAILURES,
    message: string,
    /** What tells one crash from another. */
    readonly signature?: string,
  ) {
    super(message);
  }
}

export const HANG = 'no answer';
const LAST_WORDS = { lines: 8, characters: 200 };

/** The crash of a sender that has ended in this way, and has written this to its standard error. */
export function crashOf(cause: string, log = ''): Failure {
  const lines = log
    .split(/\r?\n/)
    .map((line) =>
      line
        .replace(/\p{Cc}/gu, ' ')
        .trimEnd()
        .slice(0, LAST_WORDS.characters),
    )
    .filter((line) => line !== '');
  const complaint = lines.findLast((line) => /assert|panic(:|ked)|error|exception|fatal/i.test(line));
  const last = lines.slice(-LAST_WORDS.lines);
  const shown = complaint === undefined || last.includes(complaint) ? last : [complaint, '...', ...last];
  // Line numbers, addresses and folders differ from one build to the next.
  const signature = cause.startsWith(HANG)
    ? HANG
    : (complaint ?? cause)
        .replace(/\S*\//g, '')
        .replace(/0x[\da-f]+|\d+/gi, 'N')
        .replace(/\s+/g, ' ')
        .trim();
  const words = shown.length > 0 ? ` Its standard error ends:\n${shown.join('\n')}` : '';
  return new Failure('crashed', `The sender stopped in mid-run: ${cause}.${words}`, signature);
}

/** What all the channels to one sender know of it. */
export class Health {
  /** Until it has answered once, its death is no finding: it cannot start. */
  hasAnswered = false;
  /** Once it is known to hang, it is not waited for as long. */
  hasHung = false;

  constructor(readonly timeoutMs: number) {}

  get patienceMs(): number {
    const { timeoutMs } = this;
    return this.hasHung ? Math.min(timeoutMs, Math.max(250, timeoutMs / 20)) : timeoutMs;
  }
}
