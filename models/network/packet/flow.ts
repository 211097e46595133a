import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Ack, Segment } from '../../../spec/packet.js';
import type { TraceSink } from '../../../spec/trace.js';
import type { Passage } from '../../host/gateway.js';
import type { FlowSetup } from '../flows.js';
import { Histogram } from '../histogram.js';
import type { FlowCounts, MeasuredFlow } from '../measure.js';
import { Application, type Socket } from './application.js';
import { FlowClock, type HostAlarm } from './flow-clock.js';
import type { FlowTrace } from './flow-trace.js';
import type { Hop } from './gateways.js';
import { type Loss, type Packet, UNTIMED, type World } from './packet.js';
import type { Endpoints, Route } from './route.js';

/** Where one flow runs. */
export interface Surroundings {
  readonly world: World;
  readonly route: Route;
  readonly hops: readonly Hop[];
  readonly endUs: number;
  readonly sink: TraceSink | undefined;
}

interface Timed {
  onTimer(nowUs: number): void;
  wakeUs(): number | null;
}

interface Sender extends Timed {
  readonly tcb: { readonly unsentBytes: number };
  readonly fastRetransmits: number;
  readonly timeouts: number;
  onWrite(nowUs: number, bytes: number): void;
  onAck(nowUs: number, ack: Ack): void;
}

/** What the flows of TCP and SCTP share: an application, a sender and a receiver on the network's clock. */
export abstract class Flow implements Endpoints, MeasuredFlow, Socket {
  abstract readonly ackedBytes: number;
  abstract readonly arrivedBytes: number;
  abstract readonly cwndBytes: number;
  abstract readonly ssthreshBytes: number;
  readonly index: number;
  readonly route: Route;
  readonly rtts = new Histogram();
  finishedUs: number | null = null;
  protected abstract readonly trace: FlowTrace | undefined;
  protected abstract readonly sender: Sender;
  protected abstract readonly receiver: Timed;
  protected readonly clock: FlowClock;
  protected readonly tally = { packetsSent: 0, retransmissions: 0, duplicates: 0, marks: 0 };
  /** When the latest segment to arrive was sent, until an ACK has answered it. */
  private unansweredUs = UNTIMED;
  private readonly application: Application;
  private readonly senderAlarm: HostAlarm;
  private readonly receiverAlarm: HostAlarm;

  constructor(
    readonly setup: FlowSetup,
    { world, route, endUs }: Surroundings,
  ) {
    const { agenda } = world;
    world.flows[setup.index] = this;
    this.route = route;
    this.index = setup.index;
    this.clock = new FlowClock(agenda, setup.openUs);
    this.senderAlarm = this.clock.alarm(() => {
      this.trace?.timer();
      this.sender.onTimer(this.clock.nowUs());
      this.afterInput();
    });
    this.receiverAlarm = this.clock.alarm(() => {
      this.receiver.onTimer(this.clock.nowUs());
      this.receiverAlarm.follow(this.receiver.wakeUs());
    });
    this.application = new Application(agenda, setup, this, endUs);
    agenda.book(setup.openUs, {
      run: (): void => {
        this.trace?.open();
        this.afterInput();
        this.application.run();
      },
    });
  }

  abstract atGateway(packet: Packet, hop: number, passage: Passage, transitUs?: number): boolean;
  abstract segmentNumber(packet: Packet): number;
  /** Tells a segment's fate, hands it to the receiver, and counts it if all of it had arrived before. */
  protected abstract takeSegment(packet: Packet): void;
  /** Looks at the sender after each of its inputs. */
  protected abstract watchSender(): void;
  protected abstract forgetUnsent(): void;

  counts(): FlowCounts {
    const { fastRetransmits, timeouts } = this.sender;
    return { ...this.tally, fastRetransmits, timeouts };
  }

  write(bytes: number): void {
    this.trace?.write(bytes);
    this.sender.onWrite(this.clock.nowUs(), bytes);
    this.afterInput();
  }

  abandon(): number {
    const { unsentBytes } = this.sender.tcb;
    // A trace has no event for taking a write back, so it ends here.
    this.end();
    this.forgetUnsent();
    return unsentBytes;
  }

  end(): void {
    this.trace?.end(this.finishedUs !== null);
  }

  receiveData(packet: Packet): void {
    this.unansweredUs = packet.sentUs;
    this.takeSegment(packet);
    this.receiverAlarm.follow(this.receiver.wakeUs());
  }

  receiveAck(packet: Packet): void {
    const { sender, application } = this;
    const { sentUs, atUs } = packet;
    if (sentUs !== UNTIMED && atUs >= this.setup.warmupUs) this.rtts.add(Math.floor(atUs) - sentUs, 1);
    this.trace?.ack('ack', packet.content as Ack);
    sender.onAck(this.clock.nowUs(), packet.content as Ack);
    this.afterInput();
    application.onProgress(sender.tcb.unsentBytes);
    if (application.isDone(this.ackedBytes)) this.finishedUs ??= packet.atUs;
  }

  onLost(packet: Packet, loss: Loss): void {
    this.trace?.fate(packet, loss);
  }

  onFault(_packet: Packet, network: NetworkClass): void {
    this.trace?.fault(network);
  }

  /** Counts a segment that the sender has sent, and returns the id of its packet. */
  protected countSent(segment: Segment, isRetransmission: boolean): number {
    const id = ++this.tally.packetsSent;
    if (isRetransmission) this.tally.retransmissions++;
    this.trace?.send(segment, id);
    return id;
  }

  /** Sends an ACK of the receiver's, which brings back the time of the segment that it answers. */
  protected reply(ack: Ack, bytes: number): void {
    const sentUs = this.unansweredUs;
    this.unansweredUs = UNTIMED;
    this.trace?.ack('reply', ack);
    this.route.sendAck(this, ack, bytes, ack.path, sentUs);
  }

  private afterInput(): void {
    this.watchSender();
    this.senderAlarm.follow(this.sender.wakeUs());
  }
}
