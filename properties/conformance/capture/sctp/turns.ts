import { MILLISECOND_US } from '../../../../spec/units.js';
import { RoundTrip } from '../diagnosis/round-trip.js';
import type { History } from './history.js';

/** rfc9260/6.2/delay */
const SACK_DELAY_US = 200 * MILLISECOND_US;
/** How much later than its round trip a SACK may be and still be in turn. */
const SACK_SLACK_US = MILLISECOND_US;
/** A longer round trip is taken for a stall, which says nothing of when the next answer is due. */
const MOST_STRETCH = 3;

/** Tells whether a SACK answers a retransmission, or may answer an earlier copy that came late. */
export class Turns {
  private readonly roundTrip = new RoundTrip();
  private hasGap = false;
  /** The receiver has answered two packets with one SACK. */
  private delays = false;
  /** When a chunk that went once last came far too late. Others of its flight may follow at any time. */
  private stragglerUs = Number.NEGATIVE_INFINITY;

  constructor(handshakeUs: number | undefined) {
    if (handshakeUs !== undefined) this.roundTrip.sampleHandshake(handshakeUs);
  }

  /** `fresh` are the chunks that no SACK reported before this one. Returns those whose last copy it answers. */
  onSack(fresh: readonly History[], timeUs: number, hasGap: boolean, hasDuplicates: boolean): Set<History> {
    const { roundTrip } = this;
    const once = fresh.filter(({ copies }) => copies === 1);
    const [oldest, newest] = [once[0], once.at(-1)];
    const lastPacket = fresh.reduce((last, history) => Math.max(last, history.lastPacket), 0);
    // No SACK is delayed around a gap (rfc9260/6.7/gap).
    const delayUs = this.delays && !hasGap && !this.hasGap ? SACK_DELAY_US : 0;
    const dueUs = Math.max(1.25 * roundTrip.smoothedUs, roundTrip.knownUs + delayUs) + SACK_SLACK_US;
    const isAnswered = (history: History): boolean => {
      const afterUs = timeUs - history.lastSentUs;
      if (history.copies === 1 || afterUs > dueUs || afterUs < 0.98 * roundTrip.knownUs) return false;
      if (this.stragglerUs >= history.lastSentUs) return false;
      // With no hole to go by, it must be the one packet that can have drawn the SACK.
      return history.wasMissed || (history.lastPacket === lastPacket && !oldest && !hasDuplicates);
    };
    const answered = new Set(fresh.filter(isAnswered));
    if (newest) {
      const rttUs = timeUs - newest.lastSentUs;
      const isLate = rttUs > MOST_STRETCH * roundTrip.minUs;
      roundTrip.sample(rttUs, !isLate);
      if (isLate && rttUs > dueUs) this.stragglerUs = timeUs;
      this.delays ||= newest.lastPacket !== oldest?.lastPacket;
    }
    this.hasGap = hasGap;
    return answered;
  }
}
