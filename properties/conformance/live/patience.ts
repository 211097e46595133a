import { seqDiff } from '../../../spec/sequence.js';
import { SECOND_US } from '../../../spec/units.js';

/** RFC 9293, 3.8.3 lets a sender give the connection up after this long without progress. */
const GIVE_UP_US = 100 * SECOND_US;
/** The RTO need have no cap. After such a pause, the next few may each be this many times as long. */
const BACKED_OFF = { pauseUs: 60 * SECOND_US, tries: 4, factor: 8 };
const COARSEST_TICK_US = SECOND_US;

/** Follows a sender's pauses, to tell one that has backed off or given up from one that is dead. */
export class Patience {
  /** When the latest progress was made, or the sender began to wait for some. */
  waitsFromUs = 0;
  writtenBytes = 0;
  /** Whether it was silent at a timer that may have ended the connection, and has been since. */
  private mayHaveGivenUp = false;
  private sentAtUs = 0;
  private pauseUs = 0;
  private longestPauseUs = 0;
  /** Sends since the latest fault or progress. */
  private tries = 0;
  private ackedBytes = 0;
  private sentBytes = 0;

  constructor(private readonly firstSeq: number) {}

  get isWaiting(): boolean {
    return this.ackedBytes < this.writtenBytes;
  }

  get hasGivenUp(): boolean {
    return this.mayHaveGivenUp && this.isWaiting;
  }

  get isBackedOff(): boolean {
    return this.longestPauseUs >= BACKED_OFF.pauseUs;
  }

  /** How long a sender that has backed off must still be waited for. */
  get owedUntilUs(): number {
    const isOwed = this.isBackedOff && this.isWaiting && this.tries < BACKED_OFF.tries;
    return isOwed ? Math.max(this.sentAtUs, this.waitsFromUs) + BACKED_OFF.factor * this.longestPauseUs : 0;
  }

  onFault(): void {
    this.tries = 0;
  }

  onWrite(nowUs: number, bytes: number): void {
    if (!this.isWaiting) this.waitsFromUs = nowUs;
    this.writtenBytes += bytes;
  }

  onAck(nowUs: number, ack: number): void {
    const bytes = seqDiff(ack, this.firstSeq);
    if (bytes <= this.ackedBytes || bytes > this.sentBytes) return;
    [this.ackedBytes, this.waitsFromUs, this.tries] = [bytes, nowUs, 0];
  }

  onSend(nowUs: number, end: number): void {
    this.sentBytes = Math.max(this.sentBytes, seqDiff(end, this.firstSeq));
    this.mayHaveGivenUp = false;
    if (nowUs <= this.sentAtUs) return;
    this.pauseUs = nowUs - this.sentAtUs;
    this.longestPauseUs = Math.max(this.longestPauseUs, nowUs - Math.max(this.sentAtUs, this.waitsFromUs));
    this.sentAtUs = nowUs;
    this.tries++;
  }

  /** A sender that ticks on does not show when it gave up. That can be as late as its next timeout. */
  onSilentTimer(nowUs: number, ticksOn: boolean): void {
    const nextTimeoutUs = this.sentAtUs + 2 * (this.pauseUs + COARSEST_TICK_US);
    const waitedUs = (ticksOn ? Math.min(nowUs, nextTimeoutUs) : nowUs) - this.waitsFromUs;
    const hasRetried = this.isWaiting && this.sentAtUs > this.waitsFromUs && this.sentAtUs < nowUs;
    this.mayHaveGivenUp ||= hasRetried && waitedUs >= GIVE_UP_US;
  }
}
