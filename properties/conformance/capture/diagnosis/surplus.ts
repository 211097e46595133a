import type { AckEvent } from '../../../../spec/trace.js';
import { SECOND_US } from '../../../../spec/units.js';
import type { Flow } from './flow.js';
import type { Label } from './labels.js';
import type { Resend } from './resend.js';

/** How long after a retransmission a stray duplicate ACK may be that of an earlier copy. */
export const LATEST_COPY_US = 10 * SECOND_US;
/** A needless copy draws its duplicate within this many round trips of the ACK for its data. */
const TURN_ROUND_TRIPS = 3;

/** Bounds on the work and the memory of one flow. */
const MOST_KEPT = 256;
const MOST_RUNS = 2 ** 13;

/** Duplicate ACKs that no segment out of order explains. */
interface Run {
  readonly fromUs: number;
  toUs: number;
  frame: number | undefined;
  duplicates: number;
  /** How many of them may be no duplicates after all. Those cast doubt, and convict nothing. */
  doubtful: number;
  /** Two segments that changed places would look the same. */
  isAmbiguous: boolean;
}

const isPlain = ({ length, sack, options }: AckEvent): boolean =>
  length === 0 && sack.length === 0 && !options?.fin;

/** Whether it rests on more than the ACKs. */
function isCertain(label: Label | undefined): boolean {
  return label?.evidence === 'icmp' || label?.evidence === 'arrivals' || label?.evidence === 'discarded';
}

/**
 * Which of the `culprits` were needless, if so many of them were. One that was needed makes every earlier copy of its data
 * needed too, which can leave too few.
 */
function surelyNeedless(culprits: readonly number[], needless: number, all: readonly Resend[]): number[] {
  const copies = new Map<Resend | undefined, number>();
  return culprits
    .toSorted((a, b) => a - b)
    .filter((at) => {
      const resend = all[at] as Resend;
      const count = 1 + (resend.repeats ? (copies.get(resend.previous) ?? 0) : 0);
      copies.set(resend, count);
      return culprits.length - count < needless;
    });
}

/** Counts the duplicate ACKs of a receiver that sends no DSACK. Each that is left over answers data that arrived twice. */
export class Surplus {
  private runs: Run[] = [];
  /** Without SACK: those that segments above the cumulative ACK may yet explain. */
  private pending: Run | undefined = undefined;
  private isAtHole = false;
  /** The peer's own data brought the news of a repair, and may have overtaken the bare ACK for it. */
  private awaitsBareAck = false;
  /** By their numbers, the first ACKs that covered retransmissions. */
  private readonly repairs = new Map<number, Pick<AckEvent, 'timeUs' | 'window'>>();

  constructor(private readonly flow: Flow) {}

  onDuplicate(timeUs: number, frame: number | undefined): void {
    this.pending ??= { fromUs: timeUs, toUs: timeUs, frame, duplicates: 0, doubtful: 0, isAmbiguous: false };
    this.pending.duplicates++;
    if (this.awaitsBareAck) this.pending.doubtful++;
    this.awaitsBareAck = false;
    this.pending.toUs = timeUs;
    this.pending.frame = frame;
    this.isAtHole = true;
    const { ledger } = this.flow;
    if (ledger.sack || ledger.una === ledger.max) this.close();
  }

  /** All but the first of the segments that one ACK covers may have arrived out of order. */
  onAdvance(ack: AckEvent, isAfterResend: boolean): void {
    const { pending, isAtHole } = this;
    const { ledger, step } = this.flow;
    this.isAtHole = false;
    this.awaitsBareAck = step.acksRetransmission && ack.length > 0;
    if (step.acksRetransmission && isAfterResend && isPlain(ack) && this.repairs.size < MOST_KEPT)
      this.repairs.set(ack.ack, { timeUs: ack.timeUs, window: ack.window });
    // A duplicate that stood before this jump may have been drawn by a segment out of order.
    if (step.ackedSegments > 1 && !ledger.sack) this.repairs.delete(ack.ack - step.ackedBytes);
    if (pending === undefined) return;
    if (!step.acksRetransmission && pending.duplicates === 1 && pending.fromUs === pending.toUs)
      pending.isAmbiguous = isAtHole && step.ackedSegments > 1;
    if (!pending.isAmbiguous && (isAtHole || step.acksRetransmission))
      pending.duplicates -= step.ackedSegments - 1;
    const isOver =
      pending.isAmbiguous || (!isAtHole && !step.acksRetransmission) || ledger.una === ledger.max;
    if (isOver || pending.duplicates <= 0) this.close();
  }

