import type { Resend } from './resend.js';

/** Packets this close together can reach the receiver's TCP as one. */
const BURST_US = 250;
/** The count is settled and begun anew after so many entries. */
const MOST_ENTRIES = 2 ** 12;

/** An ACK, or a run of ACKs that each reported a later original. Orders are those of `Resends`. */
export interface Answer {
  acks: number;
  /** The latest packet that can have drawn the first of them, and the latest known to have arrived before. */
  readonly latest: number;
  readonly reached: number;
  /** The order of the highest original that it reports; -1 for a duplicate. */
  readonly original: number;
  /** The retransmissions that it is the first to cover. */
  readonly covered: readonly Resend[] | undefined;
  /** The one of them that filled the hole, if the receiver sent no ACK between that and this. */
  readonly filler: Resend | undefined;
  /** The order of an original that it shows to have arrived; infinite for none. */
  readonly arrived: number;
  /** Since the ACK before it. */
  readonly gapUs: number;
  /** The duplicates before it show that data waited out of order. */
  readonly holdsData: boolean;
  readonly frame: number | undefined;
}

/**
 * Finds needless copies that no DSACK names. Each ACK was drawn by a packet of its own, and packets arrive in the order
 * in which they left. So, from the last ACK back, each gets the latest packet that can have drawn it. If that is still
 * one from before a retransmission which the ACK covers, the data was there without it. Lost packets and lost ACKs only
 * leave packets over, and so convict nothing.
 */
export class AckCount {
  private answers: Answer[] = [];

  constructor(private readonly receiver: { readonly mayMerge: boolean }) {}

  /** An ACK of originals alone. */
  onOriginal(original: number, reached: number): void {
    const last = this.answers.at(-1);
    if (last !== undefined && last.original >= 0 && last.covered === undefined) last.acks++;
    else this.addBare(original, reached, original, undefined);
  }

  onDuplicate(latest: number, reached: number, frame: number | undefined): void {
    this.addBare(latest, reached, -1, frame);
  }

  add(answer: Answer): void {
    if (this.answers.push(answer) > MOST_ENTRIES) this.settle();
  }

  /** Draws the conclusions, and forgets the ACKs. */
  settle(): void {
    const { mayMerge } = this.receiver;
    let bound = Number.POSITIVE_INFINITY;
    // The duplicate from which the bound comes, if it does.
    let duplicate: Answer | undefined;
    // The earliest original that this ACK or a later one shows to have arrived.
    let arrived = Number.POSITIVE_INFINITY;
    // How many duplicates follow this ACK directly.
    let duplicates = 0;
    for (const answer of this.answers.reverse()) {
      const { latest, reached, original, covered = [], filler } = answer;
      const laterArrived = arrived;
      arrived = Math.min(arrived, answer.arrived, firstArrived(covered));
      // A receiver that holds data out of order answers each packet at once (rfc5681/4.2), so the filler drew this ACK.
      if (filler && (arrived < filler.order || answer.holdsData) && reached < filler.order) {
        const jumped = covered.filter(({ left, order }) => left > filler.left && order > filler.order);
        // Unless its host took several packets with the same options as one, which then draw no duplicates.
        const mayBeMerged = ({ timeUs, tsval }: Resend): boolean =>
          mayMerge &&
          tsval === filler.tsval &&
          duplicates < jumped.length &&
          Math.min(answer.gapUs, timeUs - filler.timeUs) < BURST_US;
        for (const resend of jumped) if (!mayBeMerged(resend)) resend.prove('ack-order', answer.frame);
      }
      duplicates = original < 0 ? duplicates + 1 : 0;
      const own = original < 0 ? latest : causeOf(answer, latest);
      // No packet in order can have drawn it, so a late one did.
      if (own > reached) {
        bound -= answer.acks - 1;
        if (own < bound) duplicate = undefined;
        // Retransmissions may have changed places among themselves.
        const isBehindOriginal = laterArrived <= bound + answer.acks;
        if (bound <= reached || covered.some((each) => each.order > bound && isInPlace(each)))
          [bound, duplicate] = [Number.POSITIVE_INFINITY, undefined];
        for (const resend of covered)
          if (
            resend.order > bound &&
            bound < latest &&
            (duplicate || (isBehindOriginal && !resend.isPunctual))
          )
            resend.prove(duplicate ? 'surplus-acks' : 'ack-order', (duplicate ?? answer).frame);
        if (original < 0) duplicate ??= answer;
        bound = (original < 0 ? Math.min(bound, latest) : causeOf(answer, Math.min(bound, latest))) - 1;
      }
      arrived = Math.min(arrived, firstArrived(covered));
    }
    this.answers = [];
  }

  private addBare(latest: number, reached: number, original: number, frame: number | undefined): void {
    const arrived = original < 0 ? Number.POSITIVE_INFINITY : original;
    this.add({
      acks: 1,
      latest,
      reached,
      original,
      covered: undefined,
      filler: undefined,
      arrived,
      holdsData: false,
      gapUs: 0,
      frame,
    });
  }
}

/** The order of the earliest original of these that is known to have arrived. */
function firstArrived(resends: readonly Resend[]): number {
  let order = Number.POSITIVE_INFINITY;
  for (const { proof, previous, earlierOrder } of resends)
    if (proof && !previous) order = Math.min(order, earlierOrder);
  return order;
}

/** Whether the ACK that covered it is known to be its own, unless packets changed places. */
function isInPlace({ proof, isEchoed, wasPassed, isPunctual }: Resend): boolean {
  return proof === undefined && (isEchoed || (wasPassed && isPunctual));
}

/** The latest packet up to `bound` that carried some of what the ACK reports. */
function causeOf({ original, covered = [] }: Answer, bound: number): number {
  let cause = Math.min(original, bound);
  for (const { order, packets } of covered)
    if (order <= bound) cause = Math.max(cause, Math.min(order + packets - 1, bound));
  return cause;
}
