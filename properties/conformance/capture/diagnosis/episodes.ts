import { BASE_LAWS } from '../../../../spec/laws.js';
import type { Act } from '../../../../spec/trace.js';
import { FOREIGN } from '../../../invariants/latitude.js';
import { takeActs } from '../../../invariants/readings/acts.js';
import { TCP } from '../../../invariants/transport.js';
import type { Episode, OutcomeEvidence, Retransmission, Trigger } from '../report.js';
import type { Flow } from './flow.js';
import type { Resend } from './resend.js';

/** In a smaller flight, a reduction cannot be told from its absence. */
const LEAST_FLIGHT_SEGMENTS = 8;
/** Shares of the old flight. No common stack keeps more than 0.8 after a loss. */
const RESTORED = 0.9;
const REDUCED = 0.8;
/** New segments that may go out just to test a timeout. */
const F_RTO_SEGMENTS = 2;
const TERMS = { laws: BASE_LAWS, latitude: FOREIGN, transport: TCP };

interface Recovery {
  /** Its first retransmission's index among the flow's. */
  readonly first: number;
  readonly flightBytes: number;
  endUs: number;
  /** The largest flight in the round trip after its end. */
  flightAfterBytes: number;
  undo: Episode['undo'];
}

/** Tells the ledger the acts that the triggers amount to, and watches the flight after each episode for an undo. */
export class Episodes {
  private readonly recoveries: Recovery[] = [];
  private current: Recovery | undefined = undefined;
  private watched: Recovery | undefined = undefined;
  /** The end of what a retransmission was for that started no recovery, such as a probe. */
  private resentEdge = 0;
  /** The flight before any sign of loss. */
  private calmFlightBytes = 0;

  constructor(private readonly flow: Flow) {}

  /** The index of the episode under way, or -1. */
  get index(): number {
    return this.current ? this.recoveries.length - 1 : -1;
  }

  /** The index of the episode that a retransmission would belong to now. */
  get next(): number {
    return this.recoveries.length - (this.current ? 1 : 0);
  }

  onResend({ trigger }: Resend): void {
    const { ledger, resends } = this.flow;
    if (this.current === undefined) {
      const [first, flightBytes] = [resends.count - 1, this.calmFlightBytes];
      this.current = { first, flightBytes, endUs: 0, flightAfterBytes: 0, undo: 'unknown' };
      this.recoveries.push(this.current);
      this.watched = undefined;
      this.resentEdge = ledger.max;
    }
    if (trigger === 'timeout' || trigger === 'probe-or-timeout') this.act('timeout');
    else if (ledger.phase === 'open' && !STARTS_NOTHING.includes(trigger)) this.act('fast-recovery');
  }

  onNewData(timeUs: number, length: number): void {
    const { watched, current } = this;
    const { ledger, roundTrips } = this.flow;
    const flightBytes = ledger.max - ledger.una;
    const isCalm = ledger.dupAcks === 0 && ledger.sackedBytes === 0;
    if (isCalm) this.calmFlightBytes = flightBytes;
    if (isCalm && current && ledger.phase === 'timeout') this.watchTimeout(current, flightBytes);
    if (watched === undefined) return;
    if (timeUs - watched.endUs > roundTrips.pathSmoothedUs) {
      const share = watched.flightAfterBytes / watched.flightBytes;
      if (share > 0 && share <= REDUCED) watched.undo = 'no';
      this.watched = undefined;
    } else if (isCalm && flightBytes >= RESTORED * watched.flightBytes) {
      watched.undo = 'yes';
      this.watched = undefined;
    } else if (length < ledger.mss || flightBytes + length > ledger.currentWindow) {
      // The application or the receiver holds the flight down, which hides cwnd.
      this.watched = undefined;
    } else watched.flightAfterBytes = Math.max(watched.flightAfterBytes, flightBytes);
  }

  onAck(timeUs: number): void {
    const { current } = this;
    const { ledger } = this.flow;
    const hasSignal = ledger.phase !== 'open';
    if (current === undefined || ledger.una < (hasSignal ? ledger.recoveryPoint : this.resentEdge)) return;
    current.endUs = timeUs;
    this.watched =
      hasSignal && current.flightBytes >= LEAST_FLIGHT_SEGMENTS * ledger.mss ? current : undefined;
    this.current = undefined;
    if (hasSignal) this.act('recovered');
  }

  /** `retransmissions` are all of the flow's, labelled, and `lostUs` is by episode. */
  report(
    retransmissions: readonly Retransmission[],
    lostUs: readonly number[],
    showsFlight: boolean,
  ): Episode[] {
    const { recoveries } = this;
    return recoveries.map(({ first, undo }, index) => {
      const members = retransmissions.slice(first, recoveries[index + 1]?.first);
      const { frame, timeUs, trigger } = members[0] as Retransmission;
      const evidence: OutcomeEvidence[] = [];
      for (const each of members)
        if (each.evidence && !evidence.includes(each.evidence)) evidence.push(each.evidence);
      return {
        frame,
        timeUs,
        trigger,
        retransmissions: members.length,
        outcome: outcomeOfAll(members),
        evidence,
        undo: showsFlight ? undo : 'unknown',
        lostUs: lostUs[index] ?? 0,
      };
    });
  }

  private act(act: Act): void {
    takeActs(this.flow.ledger, this.flow.step, [act], TERMS);
  }

  /** A sender that believes its timeout resends the flight, and has no room for new data beside it. */
  private watchTimeout(recovery: Recovery, flightBytes: number): void {
    const { ledger, resends } = this.flow;
    const { una, max, mss, recoveryPoint } = ledger;
    const last = resends.all.at(-1) as Resend;
    const isSkipping = last.trigger !== 'after-timeout' && una >= last.right;
    const isBack =
      flightBytes >= RESTORED * recovery.flightBytes && max - recoveryPoint > F_RTO_SEGMENTS * mss;
    if (!isSkipping || !isBack || recoveryPoint - una < LEAST_FLIGHT_SEGMENTS * mss) return;
    recovery.undo = 'yes';
    this.current = undefined;
    this.act('resume');
  }
}

const STARTS_NOTHING: readonly Trigger[] = ['probe', 'path-mtu'];

/** `needed` if any is, and `spurious` if all are. */
export function outcomeOfAll(parts: readonly Pick<Retransmission, 'outcome'>[]): Retransmission['outcome'] {
  if (parts.some(({ outcome }) => outcome === 'needed')) return 'needed';
  return parts.every(({ outcome }) => outcome === 'spurious') ? 'spurious' : 'unknown';
}