  /** An ACK that later ones overtook. If one just like it came in its place, that one was a duplicate. */
  onOvertaken(ack: AckEvent): void {
    const { timeUs, frame } = ack;
    const twin = this.repairs.get(ack.ack);
    if (twin?.window === ack.window && isPlain(ack) && this.runs.length < MOST_RUNS)
      this.runs.push({
        fromUs: twin.timeUs,
        toUs: timeUs,
        frame,
        duplicates: 1,
        doubtful: 0,
        isAmbiguous: false,
      });
  }

  forgetBefore(timeUs: number): void {
    this.runs = this.runs.filter(({ toUs }) => toUs >= timeUs);
  }

  /** Sets the duplicates against the copies that can have drawn them. `labels` are by the order of sending. */
  relabel(labels: Label[], hasReordering: boolean): void {
    const { resends, roundTrips } = this.flow;
    const { all } = resends;
    // Where segments are seen to change places, that is the likelier cause of one duplicate.
    const heedsAmbiguous = !hasReordering && this.runs.filter((run) => run.isAmbiguous).length <= all.length;
    const isInOrder = !hasReordering && !this.runs.some((run) => run.isAmbiguous);
    const turnEndUs = (at: number, trips = TURN_ROUND_TRIPS): number => {
      const { timeUs, coverDelayUs } = all[at] as Resend;
      return timeUs + Math.max(coverDelayUs || 0, 0) + trips * roundTrips.smoothedUs;
    };
    // Copies whose duplicate may be due, and those that count as needed.
    let due: number[] = [];
    let suspects: number[] = [];
    // A needless copy drew no duplicate in its turn, so a stray one may be its.
    let hasOverdue = false;
    let spare = 0;
    // Earlier duplicates that some of the copies in `due` drew, though it is not known which.
    let owed = 0;
    let next = 0;
    for (const { fromUs, toUs, frame, duplicates, doubtful, isAmbiguous } of this.runs) {
      for (; next < all.length && (all[next] as Resend).timeUs + roundTrips.floorUs / 2 < toUs; next++) {
        const { lack, packets } = all[next] as Resend;
        const isNeeded = labels[next]?.outcome === 'needed' || (labels[next]?.outcome === 'unknown' && lack);
        if (!isNeeded) for (let packet = 0; packet < packets; packet++) due.push(next);
        else if (!isCertain(labels[next])) suspects.push(next);
        // Of an offloaded segment that was needed, all packets but one may not have been.
        if (isNeeded) spare += packets - 1;
      }
      const isOverdue = (at: number): boolean => turnEndUs(at) < fromUs && labels[at]?.outcome === 'spurious';
      hasOverdue ||= due.some(isOverdue);
      due = due.filter((at) => !isOverdue(at));
      const current = due.filter((at) => toUs - (all[at] as Resend).timeUs < LATEST_COPY_US);
      owed = Math.max(owed - (due.length - current.length), 0);
      due = current;
      const isSpurious = (at: number): boolean => labels[at]?.outcome === 'spurious';
      const [spurious, open] = [due.filter(isSpurious), due.filter((at) => !isSpurious(at))];
      const strays = duplicates - spurious.length;
      due = [...spurious.slice(duplicates), ...open];
      spare -= Math.max(strays, 0);
      const isSpared = spare >= 0;
      spare = Math.max(spare, 0);
      if (isSpared || (isAmbiguous && !heedsAmbiguous)) continue;
      suspects = suspects.filter((at) => toUs - (all[at] as Resend).timeUs < LATEST_COPY_US);
      const isOfOpen =
        open.filter((at) => turnEndUs(at, isAmbiguous ? 0.5 : undefined) >= fromUs).length >= strays;
      const culprits = isOfOpen ? open : [...open, ...suspects];
      const isCounted =
        strays + owed <= culprits.length && !isAmbiguous && (isOfOpen || (!hasOverdue && isInOrder));
      const sure = strays + owed - doubtful;
      const proven = isCounted ? surelyNeedless(culprits, sure, all) : [];
      owed = isCounted ? Math.max(sure - proven.length, 0) : 0;
      for (const at of culprits)
        if (labels[at]?.outcome === 'needed')
          labels[at] = { outcome: 'unknown', doubt: 'stray-duplicate', evidenceFrame: frame };
      for (const at of proven)
        labels[at] = { outcome: 'spurious', evidence: 'surplus-acks', evidenceFrame: frame };
      due = culprits.filter((at) => !isSpurious(at)).slice(-MOST_KEPT);
      if (!isOfOpen) suspects = [];
    }
  }

  private close(): void {
    if (this.pending && this.pending.duplicates > 0 && this.runs.length < MOST_RUNS)
      this.runs.push(this.pending);
    this.pending = undefined;
  }
}
