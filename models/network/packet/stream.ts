import type { Plan } from '../../../spec/experiment/experiment.js';
import { HEADER_BYTES, type StreamOutcome } from '../../../spec/experiment/outcome.js';
import { packetTimeUs } from '../../../spec/experiment/plan.js';
import { deadlineAtUsOf, lifetimeOptions } from '../../../spec/lifetime.js';
import type { Segment } from '../../../spec/packet.js';
import type { Passage } from '../../host/gateway.js';
import type { MachineGroup } from '../../host/machine-set.js';
import { Alarm } from './agenda.js';
import { FlowClock } from './flow-clock.js';
import { FlowGateway, type Hop } from './gateways.js';
import { isAck, type Packet, type World } from './packet.js';
import type { Endpoints, Route } from './route.js';
import { type Feedback, type TfrcHeader, TfrcReceiver, TfrcSender } from './tfrc.js';

type Datagram = Segment & TfrcHeader;

const KEEPS_NOTHING = { data(): void {}, ack(): void {} };

/** Real-time datagrams that are worth something only within their lifetime, and are never resent. */
export class Stream implements Endpoints {
  readonly index = -1;
  readonly counts: StreamOutcome = { sent: 0, inTime: 0, stale: 0, headers: 0 };
  private readonly tfrc: { sender: TfrcSender; receiver: TfrcReceiver } | undefined;
  private readonly gateways: readonly FlowGateway[];
  private readonly sendAlarm: Alarm;
  private readonly silenceAlarm: Alarm;
  private lastSentAtUs = 0;

  constructor(
    private readonly world: World,
    private readonly plan: Plan,
    private readonly settings: Plan['streams'][number],
    readonly route: Route,
    { group, hops }: { group: MachineGroup | undefined; hops: readonly Hop[] },
  ) {
    const clock = new FlowClock(world.agenda, 0);
    const gatewayAt = ({ queue }: Hop, at: number): FlowGateway =>
      new FlowGateway(group as MachineGroup, { hop: at + 1, mss: plan.mss, queue }, clock, KEEPS_NOTHING);
    this.gateways = group === undefined ? [] : hops.map(gatewayAt);
    this.tfrc = settings.tfrc ? { sender: new TfrcSender(), receiver: new TfrcReceiver() } : undefined;
    this.sendAlarm = new Alarm(world.agenda, () => this.send());
    this.silenceAlarm = new Alarm(world.agenda, () => {
      this.tfrc?.sender.onSilence();
      this.afterRateChange();
    });
    this.sendAlarm.set(0);
    if (this.tfrc !== undefined) this.silenceAlarm.set(this.tfrc.sender.patienceUs);
  }

  receiveData(packet: Packet): void {
    if (packet.isDamaged) return;
    const datagram = packet.content as Datagram;
    if (datagram.length === 0) this.counts.headers++;
    else if (packet.atUs > deadlineAtUsOf(datagram)) this.counts.stale++;
    else this.counts.inTime++;
    const feedback = this.tfrc?.receiver.receive(datagram, packet.atUs);
    if (feedback !== undefined) this.route.sendAck(this, feedback, HEADER_BYTES);
  }

  receiveAck(packet: Packet): void {
    this.tfrc?.sender.onFeedback(packet.content as Feedback, packet.atUs);
    this.afterRateChange();
  }

  onLost(): void {}

  onFault(): void {}

  atGateway(packet: Packet, hop: number, passage: Passage, transitUs?: number): boolean {
    return isAck(packet) || (this.gateways[hop - 1]?.handle(packet, passage, transitUs) ?? true);
  }

  segmentNumber(packet: Packet): number {
    return packet.id;
  }

  private send(): void {
    const { mss } = this.plan;
    const { nowUs } = this.world.agenda;
    const number = ++this.counts.sent;
    const datagram: Datagram = {
      seq: (number * mss) >>> 0,
      length: mss,
      options: lifetimeOptions(nowUs + this.settings.lifetime, this.settings.stale),
      number,
      sentAtUs: nowUs,
      rttUs: this.tfrc?.sender.rttUs ?? 0,
    };
    this.lastSentAtUs = nowUs;
    this.route.sendData(this, datagram, mss + HEADER_BYTES, number);
    this.bookNext();
  }

  private bookNext(): void {
    const shortestUs = packetTimeUs({ mss: this.plan.mss, rate: this.settings.rate });
    const gapUs = Math.max(shortestUs, this.tfrc === undefined ? 0 : 1 / this.tfrc.sender.rate);
    this.sendAlarm.set(Math.max(this.lastSentAtUs + gapUs, this.world.agenda.nowUs));
  }

  private afterRateChange(): void {
    this.silenceAlarm.set(this.world.agenda.nowUs + (this.tfrc as { sender: TfrcSender }).sender.patienceUs);
    this.bookNext();
  }
}
