import type { AckEvent, OpenEvent, SendEvent } from '../../../../spec/trace.js';
import type { FlowReport, Retransmission, Vantage } from '../report.js';
import type { Arrivals } from './arrivals.js';
import { Episodes } from './episodes.js';
import { FlowState } from './flow-state.js';
import { type Label, labelResends } from './outcome.js';
import type { Resend } from './resend.js';
import { AckTaker } from './take-ack.js';
import { SendTaker } from './take-send.js';
import { triggerAtSender, triggerElsewhere } from './trigger.js';

/** The part of a flow's report that comes from its sends and ACKs alone. */
export type Findings = Pick<
  FlowReport,
  'segments' | 'bytes' | 'minRttUs' | 'lostUs' | 'notes' | 'retransmissions' | 'episodes'
>;

/** Finds a flow's retransmissions, why each was sent, and whether it was needed. */
export class Diagnosis {
  readonly flow: FlowState;
  private readonly sends: SendTaker;
  private readonly acks: AckTaker;
  private readonly episodes: Episodes;
  private segments = 0;
  /** Ground truth, where there is any. */
  arrivals: Arrivals | undefined = undefined;

  constructor(open: OpenEvent) {
    this.flow = new FlowState(open);
    this.sends = new SendTaker(this.flow);
    this.acks = new AckTaker(this.flow);
    this.episodes = new Episodes(this.flow);
  }

  /** `fullRttUs` is 0 at the sender. Elsewhere it is the round trip of the whole path. */
  onSend(event: SendEvent, ipId: number, fullRttUs: number): Resend | undefined {
    const { flow, episodes } = this;
    const resend = this.sends.take(event, ipId, fullRttUs);
    if (resend) {
      resend.trigger =
        fullRttUs === 0
          ? triggerAtSender(flow, resend, episodes.phase)
          : triggerElsewhere(flow, resend, fullRttUs);
      episodes.onResend(resend);
    } else episodes.onNewData(event.timeUs, event.length);
    this.arrivals?.onSend(event.id, resend);
    flow.lastSendUs = event.timeUs;
    this.segments++;
    return resend;
  }

  onAck(event: AckEvent): void {
    this.acks.take(event);
    this.episodes.onAck(event.timeUs, this.acks.waitedUs);
  }

  finish(vantage: Vantage): Findings {
    const { flow } = this;
    const labels = labelResends(flow, vantage === 'receiver', (resend) => this.arrivals?.label(resend));
    const retransmissions = flow.resends.map((resend): Retransmission => {
      const { frame, timeUs, seq, trigger } = resend;
      const { outcome, evidence, evidenceFrame } = labels.get(resend) as Label;
      return {
        frame,
        timeUs,
        seq,
        length: resend.right - resend.left,
        trigger,
        outcome,
        evidence,
        evidenceFrame,
      };
    });
    const episodes = this.episodes.report(retransmissions, vantage === 'sender');
    const notes: string[] = [];
    if (!flow.hasAcks) notes.push('no ACKs were captured');
    if (flow.reordered > 0) notes.push(`packets out of order, and no retransmissions: ${flow.reordered}`);
    else if (flow.missedBytes > 0) notes.push(`bytes acknowledged but never captured: ${flow.missedBytes}`);
    if (flow.distrustsDsack)
      notes.push('DSACKs report more copies than were captured, so they are not trusted');
    return {
      segments: this.segments,
      bytes: flow.sentMax,
      minRttUs: Number.isFinite(flow.roundTrip.minUs) ? flow.roundTrip.minUs : null,
      lostUs: episodes.reduce((sumUs, { lostUs }) => sumUs + lostUs, 0),
      notes,
      retransmissions,
      episodes,
    };
  }
}
