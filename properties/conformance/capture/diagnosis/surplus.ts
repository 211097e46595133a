import type { Resend } from './resend.js';

/** Past this many, unexplained duplicates only cast doubt. */
const MOST_MATCHED = 64;

/**
 * Counts duplicate ACKs, for receivers that send no DSACK. Each segment that arrives out of order
 * explains one. Any beyond those answer data that arrived twice.
 */
export class SurplusAcks {
  /** Duplicate ACKs that segments above the cumulative ACK may yet explain. */
  private pending = 0;
  private lastDuplicateAt = 0;
  private lastFrame: number | undefined = undefined;
  /** Whatever was sent after this cannot have caused the last duplicate ACK. */
  causeSentByUs = 0;
  /** Recent retransmissions that are not known to be spurious, oldest first. */
  private readonly suspects = new Set<Resend>();
  /** Those that are, and whose duplicate ACK is still due. */
  private readonly due = new Set<Resend>();
  private overdue = 0;
  private unexplained = 0;
  /** A duplicate arrived that may have been of anything resent by this time. */
  doubtSentByUs = Number.NEGATIVE_INFINITY;
  /** More duplicates arrived than were ever sent. */
  isContradicted = false;

  get isIdle(): boolean {
    return this.pending === 0 && this.suspects.size === 0 && this.due.size === 0;
  }

  get expectedDuplicates(): number {
    const [oldest] = this.suspects;
    const mayBeDue = oldest?.coverFrame !== undefined && oldest.lack === undefined;
    return this.due.size + (mayBeDue ? 1 : 0);
  }

  onResend(resend: Resend): void {
    this.suspects.add(resend);
  }

  onProven(resend: Resend): void {
    if (this.suspects.delete(resend)) this.due.add(resend);
  }

  onDsack(resend: Resend): void {
    this.suspects.delete(resend);
    this.due.delete(resend);
  }

  onDuplicate(position: number, causeSentByUs: number, frame: number | undefined): void {
    this.pending++;
    this.lastDuplicateAt = position;
    this.causeSentByUs = causeSentByUs;
    this.lastFrame = frame;
  }

  /** All but the first of the segments that one ACK covers may have arrived out of order. */
  onAdvance(segments: number, wereSentOnce: boolean): void {
    // With no hole to fill, that is only one reading: a delayed ACK after a duplicate looks the same.
    if (wereSentOnce && segments > 1 && this.pending > 0) this.doubtSentByUs = this.causeSentByUs;
    if (segments > 1) this.pending = Math.max(this.pending - segments + 1, 0);
  }

  /** Draws conclusions, given how many outstanding segments could have caused the pending duplicates. */
  settle(explicable: number): void {
    const surplus = this.pending - explicable;
    if (surplus <= 0) return;
    this.pending = explicable;
    let left = surplus;
    let tooRecent = 0;
    // They are in the order of their proof, so one that fits may lie behind some that do not.
    for (const resend of this.due) {
      if (left === 0) break;
      if (resend.timeUs > this.causeSentByUs && ++tooRecent <= MOST_MATCHED) continue;
      this.due.delete(resend);
      left--;
    }
    const late = Math.min(left, this.overdue);
    this.overdue -= late;
    if (late > 0) this.doubtSentByUs = this.causeSentByUs;
    if (left > late) this.blame(left - late);
  }

  /** What was sent before `order` has had its turn: its duplicate ACK was lost, or was no duplicate. */
  stopExpecting(order: number): void {
    if (this.pending > 0) return;
    for (const resend of this.due) {
      if (resend.order > order) break;
      this.due.delete(resend);
      this.overdue++;
    }
  }

  /** Stops suspecting retransmissions up to `order`, which would keep later ones from being convicted. */
  expire(order: number): void {
    for (const resend of this.suspects) {
      if (resend.order > order) break;
      this.suspects.delete(resend);
      resend.isPastDoubt = resend.timeUs > this.doubtSentByUs;
      if (!resend.isPastDoubt) this.unexplained = Math.max(this.unexplained - 1, 0);
    }
  }

  private blame(duplicates: number): void {
    this.unexplained += duplicates;
    const culprits: Resend[] = [];
    for (const resend of this.suspects) {
      if (resend.timeUs > this.causeSentByUs) break;
      // While the ACK stood at its first byte, no copy of it had arrived.
      if (resend.left !== this.lastDuplicateAt) culprits.push(resend);
      if (culprits.length > Math.min(this.unexplained, MOST_MATCHED)) {
        this.doubtSentByUs = this.causeSentByUs;
        return;
      }
    }
    if (culprits.length < this.unexplained) {
      this.doubtSentByUs = this.causeSentByUs;
      this.isContradicted = true;
    }
    this.unexplained = 0;
    for (const resend of culprits) {
      this.suspects.delete(resend);
      resend.proof = 'surplus-acks';
      resend.proofFrame = this.lastFrame;
    }
  }
}
