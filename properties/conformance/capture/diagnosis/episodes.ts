import type { Episode, OutcomeEvidence, Retransmission } from '../report.js';
import type { FlowState } from './flow-state.js';
import type { Resend } from './resend.js';
import type { Phase } from './trigger.js';

/** In a smaller flight, a reduction cannot be told from its absence. */
const LEAST_FLIGHT_SEGMENTS = 8;
/** Shares of the old flight. No common stack keeps more than 0.8 after a loss. */
const RESTORED = 0.9;
const REDUCED = 0.8;
/** New segments that may go out just to test a timeout. */
const F_RTO_SEGMENTS = 2;

interface Recovery {
  /** Its first retransmission's index among the flow's. */
  readonly first: number;
  readonly flightBytes: number;
  recover: number;
  waitedUs: number;
  endUs: number;
  /** The largest flight in the round trip after its end. */
  flightAfterBytes: number;
  undo: Episode['undo'];
}

/** Groups retransmissions into episodes, and watches the flight after each. */
export class Episodes {
  private readonly recoveries: Recovery[] = [];
  private current: Recovery | undefined = undefined;
  private watched: Recovery | undefined = undefined;
  /** The flight before any sign of loss. */
  private calmFlightBytes = 0;
  phase: Phase = 'open';

  constructor(private readonly flow: FlowState) {}

  onResend(resend: Resend): void {
    const { flow } = this;
    if (this.current === undefined) {
      this.current = {
        first: flow.resends.length - 1,
        flightBytes: this.calmFlightBytes,
        recover: flow.sentMax,
        waitedUs: 0,
        endUs: 0,
        flightAfterBytes: 0,
        undo: 'unknown',
      };
      this.recoveries.push(this.current);
      this.watched = undefined;
    }
    if (resend.trigger === 'timeout' || resend.trigger === 'probe-or-timeout') {
      this.phase = 'after-timeout';
      this.current.recover = flow.sentMax;
    } else if (this.phase === 'open' && resend.trigger !== 'probe') this.phase = 'fast-recovery';
  }

  onNewData(timeUs: number, length: number): void {
    const { flow, watched } = this;
    const flightBytes = flow.sentMax - flow.acked;
    const isCalm = flow.duplicateAcks === 0 && flow.sent.sacked === 0;
    if (isCalm) this.calmFlightBytes = flightBytes;
    if (isCalm && this.phase === 'after-timeout' && this.current)
      this.watchTimeout(this.current, flightBytes);
    if (watched === undefined) return;
    if (timeUs - watched.endUs > flow.roundTrip.smoothedUs) {
      const share = watched.flightAfterBytes / watched.flightBytes;
      if (share > 0 && share <= REDUCED) watched.undo = 'no';
      this.watched = undefined;
    } else if (isCalm && flightBytes >= RESTORED * watched.flightBytes) {
      watched.undo = 'yes';
      this.watched = undefined;
    } else if (length < flow.open.mss || flightBytes + length > flow.window) {
      // The application or the receiver holds the flight down, which hides cwnd.
      this.watched = undefined;
    } else watched.flightAfterBytes = Math.max(watched.flightAfterBytes, flightBytes);
  }

  /** A sender that believes its timeout resends the flight, and has no room for new data beside it. */
  private watchTimeout(recovery: Recovery, flightBytes: number): void {
    const { flow } = this;
    const last = flow.resends.at(-1) as Resend;
    const isSkipping = last.trigger !== 'after-timeout' && flow.acked >= last.right;
    const oldBytes = recovery.recover - flow.acked;
    const newBytes = flow.sentMax - recovery.recover;
    const isBack =
      flightBytes >= RESTORED * recovery.flightBytes && newBytes > F_RTO_SEGMENTS * flow.open.mss;
    if (!isSkipping || !isBack || oldBytes < LEAST_FLIGHT_SEGMENTS * flow.open.mss) return;
    recovery.undo = 'yes';
    this.current = undefined;
    this.phase = 'open';
  }

  onAck(timeUs: number, waitedUs: number): void {
    const { flow, current } = this;
    if (current === undefined) return;
    current.waitedUs = Math.max(current.waitedUs, waitedUs);
    if (flow.acked < current.recover) return;
    current.endUs = timeUs;
    const isTelling = this.phase !== 'open' && current.flightBytes >= LEAST_FLIGHT_SEGMENTS * flow.open.mss;
    this.watched = isTelling ? current : undefined;
    this.current = undefined;
    this.phase = 'open';
  }

  /** `retransmissions` are all of the flow's, labelled. Only the sender's place shows the flight. */
  report(retransmissions: readonly Retransmission[], isAtSender: boolean): Episode[] {
    const { flow, recoveries, current } = this;
    const stuck = flow.sent.oldest;
    if (current && stuck && flow.hasAcks)
      current.waitedUs = Math.max(current.waitedUs, flow.lastSendUs - stuck.timeUs);
    return recoveries.map(({ first, waitedUs, undo }, index) => {
      const members = retransmissions.slice(first, recoveries[index + 1]?.first);
      const { frame, timeUs, trigger } = members[0] as Retransmission;
      const isNeeded = members.some(({ outcome }) => outcome === 'needed');
      const isSpurious = members.every(({ outcome }) => outcome === 'spurious');
      const evidence = new Set<OutcomeEvidence>();
      for (const member of members) if (member.evidence) evidence.add(member.evidence);
      return {
        frame,
        timeUs,
        trigger,
        retransmissions: members.length,
        outcome: isNeeded ? 'needed' : isSpurious ? 'spurious' : 'unknown',
        evidence: [...evidence],
        undo: isAtSender ? undo : 'unknown',
        lostUs: Math.max(waitedUs - flow.roundTrip.knownUs, 0),
      };
    });
  }
}
